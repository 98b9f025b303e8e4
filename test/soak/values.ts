/** Arguments of every kind, right and wrong. Some run further operations while they are being read. */
import type { PyObject } from 'cpython-ffi';
import type { Random } from './random.ts';

export interface Surroundings {
  readonly random: Random;
  /** A wrapper from the pool, of this class if there is one. */
  wrapper(className?: string): PyObject;
  /** Runs further operations from inside this one. It may throw. */
  interfere(): void;
}

// None of these names a module, or a built-in that touches files or the terminal.
const WORDS = [
  '',
  'a',
  'b',
  'a b',
  ' ',
  '%s',
  '%r %s',
  'é😀',
  'a\0',
  '\ud800',
  '1',
  'utf-8',
  'ascii',
  'replace',
  'B',
  'd',
  '<',
  '==',
  'O',
  '(OO)',
  '[sN]',
  '{OO}',
  'append',
  'clear',
  'pop',
  'sort',
  'copy',
  'real',
  'args',
  'KeyError',
  '__dict__',
  '__class__',
  'lambda *a: a',
];

const EXTREMES = [2 ** 53 - 1, -(2 ** 53), 2n ** 63n - 1n, -(2n ** 63n), 2n ** 70n, NaN, Infinity];

type Maker = (around: Surroundings) => unknown;

function element(around: Surroundings): unknown {
  const { random } = around;
  if (random.oneIn(2)) return around.wrapper();
  return makeValue(random.pick(random.oneIn(5) ? NESTED : ['integer', 'word']), around);
}

/** A property whose value is chosen, with interference, each time it is read. */
function volatile(around: Surroundings): PropertyDescriptor {
  const get = (): unknown => {
    around.interfere();
    return around.random.oneIn(2) ? around.wrapper() : around.random.below(3);
  };
  return { get, enumerable: true, configurable: true };
}

const OPTIONS = [
  'start',
  'end',
  'key',
  'reverse',
  'globals',
  'locals',
  'maxSplit',
  'copy',
  'orCopy',
];

const MAKERS: Readonly<Record<string, Maker>> = {
  integer: ({ random }) => random.below(7) - 2,
  word: ({ random }) => random.pick(WORDS),
  extreme: ({ random }) => random.pick(EXTREMES),
  other: ({ random }) =>
    random.pick([null, undefined, true, false, 0.5, -0, 3n, Symbol.iterator, new Date(0)]),
  array: (around) => around.random.several(3, () => element(around)),
  pairs: (around) => new Map(around.random.several(2, () => [element(around), element(around)])),
  record: (around) => ({ [around.random.pick([...OPTIONS, 'a', 'days'])]: element(around) }),
  volatileArray: (around) =>
    Object.defineProperty([element(around), 0, element(around)], 1, volatile(around)),
  volatileRecord: (around) =>
    Object.defineProperty({}, around.random.pick([...OPTIONS, 'a']), volatile(around)),
  generator: function* (around) {
    yield element(around);
    around.interfere();
    yield element(around);
  },
  binary: ({ random }) =>
    random.pick([Buffer.from('a'), Buffer.alloc(0), new Float64Array(2), new ArrayBuffer(3)]),
  callback:
    (around) =>
    (...args: unknown[]) => {
      around.interfere();
      return around.random.oneIn(2) ? args[0] : element(around);
    },
};

const NESTED = ['array', 'record', 'other', 'callback', 'volatileRecord', 'binary'];
const COMMON = ['integer', 'integer', 'integer', 'word', 'word', 'array', 'volatileArray'];
const KINDS = [...Object.keys(MAKERS), ...COMMON];

/** A kind of value: a maker's name, or a wrapper's class name. */
export function chooseKind(around: Surroundings): string {
  return around.random.oneIn(2) ? around.wrapper().constructor.name : around.random.pick(KINDS);
}

export function makeValue(kind: string, around: Surroundings): unknown {
  return kind in MAKERS ? MAKERS[kind](around) : around.wrapper(kind);
}
