/** Where C puts a function's arguments and result among the words of a `Call`, and what they mean. */
import { koffi } from '../../loader/koffi.ts';
import { hostProcessor } from '../../loader/machine-code/routine.ts';
import { readBytes } from '../../loader/memory.ts';
import { type Scalar, scalarOf } from '../structs/scalars.ts';
import { STRING } from './function-types.ts';
import { Call } from './gate/layout.ts';

/** One more word, for an argument that is fetched from the stack. */
const SPARE = Call.words;

/** The call that JavaScript is entered for. It is read before anything can make another. */
export const words = new BigUint64Array(new ArrayBuffer(8 * (SPARE + 1)));
/** The same, as halves. The low half of a word is at twice its index. */
export const halves = new Int32Array(words.buffer);
const doubles = new Float64Array(words.buffer);
const floats = new Float32Array(words.buffer);

export type Reader = () => unknown;

function integerReader({ min, type }: Scalar, word: number): Reader {
  const low = 2 * word;
  // The bits above a narrow integer are whatever the register held.
  const unused = 32 - 8 * type.size;
  if (unused >= 0) {
    return min < 0
      ? () => (halves[low] << unused) >> unused
      : () => (halves[low] << unused) >>> unused;
  }
  return () => {
    const value =
      (min < 0 ? halves[low + 1] : halves[low + 1] >>> 0) * 2 ** 32 + (halves[low] >>> 0);
    if (Number.isSafeInteger(value)) return value;
    return min < 0 ? BigInt.asIntN(64, words[word]) : words[word];
  };
}

function readerAt(type: string, word: number): Reader {
  const scalar = scalarOf(type)!;
  if (scalar.kind === 'integer') return integerReader(scalar, word);
  if (scalar.kind === 'float') {
    return scalar.type.size === 8 ? () => doubles[word] : () => floats[2 * word];
  }
  const low = 2 * word;
  if (!STRING.test(type)) return () => ((halves[low] | halves[low + 1]) === 0 ? null : words[word]);
  return () => (words[word] === 0n ? null : koffi().decode.string(words[word]));
}

function stackReader(type: string, offset: number, size: number): Reader {
  const read = readerAt(type, SPARE);
  return () => {
    const bytes = readBytes(words[Call.stack] + BigInt(offset), size);
    new Uint8Array(words.buffer).set(bytes, 8 * SPARE);
    return read();
  };
}

/** For each parameter, a function that gives its value in the current call. */
export function argumentReaders(parameters: readonly string[]): Reader[] {
  const { integerArguments, floatArguments } = hostProcessor();
  // On x86-64, Windows gives each argument the register of its position. Apple packs the stack.
  const isPositional = process.platform === 'win32' && process.arch === 'x64';
  const isPacked = process.platform === 'darwin' && process.arch === 'arm64';
  const used = { integers: 0, floats: 0 };
  const room = { integers: integerArguments.length, floats: floatArguments };
  let stacked = 0;
  return parameters.map((type, position) => {
    const scalar = scalarOf(type)!;
    const kind = scalar.kind === 'float' ? 'floats' : 'integers';
    const register = isPositional ? position : used[kind]++;
    if (register < room[kind]) return readerAt(type, Call[kind] + register);
    const size = isPacked ? scalar.type.size : 8;
    stacked = (Math.ceil(stacked / size) + 1) * size;
    return stackReader(type, stacked - size, size);
  });
}

/** A function that stores a value of the C type as the current call's result. */
export function resultWriter(type: string): (value: unknown) => void {
  const scalar = scalarOf(type);
  const low = 2 * Call.result;
  if (scalar?.kind === 'float') {
    return scalar.type.size === 8
      ? (value) => void (doubles[Call.result] = value as number)
      : (value) => void (floats[low] = value as number);
  }
  return (value) => {
    if (typeof value === 'bigint') words[Call.result] = value;
    else {
      const number = (value ?? 0) as number;
      halves[low] = number;
      halves[low + 1] = Math.floor(number / 2 ** 32);
    }
  };
}
