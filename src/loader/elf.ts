/** The symbol tables of the 64-bit ELF objects that glibc has loaded. */
import { koffi } from './koffi.ts';
import { readPointer, readSize, readUint16, readUint32, readUint64 } from './memory.ts';
import { system } from './system.ts';

const DT_STRTAB = 5;
const DT_SYMTAB = 6;
const DT_GNU_HASH = 0x6ffffef5;
const DT_VERSYM = 0x6ffffff0;
const PT_LOAD = 1;
const PROT_WRITE = 2;

/** The size of an `Elf64_Sym`, and the offset of its `st_value`. */
export const SYMBOL_SIZE = 24;
export const SYMBOL_VALUE = 8;

const SYMBOL_SECTION = 6;

export interface ElfObject {
  /** What the loader added to the addresses in the file. */
  readonly bias: bigint;
  readonly isProgram: boolean;
  readonly strings: bigint;
  readonly symbols: bigint;
  readonly hashTable: bigint;
  /** A 16-bit version for each symbol. */
  readonly versions: bigint | undefined;
}

/** `handle` is from `dlopen`, which in glibc gives the object's `struct link_map`. */
export function elfObject(handle: bigint): ElfObject | undefined {
  const bias = readUint64(handle);
  const entries = new Map<number, bigint>();
  for (let entry = readPointer(handle, 16)!; readSize(entry) !== 0; entry += 16n) {
    entries.set(readSize(entry), readUint64(entry, 8));
  }
  const [strings, symbols, hashTable, versions] = [DT_STRTAB, DT_SYMTAB, DT_GNU_HASH, DT_VERSYM]
    .map((tag) => entries.get(tag))
    // Where this section is read-only, it is not relocated.
    .map((value) => (value !== undefined && value < bias ? value + bias : value));
  if (!strings || !symbols || !hashTable) return undefined;
  const isProgram = readPointer(handle, 32) === null;
  return { bias, isProgram, strings, symbols, hashTable, versions };
}

/** The objects that were loaded before this one, in order: the program, then any that are preloaded. */
export function objectsBefore(handle: bigint): ElfObject[] {
  const previous = readPointer(handle, 32);
  return previous === null ? [] : objectsBefore(previous).concat(elfObject(previous) ?? []);
}

export interface Definition {
  readonly index: number;
  /** The address of its `Elf64_Sym`. */
  readonly entry: bigint;
  readonly address: bigint;
}

/** An object's own definitions of a name: one for each version. */
export function definitions(object: ElfObject, name: string): Definition[] {
  const { bias, hashTable, strings, symbols } = object;
  let hash = 5381;
  for (let at = 0; at < name.length; at++) hash = (hash * 33 + name.charCodeAt(at)) >>> 0;
  const bucketCount = readUint32(hashTable);
  const buckets = 16 + 8 * readUint32(hashTable, 8);
  const chains = buckets + 4 * (bucketCount - readUint32(hashTable, 4));
  const found: Definition[] = [];
  let index = readUint32(hashTable, buckets + 4 * (hash % bucketCount));
  for (let last = index === 0; !last; index++) {
    const link = readUint32(hashTable, chains + 4 * index);
    last = (link & 1) === 1;
    if (link >>> 1 !== hash >>> 1) continue;
    const entry = symbols + BigInt(index * SYMBOL_SIZE);
    // A program also lists, in no section, its stubs for functions whose address it takes.
    if (readUint16(entry, SYMBOL_SECTION) === 0) continue;
    if (koffi().decode.string(strings + BigInt(readUint32(entry))) !== name) continue;
    found.push({ index, entry, address: bias + readUint64(entry, SYMBOL_VALUE) });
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

const AT_PHDR = 3;
const AT_PHNUM = 5;
const SEGMENT_SIZE = 56;

/** The `PROT_` flags of the segment that holds `address`. */
function protectionAt({ bias, isProgram }: ElfObject, address: bigint): number | undefined {
  // A library's first segment is at its bias, and begins with the ELF header.
  const auxiliary = (key: number): bigint => BigInt(system('getauxval')(key));
  const segments = isProgram ? auxiliary(AT_PHDR) : bias + readUint64(bias, 32);
  const count = isProgram ? Number(auxiliary(AT_PHNUM)) : readUint16(bias, 56);
  for (let index = 0; index < count; index++) {
    const segment = segments + BigInt(index * SEGMENT_SIZE);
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
