/** What this folder adds to the public API. */
export * as PyBuffer from './buffer.ts';
export * as PyIter from './iterator.ts';
export * as PyMapping from './mapping.ts';
export * as PyNumber from './number.ts';
export * as PySequence from './sequence.ts';
export type { TypedArray, TypedArrayClass } from './typed-arrays.ts';
