/**
 * Calls every checked function with valid arguments, and then with each argument in turn replaced
 * by each of many wrong ones, and then with seeded mixtures of those. It prints a `SweepReport`, and
 * on the way, the function it has reached.
 *
 * Arguments: a pattern for the names, and `counts` to watch a debug build's total count as well.
 * SWEEP_MIXTURES sets the mixtures per function, and SWEEP_VERBOSE prints each call before it is made.
 */
import { writeSync } from 'node:fs';
import { readNotation } from '../../../api/decisions/notation.ts';
import { resultTypes } from '../../../scripts/checked/results.ts';
import { isAvailable, native } from '../../../src/capi/binder.ts';
import { intercept } from '../../../src/capi/dispatch.ts';
import * as C from '../../../src/capi/index.ts';
import type { PyObjectPointer } from '../../../src/capi/pointers.ts';
import { functionInfo } from '../../../src/capi/table.ts';
import type { ErrorRule } from '../../../src/capi/table-types.ts';
import * as checked from '../../../src/entries/checked.ts';
import * as classes from '../../../src/types/public.ts';
import { PyObject, PythonError, scope } from '../../../src/types/public.ts';
import { readText } from '../../../src/types/values/text.ts';
import {
  after,
  before,
  drift,
  evaluate,
  inSurroundings,
  itemsOf,
  minor,
  newFrom,
  plain,
  sample,
  type Subject,
  subjectFor,
} from './bench.ts';
import type { SweepReport } from './reports.ts';

const [pattern = '', mode] = process.argv.slice(2);
const MIXTURES = Number(process.env.SWEEP_MIXTURES ?? 30);
const report: SweepReport = { functions: 0, calls: 0, refused: 0, problems: [] };
const problems = new Set<string>();
const promisedTypes = readNotation(resultTypes);
Error.stackTraceLimit = 0;

type Stranger = readonly [label: string, make: () => unknown];

const values = (...each: unknown[]): Stranger[] =>
  each.map((value) => [`${typeof value} ${String(value)}`, () => value]);

function disposed(): PyObject {
  const wrapper = PyObject.fromNew(C.PyList_New(0));
  wrapper.dispose();
  return wrapper;
}

const labels = itemsOf(evaluate('list(STRANGERS)')).map(readText);
const OBJECTS = itemsOf(evaluate('list(STRANGERS.values())')).map((factory, index): Stranger => [
  labels[index],
  () => PyObject.fromNew(newFrom(factory)),
]);
const ANYWHERE: Stranger[] = [
  ['disposed', disposed],
  ['array of disposed', () => [disposed()]],
  ...values(null, undefined, 8n, 0.5, 'text', true, {}, Symbol(), () => {}),
];
const INTEGERS = values(
  -2,
  -1,
  0,
  1,
  2,
  3,
  7,
  1000,
  NaN,
  2n ** 62n,
  2n ** 63n - 1n,
  -(2n ** 63n),
  2n ** 64n,
);
const INT_LIMITS = values(2 ** 31 - 1, -(2 ** 31));
const TEXTS = values(
  '',
  'é😀',
  'a\0b',
  '\ud800',
  '%s%n%U',
  'O&N(s#',
  new Uint8Array(0),
  new Uint8Array(9).fill(255),
);
const ARRAYS = values([], [undefined], ['', ''], [1, 2, 3, 4]);

/** As in Python, these would take all memory, or close the sweep's own file. */
const SPARED =
  /^PyNumber_(InPlace)?(Power 1 huge int|(Power|Multiply) 1 (negative )?int$)|^PyFile_FromFd (3 number 2147483647|7 )/;

function strangersFor({ steps }: Subject, position: number): Stranger[] {
  const step = steps.at(position);
  switch (step?.role) {
    case 'object':
      return [...ANYWHERE, ...OBJECTS];
    case 'integer':
    case 'size':
      return [
        ...ANYWHERE,
        OBJECTS[0],
        ...INTEGERS,
        ...(step.parameter.type === 'int' ? INT_LIMITS : []),
      ];
    case 'double':
      return [...ANYWHERE, ...values(NaN, Infinity, -0)];
    default:
      return [...ANYWHERE, OBJECTS[0], ...TEXTS, ...ARRAYS, ...(step ? [] : INTEGERS)];
  }
}

/** Whether a result says that the indicator is set. Undefined where it leaves that open. */
function saysRaised(rule: ErrorRule, result: unknown): boolean | undefined {
  const minusOnes = [-1, 2 ** 32 - 1, 2n ** 64n - 1n];
  return {
    never: false,
    always: true,
    null: result === null,
    'null-if-set': result === null ? undefined : false,
    negative: typeof result === 'number' && result < 0,
    'minus-one-if-set': minusOnes.includes(result as number) ? undefined : false,
    zero: result === 0,
    nonzero: result !== 0,
    indicator: undefined,
    status: undefined,
  }[rule];
}

/** CPython returns a result with an error set here. The checked function throws all the same. */
const CPYTHON_SLIPS = /^PyObject_GetIter released view/;

let reachedC = 0;
let current = { name: '', label: '' };

// Every call that reaches C is also a test of the table's error rule.
intercept((info, call) => (...raw) => {
  if (info.name !== current.name || native('PyErr_Occurred')() !== null) return call(...raw);
  const result: unknown = call(...raw);
  const raised = native('PyErr_Occurred')() !== null;
  if (
    saysRaised(info.error, result) === !raised &&
    !CPYTHON_SLIPS.test(`${info.name} ${current.label}`)
  ) {
    problems.add(
      `${info.name} broke the rule "${info.error}": ${raised ? 'an' : 'no'} error with ${current.label}`,
    );
  }
  return result;
});

function inspect(name: string, result: unknown, given: readonly unknown[]): void {
  const wrappers = [result, given].flat().filter((each) => each instanceof PyObject);
  const pointers = wrappers.filter((each) => !each.disposed).map((each) => each.pointer);
  if (!/_Check/.test(name))
    C.Py_XDECREF(C.PyObject_Vectorcall(sample('exercise'), pointers, pointers.length, null));
  const { words = [] } = promisedTypes.get(name) ?? {};
  const promised = Reflect.get(
    classes,
    words.find((word) => word.startsWith('Py')) ?? 'PyObject',
  ) as never;
  const first: unknown = Array.isArray(result) ? result[0] : result;
  if (
    first instanceof PyObject
      ? !(first instanceof promised)
      : first === null && words.includes('present')
  ) {
    problems.add(`${name} returned another type than it promises, with ${current.label}`);
  }
}

type Replacement = readonly [position: number, stranger: Stranger];

/** Makes one call, with some arguments replaced. Returns what it threw, as text. */
function attempt(subject: Subject, ...replacements: Replacement[]): string | undefined {
  const { name, steps } = subject;
  const label = replacements.map(([position, [what]]) => `${what} at ${position}`).join(' and ');
  current = { name, label };
  if (process.env.SWEEP_VERBOSE) writeSync(2, `${current.label}\n`);
  report.calls++;
  return scope(() => {
    const owners = subject.newArguments().map((pointer) => PyObject.fromNew(pointer));
    const given = owners.map((owner, at) =>
      steps[at]?.role === 'object'
        ? owner
        : plain(owner.pointer, (each) => PyObject.fromBorrowed(each)),
    );
    for (const [position, [, make]] of replacements) given[position] = make();
    const [first] = given;
    before(
      subject,
      owners.map(({ pointer }) => pointer),
    );
    const hadError = C.PyErr_Occurred() !== null;
    try {
      const result: unknown = Reflect.apply(Reflect.get(checked, name), undefined, given);
      if (label.includes('disposed')) problems.add(`${name} accepted ${current.label}`);
      if (!hadError && C.PyErr_Occurred()) problems.add(`${name} left an error pending`);
      C.PyErr_Clear();
      reachedC++;
      inspect(name, result, given);
      return undefined;
    } catch (error) {
      report.refused++;
      if (!hadError && C.PyErr_Occurred()) problems.add(`${name} threw and left an error pending`);
      C.PyErr_Clear();
      if (error instanceof PythonError) {
        reachedC++;
        // This skips the formatting of a traceback that `error.dispose()` does.
        PyObject.prototype.dispose.call(error.exception);
      } else if (
        !/^\w+[: ]|^This |^The /.test((error as Error).message) ||
        /^Cannot|without setting/.test((error as Error).message)
      ) {
        problems.add(`${name} threw an unclear error: ${String(error)}`);
      }
      return label === '' ? String(error) : '';
    } finally {
      after(subject, first instanceof PyObject && !first.disposed ? first.pointer : undefined);
      if (first !== owners[0]) after(subject, owners[0]?.pointer as PyObjectPointer | undefined);
    }
  });
}

function sweep(subject: Subject): void {
  const { name, plan } = subject;
  const thrown = attempt(subject);
  const mustThrow =
    plan.info.error === 'always' || /^PyErr_(Restore|SetRaisedException)$/.test(name);
  if (mustThrow ? !thrown?.startsWith('PythonError') : thrown !== undefined) {
    problems.add(`${name} with valid arguments: ${thrown ?? 'did not throw'}`);
  }
  const valid = subject.newArguments();
  valid.forEach((pointer) => C.Py_DECREF(pointer));
  const choices = valid.map((_, position) =>
    strangersFor(subject, position)
      .filter(([what]) => !SPARED.test(`${name} ${position} ${what}`))
      .map((stranger): Replacement => [position, stranger]),
  );
  // What never reaches C alone would only hide the rest of a mixture.
  const admitted = choices.map((each) =>
    each.filter((replacement) => {
      const before = reachedC;
      attempt(subject, replacement);
      return reachedC > before;
    }),
  );
  if (valid.length < 2) return;
  let seed = 1;
  const below = (limit: number): number => (seed = (seed * 48271) % 0x7fffffff) % limit;
  for (let round = 0; round < MIXTURES; round++) {
    const mixture = admitted.filter((each) => each.length > 0 && below(4) > 0);
    attempt(subject, ...mixture.map((each) => each[below(each.length)]));
  }
}

for (const name of Object.keys(checked).filter(
  (each) => new RegExp(pattern).test(each) && isAvailable(each),
)) {
  writeSync(2, `${name}\n`);
  const subject = subjectFor(functionInfo(name, minor)!);
  report.functions++;
  if (mode === 'counts') {
    const moved = drift(() => inSurroundings(subject, () => sweep(subject)));
    if (moved !== 0) problems.add(`${name} moved the total count by ${moved}`);
  } else {
    inSurroundings(subject, () => sweep(subject));
    C.Py_DECREF(newFrom(sample('reset')));
  }
}
console.log(JSON.stringify({ ...report, problems: [...problems] }));
