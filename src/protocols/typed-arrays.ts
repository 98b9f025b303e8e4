/** Which typed array holds the items of a `struct` format. */

/** Any of JavaScript's typed arrays that a buffer can become. */
export type TypedArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

/** A typed array's class, such as `Float64Array`. */
export interface TypedArrayClass<Data extends TypedArray = TypedArray> {
  new (buffer: ArrayBuffer): Data;
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
}

const FAMILIES: readonly (readonly [codes: RegExp, classes: readonly TypedArrayClass[]])[] = [
  [/^[bhilqn]$/, [Int8Array, Int16Array, Int32Array, BigInt64Array]],
  [/^[BHILQNPc?]$/, [Uint8Array, Uint16Array, Uint32Array, BigUint64Array]],
  [/^[fd]$/, [Float32Array, Float64Array]],
];

/** The class whose elements are the items, or `undefined` if JavaScript has none. */
export function classFor(format: string, itemSize: number): TypedArrayClass | undefined {
  // Every supported host is little-endian, and one byte has no order.
  const code = format.replace(itemSize === 1 ? /^[@=<>!^]/ : /^[@=<^]/, '');
  const family = FAMILIES.find(([codes]) => codes.test(code));
  return family?.[1].find((each) => each.BYTES_PER_ELEMENT === itemSize);
}
