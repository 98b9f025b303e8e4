/** Looks at objects without running Python code, setting an error or changing a count. */
import { native } from '../capi/binder.ts';
import { Py_TPFLAGS_HEAPTYPE } from '../capi/generated/constants.ts';
import { offsetOf } from '../capi/structs/layout.ts';
import { koffi } from '../loader/koffi.ts';
import { library } from '../loader/library.ts';
import { readInt32, readPointer, readSize, readUint32 } from '../loader/memory.ts';
import { nameOfTypeOf, typeFields, typeNameOf } from '../types/classes/type-fields.ts';

export const HAS_GC = 1 << 14;
export const LIST_SUBCLASS = 1 << 25;
export const TUPLE_SUBCLASS = 1 << 26;
const TYPE_SUBCLASS = 1 << 31;

const LONGEST_TEXT = 32;

const symbols = new Map<string, bigint | null>();

function symbol(name: string): bigint | null {
  if (!symbols.has(name)) symbols.set(name, library().symbol(name));
  return symbols.get(name)!;
}

export function typeOf(object: bigint): bigint {
  return readPointer(object, typeFields().type)!;
}

/** `isExact(object, 'List')` is `PyList_CheckExact(object)`. */
export function isExact(object: bigint, type: string): boolean {
  return typeOf(object) === symbol(`Py${type}_Type`);
}

export function flagsOf(type: bigint): number {
  return readUint32(type, typeFields().flags);
}

export function isType(object: bigint): boolean {
  return (flagsOf(typeOf(object)) & TYPE_SUBCLASS) !== 0;
}

export function isHeapType(type: bigint): boolean {
  return (flagsOf(type) & Py_TPFLAGS_HEAPTYPE) !== 0;
}

export function typeSlot(type: bigint, slot: string): bigint | null {
  return readPointer(type, offsetOf('PyTypeObject', slot));
}

export function sizeOf(object: bigint): number {
  return readSize(object, typeFields().size);
}

export function countOf(object: bigint): number {
  return readUint32(object, typeFields().refcount);
}

export function isImmortal(object: bigint): boolean {
  return library().minor >= 12 && readInt32(object, typeFields().refcount) < 0;
}

let isMapped: ((address: bigint) => boolean) | undefined;

function findMappingTest(): (address: bigint) => boolean {
  if (process.platform === 'win32') {
    const isBad = koffi().load('kernel32.dll').func('IsBadReadPtr', 'int', ['void *', 'size_t']);
    return (address) => isBad(address, 16) === 0;
  }
  const libc = koffi().load(null);
  const pageSize = BigInt(libc.func('getpagesize', 'int', [])() as number);
  const msync = libc.func('msync', 'int', ['void *', 'size_t', 'int']);
  const MS_ASYNC = 1;
  return (address) => msync(address & -pageSize, 1, MS_ASYNC) === 0;
}

function isOnMappedPage(object: bigint): boolean {
  return object >= 4096n && (isMapped ??= findMappingTest())(object);
}

/**
 * False only for what is certainly no live object: its page is unmapped, or its count is zero or
 * has become an allocator's link. For a pointer that C is about to follow anyway.
 */
export function mayBeAlive(object: bigint): boolean {
  if (!isOnMappedPage(object)) return false;
  // From 3.14 the top 16 bits are flags. An older extension can carry an immortal count into bit 32.
  const high = readUint32(object, typeFields().refcount + 4) & 0xffff;
  return high === 1 || (high === 0 && countOf(object) > 0);
}

/** Whether the object may be one that a destructor is taking apart. */
export function hasCountOfZero(object: bigint): boolean {
  return isOnMappedPage(object) && readSize(object, typeFields().refcount) === 0;
}

const SINGLETONS = {
  _Py_NoneStruct: 'None',
  _Py_TrueStruct: 'True',
  _Py_FalseStruct: 'False',
  _Py_NotImplementedStruct: 'NotImplemented',
  _Py_EllipsisObject: 'Ellipsis',
};

let singletons: Map<bigint | null, string> | undefined;

export function singletonName(object: bigint): string | undefined {
  singletons ??= new Map(Object.entries(SINGLETONS).map(([name, text]) => [symbol(name), text]));
  return singletons.get(object);
}

/** The bit fields that follow a string's length and hash. */
export function stringState(object: bigint): number {
  return readUint32(object, typeFields().size + 16);
}

export function isInterned(object: bigint): boolean {
  return isExact(object, 'Unicode') && (stringState(object) & 3) !== 0;
}

function integerValue(object: bigint): number | bigint | undefined {
  const overflow = [0];
  const value = native('PyLong_AsLongLongAndOverflow')(object, overflow) as number | bigint;
  return overflow[0] === 0 ? value : undefined;
}

/** Whether the interpreter hands this one object to everyone who asks for its value. */
export function isShared(object: bigint): boolean {
  if (singletonName(object) !== undefined || isInterned(object)) return true;
  if (isType(object)) return !isHeapType(object);
  const value = isExact(object, 'Long') ? integerValue(object) : undefined;
  return value !== undefined && value >= -5 && value <= 256;
}

/** Escapes what would move a terminal's cursor or reorder a line. */
export function printable(text: string): string {
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => {
    const code = character.codePointAt(0)!;
    if (code === 10) return '\\n';
    const [mark, width] = code < 0x100 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8];
    return `\\${mark}${code.toString(16).padStart(width, '0')}`;
  });
}

function quoted(length: number, codeAt: (index: number) => number): string {
  // A string that its maker has yet to fill may hold anything.
  const codes = Array.from({ length: Math.min(length, LONGEST_TEXT) }, (_, index) =>
    Math.min(codeAt(index), 0x10ffff),
  );
  const text = String.fromCodePoint(...codes);
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = printable(text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`));
  return `${quote}${escaped}${length > LONGEST_TEXT ? '…' : ''}${quote}`;
}

function describeText(object: bigint): string {
  const READY = 1 << 7;
  if (library().minor < 12 && (stringState(object) & READY) === 0) return '';
  return quoted(sizeOf(object), (index) => native('PyUnicode_ReadChar')(object, index) as number);
}

function describeBytes(object: bigint): string {
  const bytes = native('PyBytes_AsString')(object) as bigint;
  const text = quoted(sizeOf(object), (index) => koffi().decode(bytes, index, 'uint8_t') as number);
  return `b${text.replace(/[\xa0-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`)}`;
}

function describeFloat(value: number): string {
  if (Object.is(value, -0)) return '-0.0';
  return /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
}

function items(count: number): string {
  return count === 0 ? 'empty' : `${count} item${count === 1 ? '' : 's'}`;
}

function moduleName(object: bigint): string {
  const namespace = native('PyModule_GetDict')(object) as bigint | null;
  // The name is the first entry, and a lookup could run a key's `__eq__`.
  const value: (bigint | null)[] = [null];
  if (namespace !== null) native('PyDict_Next')(namespace, [0], null, value);
  return value[0] !== null && isExact(value[0], 'Unicode') ? describeText(value[0]) : '';
}

/** The value of a scalar, the size of a container, the name of a class or module, or nothing. */
export function describe(object: bigint): string {
  const is = (type: string): boolean => isExact(object, type);
  if (is('Long')) return String(integerValue(object) ?? 'over 64 bits');
  if (is('Unicode')) return describeText(object);
  if (is('Float')) return describeFloat(native('PyFloat_AsDouble')(object) as number);
  if (is('List') || is('Tuple') || is('Dict')) return items(sizeOf(object));
  if (is('Set') || is('FrozenSet')) return items(Number(native('PySet_Size')(object)));
  if (is('Bytes')) return describeBytes(object);
  if (is('Module')) return moduleName(object);
  if (isType(object) && typeSlot(object, 'tp_name') !== null) return shortened(typeNameOf(object));
  return singletonName(object) ?? '';
}

export function typeNameOfObject(object: bigint): string {
  return shortened(nameOfTypeOf(object));
}

function shortened(name: string): string {
  return printable(name.length > 2 * LONGEST_TEXT ? `${name.slice(0, 2 * LONGEST_TEXT)}…` : name);
}
