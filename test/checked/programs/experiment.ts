/**
 * Tests the table's ownership on a debug build. Each raw function is called with new arguments by a
 * caller that believes its row: it gives up what the row says is stolen and releases what the row
 * says is new. If the row is right, the interpreter's total count ends where it began.
 */
import { writeSync } from 'node:fs';
import { isAvailable } from '../../../src/capi/binder.ts';
import { functionsBySlot } from '../../../src/capi/generated/by-slot.ts';
import * as C from '../../../src/capi/index.ts';
import { characterOf } from '../../../src/capi/passing.ts';
import type { PyObjectPointer } from '../../../src/capi/pointers.ts';
import { functionInfo, functionNames, slotOf } from '../../../src/capi/table.ts';
import type { FunctionInfo } from '../../../src/capi/table-types.ts';
import { type Step, takesArgument } from '../../../src/checked/plan.ts';
import * as checked from '../../../src/entries/checked.ts';
import {
  after,
  before,
  drift,
  inSurroundings,
  minor,
  plain,
  type Subject,
  subjectFor,
} from './bench.ts';
import type { ExperimentReport } from './reports.ts';
import { failingCalls, validRawCalls } from './valid-calls.ts';

type Ref = PyObjectPointer;

const functions = functionsBySlot() as ((...values: unknown[]) => unknown)[];

/** These store over an item without releasing it, which is then for the caller to do. */
function overwritten(name: string, [container, index]: unknown[]): Ref | null {
  if (name === 'PyCell_SET') return C.PyCell_GET(container as Ref);
  if (!/_SET_ITEM$|^PyStructSequence_SetItem$/.test(name)) return null;
  return C.PySequence_Fast_GET_ITEM(container as Ref, index as number);
}

function rawArgument({ role, parameter }: Step, value: Ref | undefined): unknown {
  if (value === undefined) return null;
  if (role === 'object') return value === C.Py_Ellipsis ? null : value;
  const converted = plain(value, (object) => object);
  // `PyUnicode_DecodeLocaleAndSize` wants a NUL after the data.
  if (role === 'data' && characterOf(parameter.type) !== 'wchar_t')
    return Buffer.from(`${converted as string}\0`);
  const isPointer = parameter.type.endsWith('*') && !parameter.output;
  return isPointer && typeof converted === 'number' ? BigInt(converted) : converted;
}

/** The arguments after the fixed ones. The format of a `PyArg_*` function needs targets instead. */
function furtherArguments(
  { name, plan, steps }: Subject,
  owned: Ref[],
  fixed: unknown[],
): unknown[] {
  const values = owned
    .slice(steps.length)
    .map((value) =>
      C.PyUnicode_Check(value) && !C.PyUnicode_CheckExact(value)
        ? value
        : plain(value, (object) => object),
    );
  if (plan.rest !== 'parse' && plan.rest !== 'unpack') return values;
  const format =
    plan.rest === 'unpack'
      ? 'O'.repeat(fixed[3] as number)
      : (fixed.find((each) => typeof each === 'string') as string);
  const targets = [...format.replace('|', '').replace('O!', '!O')].map((unit) =>
    unit === '!' ? values[0] : [null],
  );
  return name.includes('Va') ? [targets] : targets;
}

interface Observation {
  failed: boolean;
  /** The objects that the call gave, and how many of them could show a wrong count. */
  objects: number;
  mortal: number;
}

function callOnce(subject: Subject, info: FunctionInfo): Observation {
  const { name, plan } = subject;
  const owned = subject.newArguments();
  const toRelease = [...owned];
  const keptOnFailure: Ref[] = [];
  let used = 0;
  const raw = plan.steps.map((step, position) => {
    if (!takesArgument(step))
      return step.role === 'unused' && !step.parameter.output ? null : [null];
    const { steals, output, receives } = info.parameters[position];
    if (steals === 'on-success') keptOnFailure.push(owned[used]);
    // The caller's only reference is handed over, as the functions that resize require.
    if (steals ?? receives) toRelease.splice(toRelease.indexOf(owned[used]), 1);
    const value = rawArgument(step, owned[used++]);
    return output ? [value] : value;
  });
  if (plan.rest) raw.push(...furtherArguments(subject, owned, raw));
  const old = overwritten(name, raw);
  before(subject, owned);
  const hadError = C.PyErr_Occurred() !== null;
  const result = functions[slotOf(name)!](...raw);
  const failed = !hadError && C.PyErr_Occurred() !== null;
  if (failed) toRelease.push(...keptOnFailure);

  const given: [pointer: Ref | null, ownership: string][] = [];
  if (info.returns) given.push([result as Ref | null, info.returns]);
  info.parameters.forEach(({ receives }, position) => {
    if (receives) given.push([(raw[position] as (Ref | null)[])[0], receives]);
  });
  const mortal = given.filter(
    ([each]) => each !== null && Number(C.Py_REFCNT(each)) < 2 ** 30,
  ).length;
  after(subject, toRelease[0]);
  if (/^PyUnicode_As(UCS4Copy|WideCharString)$/.test(name)) C.PyMem_Free(result as never);
  if (name === 'PyUnicode_New') C.PyUnicode_Fill(result as Ref, 0, 9, 65);
  for (const [pointer, ownership] of given) if (ownership === 'new') C.Py_XDECREF(pointer);
  for (const pointer of [old, ...toRelease]) C.Py_XDECREF(pointer);
  return {
    failed,
    objects: info.returns === 'null' || name === 'Py_CLEAR' ? 0 : given.length,
    mortal,
  };
}

const report: ExperimentReport = { agreed: [], unobserved: [], disagreed: [], controls: {} };
const pattern = new RegExp(process.argv[2] ?? '');

for (const name of functionNames()) {
  if (!(name in checked || validRawCalls.has(name)) || !isAvailable(name) || !pattern.test(name))
    continue;
  // It fails an assertion of CPython's own.
  if (name === 'PyThread_GetInfo' && minor >= 15) continue;
  writeSync(2, `${name}\n`);
  const info = functionInfo(name, minor)!;
  const subject = subjectFor(info);
  let seen!: Observation;
  const moved = drift(() => inSurroundings(subject, () => (seen = callOnce(subject, info))));
  const { failed, objects, mortal } = seen;
  const raises = info.error === 'always' || /^PyErr_(Restore|SetRaisedException)$/.test(name);
  if (failed !== raises) report.disagreed.push(`${name} ${failed ? 'failed' : 'did not raise'}`);
  else if (moved !== 0) report.disagreed.push(`${name} moved the total count by ${moved}`);
  else report.agreed.push(name);
  if (mortal < objects) report.unobserved.push(name);
}

for (const [name, expressions] of failingCalls) {
  if (!isAvailable(name)) continue;
  const info = functionInfo(name, minor)!;
  const subject = subjectFor(info, expressions);
  const moved = drift(() => callOnce(subject, info));
  if (!callOnce(subject, info).failed) report.disagreed.push(`${name} did not fail`);
  if (moved !== 0) report.disagreed.push(`${name} failed and moved the total count by ${moved}`);
}

/** Only mistakes that leak are tried: the opposite ones would free what is in use. */
function control(name: string, spoil: (info: FunctionInfo) => FunctionInfo): void {
  const info = functionInfo(name, minor)!;
  const subject = subjectFor(info);
  report.controls[name] = drift(() => callOnce(subject, spoil(info)));
}

const withParameter =
  (position: number, change: object) =>
  (info: FunctionInfo): FunctionInfo => ({
    ...info,
    parameters: info.parameters.map((each, at) =>
      at === position ? { ...each, ...change } : each,
    ),
  });

control('PyCell_Get', (info) => ({ ...info, returns: 'borrowed' }));
control('PyList_Append', withParameter(1, { steals: 'always' }));
control('PyContextVar_Get', withParameter(2, { receives: 'borrowed' }));
console.log(JSON.stringify(report));
