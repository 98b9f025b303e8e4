/**
 * Throws random formats and values at the variadic functions. Each call must be refused with a
 * JavaScript error, or else reach C and come back with a result or a Python error, having kept
 * every count. Run as a script: `fuzz.ts RUNS SEED`.
 */
import assert from 'node:assert/strict';
import * as C from 'cpython-ffi/capi';
import fc from 'fast-check';

const [numRuns, seed] = process.argv.slice(2).map(Number);
C.Py_Initialize();
const globals = C.Py_BuildValue('{sO}', '__builtins__', C.PyEval_GetBuiltins())!;
const evaluate = (source: string): C.PyObjectPointer =>
  C.PyRun_String(source, C.Py_eval_input, globals, globals)!;
evaluate('__import__("warnings").simplefilter("ignore")');

const watched = evaluate('"".join(["wat", "ched"])');
const arguments_ = [
  '1',
  '2**70',
  '0.5',
  '"a"',
  'b"a"',
  'None',
  '(1,)',
  '(1, "a")',
  '((),)',
  '()',
].map(evaluate);
const tally = { refused: 0, failed: 0, succeeded: 0 };

/** A piece of a format with values that suit it, so that many calls get as far as C. */
type Piece = readonly [text: string, ...values: unknown[]];
const pieces = (texts: string, ...values: unknown[]): Piece[] =>
  texts.split(' ').map((text) => [text, ...values]);

// No bigint is among the wrong values: it would pass for a pointer, which no one can check.
const wrong = fc.constantFrom<unknown>(
  undefined,
  null,
  -1,
  1.5,
  2 ** 40,
  NaN,
  '',
  'a\0b',
  '\ud800',
  true,
  {},
  [],
  Symbol('s'),
  new Uint8Array(2),
);

function calls(good: Piece[], noise: string): fc.Arbitrary<[string, unknown[]]> {
  const piece = fc.oneof(
    { weight: 14, arbitrary: fc.constantFrom(...good) },
    { weight: 1, arbitrary: fc.constantFrom(...noise).map((text): Piece => [text]) },
    {
      weight: 1,
      arbitrary: fc
        .tuple(fc.constantFrom(...good), wrong, fc.nat(2))
        .map(([[text, ...values], value, at]): Piece => [text, ...values.toSpliced(at, 1, value)]),
    },
  );
  const { group } = fc.letrec<{ group: Piece; item: Piece }>((tie) => ({
    item: fc.oneof(
      { maxDepth: 3 },
      { weight: 9, arbitrary: piece },
      {
        weight: noise.includes('(') ? 1 : 0,
        arbitrary: tie('group').map(([text, ...values]): Piece => [`(${text})`, ...values]),
      },
    ),
    group: fc
      .array(tie('item'), { maxLength: 4 })
      .map((all): Piece => [
        all.map(([text]) => text).join(''),
        ...all.flatMap(([, ...values]) => values),
      ]),
  }));
  return group.map(([text, ...values]) => [
    text,
    values.map((value) => (Array.isArray(value) ? [] : value)),
  ]);
}

function attempt(call: () => unknown, release: boolean): void {
  let result: unknown;
  try {
    result = call();
  } catch (error) {
    assert(
      error instanceof TypeError || error instanceof RangeError || error instanceof SyntaxError,
      error as Error,
    );
    assert.match(error.message, /^(The format|Py\w+|A keyword)/);
    assert.equal(C.PyErr_Occurred(), null);
    tally.refused++;
    return;
  }
  const failed = result === null || result === 0;
  assert.equal(C.PyErr_Occurred() !== null, failed);
  C.PyErr_Clear();
  if (release) C.Py_XDECREF(result as C.PyObjectPointer | null);
  tally[failed ? 'failed' : 'succeeded']++;
  assert.equal(C.Py_REFCNT(watched), 1);
}

const building = calls(
  [
    ...pieces('b B h H i I l k L K n c C p', 65),
    ...pieces('d f', 0.5),
    ...pieces('s z y U u', 'é'),
    ...pieces('s# z# y# U# u#', 'abc', 2),
    ...pieces('O S [O]', watched),
    ...pieces(', : [] {}'),
    ['{OO}', watched, watched],
    ['D', { real: 1, imag: 2 }],
    ['O&', () => C.PyLong_FromLong(1000), null],
  ],
  '()[]{}#&* \tqé\0',
);

const parsing = calls(
  [
    ...pieces('b B h H i I l k L K n c C p d f D s z y u Z O O O O S U Y', []),
    ...pieces('s# z# y# u# Z#', [], []),
    ...pieces('| | $ :name ;message'),
    ['O!', C.PyLong_Type, []],
    ['O&', () => 1, null],
  ],
  '()#!&*| ew?é\0',
);

const conversions = [
  ...pieces(
    '%d %i %u %x %X %o %c %ld %lu %lx %lld %llu %zd %zu %zi %jd %td %hd %5d %05d %-5d %.3d %.d %+d',
    65,
  ),
  ...pieces('%s %.1s %5s %ls %.s %-3s', 'é'),
  ...pieces('%*d %.*d', 3, 4),
  ...pieces('%f %.2e %g', 0.5),
  ...pieces('%U %S %R %A %T %#T %N %5.2U %-5R', watched),
  ...pieces('%V %.1V %lV', null, 'a'),
  ...pieces('%% a 1 %5% %n %'),
  ['%p', null] as const,
];
const formatting = calls(conversions, '%.lz#é\0');

const tuples = fc.array(fc.constantFrom(...arguments_), { maxLength: 3 });

fc.assert(
  fc.property(
    building,
    parsing,
    formatting,
    tuples,
    fc.nat(4),
    (built, parsed, formatted, items, count) => {
      attempt(() => C.Py_VaBuildValue(built[0], built[1] as C.BuildArgument[]), true);

      const args = C.PyTuple_Pack(items.length, ...items)!;
      const kwargs = C.Py_BuildValue('{sO}', 'k1', watched)!;
      const outputs = parsed[1] as C.ParseArgument[];
      const keywords = Array.from({ length: count }, (_, at) => `k${at}`);
      const parseWithKeywords = (): number => {
        try {
          return C.PyArg_VaParseTupleAndKeywords(args, kwargs, parsed[0], keywords, outputs);
        } finally {
          C.Py_DECREF(kwargs);
        }
      };
      attempt(parseWithKeywords, false);
      attempt(() => C.PyArg_VaParse(args, parsed[0], outputs), false);
      attempt(() => C.PyArg_Parse(items[0] ?? watched, parsed[0], ...outputs), false);
      C.Py_DECREF(args);

      const values = formatted[1] as C.FormatArgument[];
      attempt(() => C.PyUnicode_FromFormatV(formatted[0], values), true);
      attempt(() => C.PyBytes_FromFormatV(formatted[0], values), true);
      attempt(() => C.PyOS_vsnprintf(Buffer.alloc(64), 64, formatted[0], values) + 1, false);
    },
  ),
  { numRuns, seed },
);
console.log(JSON.stringify(tally));
