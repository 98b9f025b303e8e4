/**
 * The formats of the `PyArg_Parse` family. Each output is an address, which C writes to as it is,
 * or an array, whose element 0 gets the value once the whole call has succeeded.
 */
import { library } from '../../loader/library.ts';
import { readBytes, readPointer, readSize, readUint8, writePointer } from '../../loader/memory.ts';
import { apiAddress, reachablePointer } from '../callbacks/function-pointers.ts';
import { ARGUMENT_CONVERTER } from '../callbacks/function-types.ts';
import { PyUnicode_FSConverter, PyUnicode_FSDecoder } from '../generated/functions.ts';
import { checkMacros } from '../macros/checks.ts';
import type { Pointer } from '../pointers.ts';
import { layoutOf } from '../structs/layout.ts';
import { readWideString } from '../structs/memory.ts';
import { checkedInteger, checkedPointer, mismatch } from '../structs/scalars.ts';
import { readMember, readMembers } from '../structs/values.ts';
import { onTransfer } from '../transfers.ts';
import { formatError, type Role, type Unit, type VariadicCall } from './call.ts';

/** C aborts the process at 30 levels. */
const MAX_DEPTH = 29;

const SCALARS: Readonly<Record<string, string | undefined>> = {
  b: 'unsigned char',
  B: 'unsigned char',
  h: 'short',
  H: 'unsigned short',
  i: 'int',
  I: 'unsigned int',
  l: 'long',
  k: 'unsigned long',
  L: 'long long',
  K: 'unsigned long long',
  n: 'Py_ssize_t',
  C: 'int',
  p: 'int',
  f: 'float',
  d: 'double',
  s: 'const char *',
  z: 'const char *',
};

export interface ParseUnit extends Unit {
  /** Which of the Python arguments it comes from. */
  readonly argument: number;
}

export interface ParseFormat {
  readonly units: readonly ParseUnit[];
  /** How many Python arguments the format describes. */
  readonly count: number;
  readonly hasOptional: boolean;
  readonly hasKeywordOnly: boolean;
}

/** Passes one output and returns the address that C writes to. `initial` is for in and out. */
export function passOutput(
  call: VariadicCall,
  read: (address: bigint) => unknown,
  initial?: (value: unknown) => bigint | null,
): bigint {
  const target = call.take();
  if (typeof target === 'bigint' && target > 0n) {
    call.pointer(target);
    return target;
  }
  if (!Array.isArray(target) || Object.isFrozen(target)) {
    throw mismatch(call.place, 'an array that can receive the value, or a pointer', target);
  }
  const address = call.scratch();
  if (initial !== undefined) writePointer(address, 0, initial(target[0]));
  call.pointer(address);
  call.afterwards(() => (target[0] = read(address)));
  return address;
}

function decoded(address: bigint, wide: boolean, length?: number): unknown {
  const data = readPointer<Pointer>(address);
  if (data === null) return null;
  if (wide) return readWideString(data, length);
  if (length !== undefined) return readBytes(data, length);
  let end = 0;
  while (readUint8(data, end) !== 0) end++;
  return readBytes(data, end);
}

function passSized(call: VariadicCall, wide: boolean): void {
  passOutput(call, (address) => decoded(address, wide, readSize(length)));
  const length = passOutput(call, readSize);
}

/** The result is the caller's to free, so it stays a pointer. With `#`, C may be given a buffer. */
function passEncoded(call: VariadicCall, sized: boolean): void {
  call.text({});
  if (!sized) return void passOutput(call, readPointer);
  passOutput(call, readPointer, (buffer) => checkedPointer(buffer ?? null, call.place));
  passOutput(call, readSize, (size) =>
    BigInt(checkedInteger(size ?? 0, { min: 0, limit: 2 ** 63 }, call.place)),
  );
}

function passTyped(call: VariadicCall): void {
  const type = call.address();
  if (!checkMacros.PyType_Check(type)) throw mismatch(call.place, 'a type object', type);
  passOutput(call, readPointer);
}

function receiveObject(address: bigint): bigint | null {
  const object = readPointer(address);
  if (object !== null) onTransfer?.('received', object);
  return object;
}

function passConverter(call: VariadicCall): void {
  const converter = call.take();
  if (converter === PyUnicode_FSConverter || converter === PyUnicode_FSDecoder) {
    // These read their output again to clean up, so it must stay in C memory for the whole call.
    call.pointer(apiAddress(converter));
    return void passOutput(call, receiveObject);
  }
  if (typeof converter === 'function') {
    const target = call.take();
    call.callback(ARGUMENT_CONVERTER, (object): unknown => converter(object, target));
    return call.pointer(null);
  }
  if (typeof converter !== 'bigint' || converter <= 0n) {
    throw mismatch(call.place, 'a function or a pointer to one', converter);
  }
  call.pointer(reachablePointer(ARGUMENT_CONVERTER, converter));
  call.nullablePointer();
}

function unitFor(text: string): [Unit['pass'], ...(Role | null)[]] | undefined {
  const output = (read: (address: bigint) => unknown) => (call: VariadicCall) =>
    passOutput(call, read);
  const type = SCALARS[text];
  const wide = /^[uZ]/.test(text);
  if (type !== undefined)
    return [output((address) => readMember({ type, offset: 0 }, address)), null];
  if (wide && library().minor >= 12) return undefined;
  if (/^[yuZ]$/.test(text)) return [output((address) => decoded(address, wide)), null];
  if (/^[szyuZ]#$/.test(text)) return [(call) => passSized(call, wide), null, null];
  if (/^[szyw]\*$/.test(text)) return [(call) => call.address(), null];
  if (/^e[st]$/.test(text)) return [(call) => passEncoded(call, false), null, null];
  if (/^e[st]#$/.test(text)) return [(call) => passEncoded(call, true), null, null, null];
  if (/^[OSUY]$/.test(text)) return [output(readPointer), 'borrowed-output'];
  if (text === 'O!') return [passTyped, 'object', 'borrowed-output'];
  if (text === 'O&') return [passConverter, null, null];
  if (text === 'c') return [output(readUint8), null];
  if (text === 'D')
    return [output((address) => readMembers(layoutOf('Py_complex'), address)), null];
  return undefined;
}

/** Throws `SyntaxError` for what C would not understand, some of which would abort the process. */
export function parseFormat(format: string): ParseFormat {
  const units: ParseUnit[] = [];
  let [count, depth, hasOptional, hasKeywordOnly] = [0, 0, false, false];
  const [body] = /^[^:;]*/.exec(format)!;
  for (const { 0: text, index } of body.matchAll(/(?:e[st]|[^])[#*!&]?/g)) {
    if (text === '|' || text === '$') {
      if (depth > 0 || hasKeywordOnly || (text === '|' && hasOptional)) {
        throw formatError(format, index, `a misplaced "${text}"`);
      }
      if (text === '|') hasOptional = true;
      else hasKeywordOnly = true;
    } else if (text === ')') {
      if (--depth < 0) throw formatError(format, index, 'an unmatched ")"');
    } else {
      if (depth === 0) count++;
      if (text === '(') {
        if (++depth > MAX_DEPTH) throw formatError(format, index, `over ${MAX_DEPTH} levels`);
        continue;
      }
      const [pass, ...roles] = unitFor(text) ?? [];
      if (pass === undefined) {
        throw formatError(
          format,
          index,
          `"${text}", which is no unit in Python ${library().version},`,
        );
      }
      units.push({ text, roles: roles as Unit['roles'], pass, argument: count - 1 });
    }
  }
  if (depth > 0) throw formatError(format, body.length, 'no ")"');
  return { units, count, hasOptional, hasKeywordOnly };
}
