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
