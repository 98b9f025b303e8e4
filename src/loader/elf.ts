/** The symbol tables of the 64-bit ELF objects that glibc has loaded. */
import { readPointer, readSize, readUint16, readUint32, readUint64 } from './memory.ts';
import { system } from './system.ts';

const DT_STRTAB = 5;
const DT_SYMTAB = 6;
const DT_STRSZ = 10;
const DT_GNU_HASH = 0x6ffffef5;
const DT_VERSYM = 0x6ffffff0;
const PT_LOAD = 1;
const PROT_WRITE = 2;

/** The size of an `Elf64_Sym`, and the offset of its `st_value`. */
export const SYMBOL_SIZE = 24;
export const SYMBOL_VALUE = 8;

export interface ElfObject {
  /** What the loader added to the addresses in the file. */
  readonly bias: bigint;
  readonly strings: bigint;
  readonly stringsSize: number;
  readonly symbols: bigint;
  /** A 16-bit version for each symbol. */
  readonly versions: bigint;
  readonly hashTable: bigint;
}

/** `handle` is from `dlopen`, which in glibc gives the object's `struct link_map`. */
export function elfObject(handle: bigint): ElfObject | undefined {
  const bias = readUint64(handle);
  const entries = new Map<number, bigint>();
  for (let entry = readPointer(handle, 16)!; readSize(entry) !== 0; entry += 16n) {
    entries.set(readSize(entry), readUint64(entry, 8));
  }
  const [strings, symbols, versions, hashTable] = [DT_STRTAB, DT_SYMTAB, DT_VERSYM, DT_GNU_HASH]
    .map((tag) => entries.get(tag))
    // Some processors keep this section read-only, and so unrelocated.
    .map((value) => (value !== undefined && value < bias ? value + bias : value));
  if (!strings || !symbols || !versions || !hashTable) return undefined;
  return {
    bias,
    strings,
    stringsSize: Number(entries.get(DT_STRSZ)),
    symbols,
    versions,
    hashTable,
  };
}

/** The addresses of the symbols whose names hash as `name` does: each version of it, and strays. */
export function symbolsLike({ hashTable, symbols }: ElfObject, name: string): bigint[] {
  let hash = 5381;
  for (let at = 0; at < name.length; at++) hash = (hash * 33 + name.charCodeAt(at)) >>> 0;
  const bucketCount = readUint32(hashTable);
  const buckets = 16 + 8 * readUint32(hashTable, 8);
  const chains = buckets + 4 * (bucketCount - readUint32(hashTable, 4));
  const found: bigint[] = [];
  let index = readUint32(hashTable, buckets + 4 * (hash % bucketCount));
  for (let last = index === 0; !last; index++) {
    const link = readUint32(hashTable, chains + 4 * index);
    if (link >>> 1 === hash >>> 1) found.push(symbols + BigInt(index * SYMBOL_SIZE));
    last = (link & 1) === 1;
  }
  return found;
}

/** The indexes of the symbols that an object defines: from the first to just past the last. */
export function definedSymbols({ hashTable }: ElfObject): [start: number, end: number] {
  const bucketCount = readUint32(hashTable);
  const start = readUint32(hashTable, 4);
  const buckets = 16 + 8 * readUint32(hashTable, 8);
  // Symbols are sorted by bucket, so the last chain ends the table.
  let index = 0;
  for (let bucket = bucketCount - 1; index === 0 && bucket >= 0; bucket--) {
    index = readUint32(hashTable, buckets + 4 * bucket);
  }
  if (index === 0) return [start, start];
  while ((readUint32(hashTable, buckets + 4 * (bucketCount + index - start)) & 1) === 0) index++;
  return [start, index + 1];
}

/** The `PROT_` flags of the segment that holds `address`. */
function protectionAt({ bias }: ElfObject, address: bigint): number | undefined {
  const info = new BigUint64Array(4);
  if (system('dladdr')(address, info) === 0) return undefined;
  const header = info[1];
  for (let index = 0; index < readUint16(header, 56); index++) {
    const segment = header + readUint64(header, 32) + BigInt(index * readUint16(header, 54));
    const start = bias + readUint64(segment, 16);
    if (readUint32(segment) !== PT_LOAD) continue;
    if (address < start || address >= start + readUint64(segment, 40)) continue;
    const flags = readUint32(segment, 4);
    return ((flags & 4) >> 2) | (flags & 2) | ((flags & 1) << 2);
  }
  return undefined;
}

/** Runs `write` while a range of this process's copy of the object is writable, if it can be. */
export function whileWritable(
  object: ElfObject,
  address: bigint,
  length: number,
  write: () => void,
): boolean {
  const protection = protectionAt(object, address);
  if (protection === undefined) return false;
  const offset = address % BigInt(system('getpagesize')());
  const protect = (flags: number): boolean =>
    system('mprotect')(address - offset, length + Number(offset), flags) === 0;
  if (!protect(protection | PROT_WRITE)) return false;
  write();
  protect(protection);
  return true;
}
