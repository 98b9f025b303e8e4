/** The symbol tables of the 64-bit ELF objects that glibc has loaded: the program and its libraries. */
import { koffi } from './koffi.ts';
import { readBytes, readPointer, readSize, readUint16, readUint32, readUint64 } from './memory.ts';
import { system } from './system.ts';

const DT_NEEDED = 1;
const DT_STRTAB = 5;
const DT_SYMTAB = 6;
const DT_RELA = 7;
const DT_RELASZ = 8;
const DT_SONAME = 14;
const DT_GNU_HASH = 0x6ffffef5;
const DT_VERSYM = 0x6ffffff0;
const DT_RELACOUNT = 0x6ffffff9;
const DT_VERDEF = 0x6ffffffc;
const PT_LOAD = 1;
const PROT_WRITE = 2;
const RTLD_LAZY = 1;

/** The size of an `Elf64_Sym`, and the offsets of its members. */
export const SYMBOL_SIZE = 24;
export const SYMBOL_VALUE = 8;
const SYMBOL_SECTION = 6;
const SYMBOL_LENGTH = 16;

const RELOCATION_SIZE = 24;

/** In a table of versions: a symbol that has no version, and the bit that hides a symbol. */
export const NO_VERSION = 1;
export const HIDDEN = 0x8000;

export interface ElfObject {
  /** The path that it was loaded from. The program's is empty. */
  readonly file: string;
  /** What others ask for it by, as in `libc.so.6`. */
  readonly name: string;
  /** What the loader added to the addresses in the file. */
  readonly bias: bigint;
  readonly isProgram: boolean;
  readonly strings: bigint;
  readonly symbols: bigint;
  readonly hashTable: bigint;
  /** A 16-bit version for each symbol. */
  readonly versions: bigint | undefined;
  /** The list that says what those numbers stand for. */
  readonly versionList: bigint | undefined;
  /** The relocations that name a symbol, from the first to just past the last. */
  readonly relocations: readonly [start: bigint, end: bigint];
  /** For the program, the names of the libraries that it was linked with. */
  readonly needed: readonly string[];
}

function stringAt(strings: bigint, offset: number): string {
  return koffi().decode.string(strings + BigInt(offset));
}

/** `link` is a `struct link_map`, which is also what `dlopen` gives in glibc. */
function elfObject(link: bigint): ElfObject | undefined {
  const bias = readUint64(link);
  const entries = new Map<number, number>();
  const needed: number[] = [];
  const dynamic = readPointer(link, 16)!;
  for (let at = 0, tag; (tag = readSize(dynamic, at)) !== 0; at += 16) {
    if (tag === DT_NEEDED) needed.push(readSize(dynamic, at + 8));
    else entries.set(tag, at + 8);
  }
  const value = (tag: number): bigint =>
    entries.has(tag) ? readUint64(dynamic, entries.get(tag)) : 0n;
  const address = (tag: number): bigint | undefined => {
    const found = value(tag);
    // glibc adds the bias to some of these only, and to none where this section is read-only.
    return found === 0n ? undefined : found < bias ? found + bias : found;
  };
  const [strings, symbols, hashTable] = [DT_STRTAB, DT_SYMTAB, DT_GNU_HASH].map(address);
  if (!strings || !symbols || !hashTable) return undefined;
  const table = address(DT_RELA) ?? 0n;
  const file = stringAt(readPointer(link, 8)!, 0);
  const isProgram = readPointer(link, 32) === null;
  return {
    file,
    name: stringAt(strings, Number(value(DT_SONAME))) || file.slice(file.lastIndexOf('/') + 1),
    bias,
    isProgram,
    strings,
    symbols,
    hashTable,
    versions: address(DT_VERSYM),
    versionList: address(DT_VERDEF),
    relocations: [table + value(DT_RELACOUNT) * BigInt(RELOCATION_SIZE), table + value(DT_RELASZ)],
    needed: isProgram ? needed.map((offset) => stringAt(strings, offset)) : [],
  };
}

/**
 * The program, the preloaded libraries and those that the program was linked with, in the order in
 * which they are searched for a symbol. What came later is left out, since it may be closed.
 */
export function startupObjects(): ElfObject[] {
  let link: bigint | null = system('dlopen')('', RTLD_LAZY)!;
  const program = elfObject(link);
  if (program === undefined) return [];
  const objects = [program];
  const awaited = new Set(program.needed);
  while (awaited.size > 0 && (link = readPointer(link, 24)) !== null) {
    const object = elfObject(link);
    // The kernel's own library has a name but no path, and is never searched.
    if (!object?.file.includes('/')) continue;
    objects.push(object);
    awaited.delete(object.name);
  }
  return objects;
}

export function symbolName(object: ElfObject, index: number): string {
  return stringAt(object.strings, readUint32(object.symbols, index * SYMBOL_SIZE));
}

export interface Definition {
  readonly object: ElfObject;
  readonly index: number;
  readonly address: bigint;
  /** How many bytes the variable or function takes. */
  readonly length: number;
}

function definitionAt(object: ElfObject, index: number): Definition {
  const { bias, symbols } = object;
  const address = bias + readUint64(symbols, index * SYMBOL_SIZE + SYMBOL_VALUE);
  return { object, index, address, length: readSize(symbols, index * SYMBOL_SIZE + SYMBOL_LENGTH) };
}

/** The offsets, in an object's hash table, of its buckets and of the hash of symbol 0. */
function hashLayout({ hashTable }: ElfObject): { count: number; buckets: number; chains: number } {
  const count = readUint32(hashTable);
  const buckets = 16 + 8 * readUint32(hashTable, 8);
  return { count, buckets, chains: buckets + 4 * (count - readUint32(hashTable, 4)) };
}

/** An object's own definitions of a name: one for each version. */
export function definitions(object: ElfObject, name: string): Definition[] {
  const { hashTable, symbols } = object;
  const { count, buckets, chains } = hashLayout(object);
  let hash = 5381;
  for (let at = 0; at < name.length; at++) hash = (hash * 33 + name.charCodeAt(at)) >>> 0;
  const found: Definition[] = [];
  let index = readUint32(hashTable, buckets + 4 * (hash % count));
  for (let last = index === 0; !last; index++) {
    const link = readUint32(hashTable, chains + 4 * index);
    last = (link & 1) === 1;
    if (link >>> 1 !== hash >>> 1) continue;
    // A program also lists, in no section, its stubs for functions whose address it takes.
    if (readUint16(symbols, index * SYMBOL_SIZE + SYMBOL_SECTION) === 0) continue;
    if (symbolName(object, index) === name) found.push(definitionAt(object, index));
  }
  return found;
}

/** The indexes of the symbols that an object defines: from the first to just past the last. */
export function definedSymbols(object: ElfObject): [start: number, end: number] {
  const { hashTable } = object;
  const { count, buckets, chains } = hashLayout(object);
  const start = readUint32(hashTable, 4);
  // Symbols are sorted by bucket, so the last chain ends the table.
  let index = 0;
  for (let bucket = count - 1; index === 0 && bucket >= 0; bucket--) {
    index = readUint32(hashTable, buckets + 4 * bucket);
  }
  if (index === 0) return [start, start];
  while ((readUint32(hashTable, chains + 4 * index) & 1) === 0) index++;
  return [start, index + 1];
}

/** For each symbol that an object defines, its index and a hash that saves reading its name. */
export function symbolHashes(object: ElfObject): [index: number, hash: number][] {
  const [start, end] = definedSymbols(object);
  const { chains } = hashLayout(object);
  return Array.from({ length: end - start }, (_, at) => [
    start + at,
    readUint32(object.hashTable, chains + 4 * (start + at)) >>> 1,
  ]);
}

/** Every name that an object has for one of its variables. `environ` has three. */
export function aliasesOf({ object, address, length }: Definition): Definition[] {
  const [start, end] = definedSymbols(object);
  const table = readBytes(object.symbols, end * SYMBOL_SIZE);
  const value = Buffer.from(BigUint64Array.of(address - object.bias).buffer);
  const found: Definition[] = [];
  for (let at = start * SYMBOL_SIZE; (at = table.indexOf(value, at + 1)) >= 0;) {
    const index = (at - SYMBOL_VALUE) / SYMBOL_SIZE;
    if (Number.isInteger(index)) found.push(definitionAt(object, index));
  }
  return found.filter((alias) => alias.length === length);
}

/** A symbol's entry in its object's table of versions. */
export function versionEntry({ object: { versions }, index }: Definition): number {
  return versions === undefined ? NO_VERSION : readUint16(versions, 2 * index);
}

/** A hash of the name of a symbol's version, such as `GLIBC_2.34`. Undefined if it has none. */
export function versionOf(symbol: Definition): number | undefined {
  const wanted = versionEntry(symbol) & ~HIDDEN;
  let entry = symbol.object.versionList;
  if (entry === undefined || wanted <= NO_VERSION) return undefined;
  while (readUint16(entry, 4) !== wanted) {
    const step = readUint32(entry, 16);
    if (step === 0) return undefined;
    entry += BigInt(step);
  }
  return readUint32(entry, 8);
}

/**
 * The variables of libraries that the program holds its own copy of. Each has a COPY relocation,
 * whose number differs by processor, but which alone writes to the very symbol that it names.
 */
export function copiedVariables(program: ElfObject): Definition[] {
  const [start, end] = program.relocations;
  const copies: Definition[] = [];
  for (let at = 0, length = Number(end - start); at < length; at += RELOCATION_SIZE) {
    const index = readUint32(start, at + 12);
    const value = readSize(program.symbols, index * SYMBOL_SIZE + SYMBOL_VALUE);
    if (value !== 0 && value === readSize(start, at)) copies.push(definitionAt(program, index));
  }
  return copies;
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
