/** Readers of one field of one struct, which look its offset up once. */
import { readPointer, readSize } from '../../loader/memory.ts';
import { offsetOf } from '../structs/layout.ts';

export function lazyOffset(struct: string, field: string): () => number {
  let offset = -1;
  return () => (offset < 0 ? (offset = offsetOf(struct, field)) : offset);
}

export function pointerField(struct: string, field: string): (op: bigint) => bigint | null {
  const offset = lazyOffset(struct, field);
  return (op) => readPointer(op, offset());
}

export function sizeField(struct: string, field: string): (op: bigint) => number {
  const offset = lazyOffset(struct, field);
  return (op) => readSize(op, offset());
}
