/** What the sweep and the experiment share: the samples, and valid arguments for each function. */
import { notesOf } from '../../../scripts/checked/notes.ts';
import { Py_NewRef } from '../../../src/capi/backports/index.ts';
import * as C from '../../../src/capi/index.ts';
import type { PyObjectPointer } from '../../../src/capi/pointers.ts';
import type { FunctionInfo } from '../../../src/capi/table-types.ts';
import { type Plan, planOf, type Step, takesArgument } from '../../../src/checked/plan.ts';
import '../../../src/entries/checked.ts';
import { library } from '../../../src/loader/library.ts';
import { readBytes } from '../../../src/loader/memory.ts';
import { ensurePython } from '../../../src/runtime/gil.ts';
import { helperModule } from '../../../src/types/calls/helper-module.ts';
import { readInteger } from '../../../src/types/values/integer.ts';
import { required } from '../../../src/types/errors/results.ts';
import { readText } from '../../../src/types/values/text.ts';
import { withNew } from '../../../src/types/values/values.ts';
import source from './samples.py';
import { validCalls, validRawCalls } from './valid-calls.ts';

ensurePython();
export const { minor, debug } = library();
export const sample = helperModule('samples', source);
const globals = C.PyFunction_GetGlobals(sample('reset'))!;

export function evaluate(expression: string): PyObjectPointer {
  return required(C.PyRun_String(expression, C.Py_eval_input, globals, globals));
}

export function newFrom(factory: PyObjectPointer): PyObjectPointer {
  return required(C.PyObject_CallNoArgs(factory));
}

/** Adds to the samples what only C can make. */
function completeSamples(): void {
  const define = (name: string, value: PyObjectPointer): number =>
    C.PyDict_SetItemString(globals, name, value);
  const math = evaluate('math');
  const spec = C.allocStruct('PyType_Spec', {
    name: 'sample.Made',
    slots: C.allocArray('PyType_Slot', 0),
  });
  const addresses = {
    spec,
    thread: C.PyThreadState_Get(),
    interpreter: C.PyInterpreterState_Get(),
    module: C.PyModule_GetDef(math),
    method: C.readField('PyCFunctionObject', evaluate('len') as never, 'm_ml'),
    getset: C.readField(
      'PyGetSetDescrObject',
      evaluate('vars(type)["__name__"]') as never,
      'd_getset',
    ),
    member: C.readField('PyMemberDescrObject', evaluate('slice.stop') as never, 'd_member'),
  };
  define(
    'addresses',
    evaluate(
      `dict(${Object.entries(addresses)
        .map((pair) => pair.join('='))
        .join()})`,
    ),
  );
  define('MODULE_TYPE', required(C.PyType_FromModuleAndSpec(math, spec, null)));
  define('instance_method', C.PyInstanceMethod_Type);
  if (minor < 12) return;
  // Any C function that returns no negative number will do for a watcher.
  const callback = library().symbol('Py_IsInitialized') as never;
  define(
    'watchers',
    evaluate(`${C.PyDict_AddWatcher(callback)}, ${C.PyType_AddWatcher(callback)}`),
  );
}
completeSamples();

const TEXT_BY_NAME: Readonly<Record<string, string>> = { encoding: 'utf-8', errors: 'strict' };

function usualExpression({ role, kinds, ranges, parameter }: Step): string {
  if (role === 'object') return `a('${kinds[0] ?? 'any'}')`;
  if (role === 'integer')
    return String(Math.min(Math.max(1, ranges[0]?.[0] ?? 1), ranges[0]?.[1] ?? 1e9));
  if (role === 'text') return `'${TEXT_BY_NAME[parameter.name] ?? 'name'}'`;
  const others = {
    double: '1e9',
    complex: '1j',
    data: `'abcd'`,
    size: '4',
    address: '1 << 60',
    null: 'None',
  };
  return others[role as 'double'];
}

export interface Subject {
  readonly name: string;
  readonly plan: Plan;
  /** The steps that take an argument. */
  readonly steps: readonly Step[];
  /** New references to new arguments. Nothing else refers to them. */
  newArguments(): PyObjectPointer[];
}

export function subjectFor(info: FunctionInfo, stated?: string): Subject {
  const { name } = info;
  const plan = planOf(info, notesOf(name));
  const steps = plan.steps.filter(takesArgument);
  const expressions =
    stated ?? validCalls.get(name) ?? validRawCalls.get(name) ?? steps.map(usualExpression).join();
  const factory = evaluate(`lambda: [${expressions}]`);
  return {
    name,
    plan,
    steps,
    newArguments: () =>
      withNew(newFrom(factory), (list) => itemsOf(list).map((item) => Py_NewRef(item)!)),
  };
}

export function itemsOf(list: PyObjectPointer): PyObjectPointer[] {
  return Array.from({ length: C.PyList_Size(list) }, (_, index) => C.PyList_GetItem(list, index)!);
}

/** The JavaScript form of an argument that is not passed as an object. `other` converts the rest. */
export function plain(
  value: PyObjectPointer,
  other: (object: PyObjectPointer) => unknown,
): unknown {
  if (value === C.Py_None) return null;
  if (C.PyLong_CheckExact(value)) return readInteger(value);
  if (C.PyFloat_CheckExact(value)) return C.PyFloat_AsDouble(value);
  if (C.PyComplex_CheckExact(value)) return C.PyComplex_AsCComplex(value);
  if (C.PyUnicode_CheckExact(value)) return readText(value);
  if (C.PyBytes_CheckExact(value))
    return readBytes(C.PyBytes_AsString(value)!, C.PyBytes_Size(value));
  return C.PyList_CheckExact(value)
    ? itemsOf(value).map((item) => plain(item, other))
    : other(value);
}

/** Sets up what a valid call needs besides its arguments. */
export function before({ name, plan }: Subject, [first]: readonly PyObjectPointer[]): void {
  if (name === 'PyContext_Exit') C.PyContext_Enter(first);
  if (name === 'PyCodec_Unregister') C.PyCodec_Register(first);
  if (/^PyErr_Get(ExcInfo|Handled)/.test(name)) {
    const error = newFrom(sample('raised'));
    C.PyErr_SetExcInfo(C.PyObject_Type(error), error, C.PyException_GetTraceback(error));
  }
  if (
    plan.words.has('needs-error') ||
    /^PyErr_(Fetch|GetRaisedException|Occurred|Clear)$/.test(name)
  ) {
    C.PyObject_CallNoArgs(failing);
  }
}

const failing = evaluate(`lambda: (_ for _ in ()).throw(Failure(text()))`);

/** Undoes what a call leaves in the thread's state. */
export function after({ name }: Subject, first: PyObjectPointer | undefined): void {
  C.PyErr_Clear();
  if (first !== undefined) {
    if (name === 'PyContext_Enter' || name === 'PyContext_Exit') C.PyContext_Exit(first);
    if (/^PyCodec_(Unr|R)egister$/.test(name) && minor >= 10) C.PyCodec_Unregister(first);
  }
  if (name === 'Py_ReprEnter') C.PyDict_DelItemString(C.PyThreadState_GetDict()!, 'Py_Repr');
  if (/^PyErr_[GS]et(ExcInfo|Handled)/.test(name)) C.PyErr_SetExcInfo(null, null, null);
  C.PyErr_Clear();
}

let inner: () => void;
const callback = C.PyCFunction_New(
  C.allocStruct('PyMethodDef', {
    ml_name: 'callback',
    ml_flags: C.METH_NOARGS,
    ml_meth: C.functionPointer('PyCFunction', () => (inner(), C.Py_RETURN_NONE())),
  }),
  null,
)!;
const caller = evaluate('lambda callback: callback()');

/** Runs `work`, and for the functions that look at the running frame, under a Python function. */
export function inSurroundings({ name }: Subject, work: () => void): void {
  if (!/^PyEval_Get|GetFrame$/.test(name)) return work();
  inner = work;
  C.Py_DECREF(required(C.PyObject_CallOneArg(caller, callback)));
}

/** How far one run of `work` moves a debug build's total count, once caches have filled. */
export function drift(work: () => void): number {
  const total = (): number => withNew(newFrom(sample('total')), C.PyLong_AsSsize_t) as number;
  let [previous, moved] = [total(), 0];
  for (let attempt = 0; attempt < 4; attempt++) {
    work();
    const now = total();
    [previous, moved] = [now, now - previous];
    if (moved === 0) break;
  }
  return moved;
}
