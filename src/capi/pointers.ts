/** The types of pointers, integers and memory that raw functions take and give. */
declare const pointee: unique symbol;

/**
 * A C pointer that is not NULL. At run time it is a `bigint`. `Types` names what it points to; a
 * pointer with several names serves as each of them.
 */
export type Pointer<Types extends string = never> = bigint & {
  readonly [pointee]: { readonly [Type in Types]: true };
};

/** `PyObject *`. */
export type PyObjectPointer = Pointer<'PyObject'>;

/** A C integer: a `number`, or a `bigint` where it leaves the safe range. */
export type Integer = number | bigint;

/** An output parameter: the call stores its value in element 0. */
export type Output<Value> = (Value | null)[];

/**
 * An output for a 64-bit integer, such as `const n: Integer[] = [0]`. The call stores a `number` or,
 * outside the safe range, a `bigint`, so an array that is typed for only one of them is refused.
 */
export type IntegerOutput = (unknown[] & { push: (value: Integer) => unknown }) | null[];

/**
 * A pointer that C follows. A plain `null` does not compile. A value that only may be NULL, such as
 * the untested result of another call, is tested when the call is made.
 */
export type NotNull<Given> = [Given] extends [null] ? Pointer : Given;

/** Memory for the length of a call: a C pointer, or a JavaScript buffer that C uses in place. */
export type Memory = bigint | ArrayBufferView | ArrayBuffer;

/** `Py_complex`, passed and returned by value. */
export interface Py_complex {
  real: number;
  imag: number;
}

/** `PyStatus`, passed and returned by value. Test it with `PyStatus_Exception`. */
export interface PyStatus {
  _type: number;
  func: string | null;
  err_msg: string | null;
  exitcode: number;
}
