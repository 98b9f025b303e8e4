/** The constants that the backported functions take and give, on every version. */

/** Asks `Py_GetConstant` for `None`. */
export const Py_CONSTANT_NONE = 0;

/** Asks `Py_GetConstant` for `False`. */
export const Py_CONSTANT_FALSE = 1;

/** Asks `Py_GetConstant` for `True`. */
export const Py_CONSTANT_TRUE = 2;

/** Asks `Py_GetConstant` for `Ellipsis`. */
export const Py_CONSTANT_ELLIPSIS = 3;

/** Asks `Py_GetConstant` for `NotImplemented`. */
export const Py_CONSTANT_NOT_IMPLEMENTED = 4;

/** Asks `Py_GetConstant` for `0`. */
export const Py_CONSTANT_ZERO = 5;

/** Asks `Py_GetConstant` for `1`. */
export const Py_CONSTANT_ONE = 6;

/** Asks `Py_GetConstant` for `''`. */
export const Py_CONSTANT_EMPTY_STR = 7;

/** Asks `Py_GetConstant` for `b''`. */
export const Py_CONSTANT_EMPTY_BYTES = 8;

/** Asks `Py_GetConstant` for `()`. */
export const Py_CONSTANT_EMPTY_TUPLE = 9;

/** From `PyIter_Send`: the iterator returned. */
export const PYGEN_RETURN = 0;

/** From `PyIter_Send`: the iterator raised. */
export const PYGEN_ERROR = -1;

/** From `PyIter_Send`: the iterator yielded. */
export const PYGEN_NEXT = 1;
