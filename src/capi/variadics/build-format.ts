/** The formats of `Py_BuildValue` and of the calls that build their arguments like it. */
import { library } from '../../loader/library.ts';
import { reachablePointer } from '../callbacks/function-pointers.ts';
import { checkedNumber, mismatch } from '../structs/scalars.ts';
import { formatError, integerType, type Unit, type VariadicCall } from './call.ts';

/** C builds nested values by recursion, with no check of its own. */
const MAX_DEPTH = 100;

const INTEGERS: Readonly<Record<string, string | undefined>> = {
  h: 'short',
  i: 'int',
  l: 'long',
  L: 'long long',
  n: 'Py_ssize_t',
  B: 'unsigned char',
  H: 'unsigned short',
  I: 'unsigned int',
  k: 'unsigned long',
  K: 'unsigned long long',
};

function passSizedText(call: VariadicCall, wide: boolean): void {
  const available = call.text({ wide, sized: true });
  const length = call.integer(integerType('Py_ssize_t'));
  if (length > available) {
    throw new RangeError(`${call.place} is ${length}, but the text's length is ${available}.`);
  }
}

function passComplex(call: VariadicCall): void {
  const value = call.take();
  if (typeof value === 'bigint' && value > 0n) return call.pointer(value);
  if (typeof value !== 'object' || value === null) {
    throw mismatch(call.place, '{ real, imag } or a pointer', value);
  }
  const { real, imag } = value as Record<string, unknown>;
  const parts = [
    checkedNumber(real, `${call.place}.real`),
    checkedNumber(imag, `${call.place}.imag`),
  ];
  call.pointer(new Float64Array(parts));
}

function passConverter(call: VariadicCall): void {
  const converter = call.take();
  if (typeof converter === 'function') {
    const data = call.take();
    call.callback('PyObject *(*)(void *)', (): unknown => converter(data));
    return call.pointer(null);
  }
  if (typeof converter !== 'bigint' || converter <= 0n) {
    throw mismatch(call.place, 'a function or a pointer to one', converter);
  }
  call.pointer(reachablePointer('PyObject *(*)(void *)', converter));
  call.nullablePointer();
}

function unitFor(text: string): Unit | undefined {
  const unit = (pass: Unit['pass'], roles: Unit['roles'] = [null]): Unit => ({ text, roles, pass });
  const wide = text[0] === 'u';
  // The sign of a plain char differs between hosts, so both readings are taken.
  const byte = { ...integerType('int'), min: -128, limit: 256 };
  if (INTEGERS[text] !== undefined) {
    const type = integerType(INTEGERS[text]);
    return unit((call) => call.integer(type));
  }
  if (/^[szyuU]$/.test(text)) return unit((call) => call.text({ wide }));
  if (/^[szyuU]#$/.test(text)) return unit((call) => passSizedText(call, wide), [null, null]);
  switch (text) {
    case 'b':
      return unit((call) => call.integer(byte));
    case 'c':
      return unit((call) => call.character(byte));
    case 'C':
      return unit((call) => call.character(integerType('int')));
    case 'd':
    case 'f':
      return unit((call) => call.double());
    case 'D':
      return unit(passComplex);
    case 'O':
    case 'S':
    case 'N':
      return unit((call) => call.nullablePointer(), [text === 'N' ? 'stolen' : 'object']);
    case 'O&':
      return unit(passConverter, [null, null]);
    case 'p':
      if (library().minor < 14) return undefined;
      return unit((call) => {
        const value = call.take();
        call.integer(integerType('int'), typeof value === 'boolean' ? +value : (value ?? null));
      });
  }
  return undefined;
}

/** The units that take values, in order. Throws `SyntaxError` for what C would not understand. */
export function buildUnits(format: string): Unit[] {
  const units: Unit[] = [];
  const open = [{ closer: '', items: 0 }];
  for (const { 0: text, index } of format.matchAll(/[^ \t,:][#&]?/g)) {
    const innermost = open.at(-1)!;
    if (/^[)\]}]$/.test(text)) {
      if (text !== innermost.closer) throw formatError(format, index, `an unmatched "${text}"`);
      if (text === '}' && innermost.items % 2 === 1) {
        throw formatError(format, index, 'a key without a value');
      }
      open.pop();
      continue;
    }
    innermost.items++;
    if (/^[([{]$/.test(text)) {
      if (open.length > MAX_DEPTH) throw formatError(format, index, `over ${MAX_DEPTH} levels`);
      open.push({ closer: ')]}'['([{'.indexOf(text)], items: 0 });
      continue;
    }
    const unit = unitFor(text);
    if (unit === undefined) {
      throw formatError(
        format,
        index,
        `"${text}", which is no unit in Python ${library().version},`,
      );
    }
    units.push(unit);
  }
  if (open.length > 1) throw formatError(format, format.length, `no "${open.at(-1)!.closer}"`);
  return units;
}
