/** For each macro, something to do with it that gives a result which can be compared. */
import * as C from 'cpython-ffi/capi';
import type { Pointer, PyObjectPointer } from 'cpython-ffi/capi';
import type { Slot } from '../../../src/capi/dispatch.ts';
import { python } from '../../support/index.ts';
import { evaluate, execute, held, outcome, repr, show, takeError } from './raw-python.ts';

export interface Materials {
  readonly globals: PyObjectPointer;
  readonly samples: readonly PyObjectPointer[];
}

type Experiment = (macro: Slot, materials: Materials, name: string) => unknown[];

/** Applies a macro to every sample of a kind. An error counts as part of the result. */
function over(check: (op: PyObjectPointer) => unknown, ...rest: unknown[]): Experiment {
  return (macro, { samples }) =>
    samples.filter(check).map((op) => [macro(op, ...rest), takeError()]);
}

/** Applies a macro that returns a new reference to each list of arguments. Strings are Python. */
function making(...lists: unknown[][]): Experiment {
  return (macro, { globals }) =>
    lists.map((list) =>
      outcome(
        macro(...list.map((each) => (typeof each === 'string' ? evaluate(each, globals) : each))),
      ),
    );
}

const on =
  (...lists: unknown[][]): Experiment =>
  (macro) =>
    lists.map((list) => macro(...list));
const each = (values: readonly unknown[]): Experiment => on(...values.map((value) => [value]));
const any = (): boolean => true;
const range = (from: number, to: number): number[] =>
  Array.from({ length: to - from }, (_, at) => from + at);
const isFast = (op: PyObjectPointer): number => C.PyList_Check(op) || C.PyTuple_Check(op);
const filled = (check: (op: PyObjectPointer) => number) => (op: PyObjectPointer) =>
  check(op) && Number(C.PyObject_Length(op)) > 1;
const isDescriptor = (op: PyObjectPointer): boolean =>
  /_descriptor$/.test(C.readField('PyTypeObject', C.Py_TYPE(op), 'tp_name')!);
const headOf = (op: PyObjectPointer): string =>
  C.readBytes(op, C.offsetof('PyObject', 'ob_type')).toString('hex');
const total = (): number =>
  python.debug ? Number(outcome(C.PyObject_CallNoArgs(C.PySys_GetObject('gettotalrefcount')!))) : 0;

/** What one call does to the bytes of a count, and on a debug build, to the total. */
function counting(undo: (op: PyObjectPointer) => void): Experiment {
  return (macro) =>
    [held(C.PyList_New(0)), C.Py_None, C.PyLong_Type].map((op) => {
      C.Py_IncRef(op);
      const [count, sum] = [Number(C.Py_REFCNT(op)), total()];
      macro(op);
      const seen = [Number(C.Py_REFCNT(op)) - count, total() - sum, headOf(op).slice(-8)];
      undo(op);
      C.Py_DecRef(op);
      return seen;
    });
}

const replacing: Experiment = (macro, _, name) => {
  const [old, value] = [held(C.PyList_New(0)), held(C.PyList_New(0))];
  const place = C.allocArray('PyObject *', [old]);
  C.Py_INCREF(old);
  macro(place, ...(name === 'Py_CLEAR' ? [] : [value]));
  const seen = [C.readValue('PyObject *', place) === value, C.Py_REFCNT(old), C.Py_REFCNT(value)];
  C.freeMemory(place);
  return seen;
};

const settingItem: Experiment = (macro, _, name) => {
  const op = held(name.includes('List') ? C.PyList_New(2) : C.PyTuple_New(2));
  const items = [C.PyFloat_FromDouble(1)!, C.PyFloat_FromDouble(2)!];
  items.forEach((item, index) => macro(op, index, item));
  return [repr(op), items.map(C.Py_REFCNT)];
};

/** Allocates a tuple or a float by hand, and frees it as its type would. */
const allocating: Experiment = (macro, _, name) => {
  const isVariable = /var$|Resize/i.test(name);
  const globals = execute('class Sub(tuple): __slots__ = ()\nclass Empty: __slots__ = ("a",)');
  const type = name.includes('GC')
    ? evaluate(isVariable ? 'Sub' : 'Empty', globals)
    : isVariable
      ? C.PyBytes_Type
      : C.PyComplex_Type;
  const first = name.includes('INIT')
    ? [C.PyObject_Malloc(99), type]
    : [name.includes('Resize') ? C.PyObject_GC_NewVar(type, 1) : type];
  const op: PyObjectPointer = macro(...first, ...(isVariable ? [3] : []));
  const seen = [C.Py_REFCNT(op), repr(C.Py_TYPE(op)), isVariable && C.Py_SIZE(op)];
  if (name.includes('GC')) {
    C.PyObject_GC_Del(op);
    C.Py_DECREF(type);
  } else C.PyObject_Free(op);
  return seen;
};

const memory: Experiment = (macro, _, name) => {
  const [allocate, free] = name.startsWith('PyMem')
    ? [C.PyMem_Malloc, C.PyMem_Free]
    : [C.PyObject_Malloc, C.PyObject_Free];
  const blocks = (): number =>
    Number(outcome(C.PyObject_CallNoArgs(C.PySys_GetObject('getallocatedblocks')!)));
  const before = blocks();
  if (/DEL|FREE/i.test(name)) return [macro(allocate(8)), blocks() - before];
  const old = /REALLOC|RESIZE/i.test(name) ? [allocate(8)] : [];
  const block: Pointer = macro(...old, ...(/ALLOC/.test(name) ? [80] : ['double', 10]));
  C.writeValue('double', block, 9, 1.5);
  const seen = [blocks() - before, name === 'PyMem_New' && macro('double', 2n ** 62n)];
  free(block);
  return seen;
};

const deleting: Experiment = (macro, _, name) => {
  const globals = execute('class Holder: key = 1\nmapping = {"key": 1}');
  const op = evaluate(name.includes('Attr') ? 'Holder' : 'mapping', globals);
  const key = name.endsWith('String') ? 'key' : evaluate('"key"');
  return [macro(op, key), macro(op, key), takeError()];
};

const vectorcall: Experiment = (macro, { globals }) => {
  const args = C.allocArray('PyObject *', [null, evaluate('1'), evaluate('2')]);
  const first = (args + 8n) as Pointer;
  const seen = ['plain', 'plain.method', 'dict', 'None'].flatMap((callable) => [
    outcome(
      macro(
        evaluate(callable, globals),
        first,
        2n | BigInt(C.PY_VECTORCALL_ARGUMENTS_OFFSET),
        null,
      ),
    ),
    outcome(macro(evaluate(callable, globals), first, 0, evaluate('("a", "b")'))),
  ]);
  C.freeMemory(args);
  return seen;
};

const moduleFromDefinition: Experiment = (macro, _, name) => {
  const definition = C.allocStruct('PyModuleDef', {
    m_base: C.PyModuleDef_HEAD_INIT,
    m_name: 'made',
  });
  const spec = evaluate(
    '__import__("importlib.machinery").machinery.ModuleSpec("specified", None)',
  );
  return [outcome(macro(definition, ...(name.endsWith('Spec') ? [spec] : [])))];
};

/** Fires an event while tool 3 listens, and while nothing does. */
const firing: Experiment = (macro, _, name) => {
  const event = name
    .slice(17, -5)
    .replace(/(?<=.)[A-Z]/g, '_$&')
    .toUpperCase();
  const globals = execute(`
    import sys, math
    seen, m, code = [], sys.monitoring, compile("0", "sample", "eval")
    def listen(on):
        m.register_callback(3, m.events.${event}, (lambda code, *rest: seen.append(rest)) if on else None)`);
  const state = C.allocStruct('PyMonitoringState');
  const number = evaluate('7');
  const rest = /Line/.test(name)
    ? [9]
    : /Call/.test(name)
      ? [number, number]
      : /Return|Yield|Stop|Jump|Branch/.test(name)
        ? [number]
        : [];
  evaluate('listen(True)', globals);
  const results = [0, 1 << 3].map((active) => {
    C.writeField('PyMonitoringState', state, 'active', active);
    if (/Throw|aise|Handled|Unwind/.test(name)) C.PyErr_SetString(C.PyExc_KeyError, 'sample');
    const code = C.PyDict_GetItemString(globals, 'code');
    return [macro(state, code, 4, ...rest), takeError()];
  });
  evaluate('listen(False)', globals);
  C.freeMemory(state);
  return [...results, show('seen', globals)];
};

const visiting: Experiment = (macro) => {
  const visit = C.functionPointer('visitproc', (op, data) => (op === C.Py_None ? Number(data) : 0));
  const seen = [null, C.Py_None, C.Py_True].map((op) => macro(op, visit, 5n));
  C.freeFunctionPointer(visit);
  return seen;
};

const CHARACTERS = [
  ...range(0, 0x250),
  0x660,
  0x2028,
  0x2160,
  0x3000,
  0x4e09,
  0xd800,
  0xdbff,
  0xdc00,
  0xdfff,
  0xe000,
  0x1d7ce,
  0x10ffff,
];
const TEXT = Buffer.from('0102030405060000', 'hex');

/** The first entry that matches a name applies. */
export const experiments: [RegExp, Experiment][] = [
  [/_Check|^Py_TYPE$|^PyDescr_IsData$|^PyVectorcall_Function$/, over(any)],
  [
    /^Py_REFCNT$/,
    (macro) => [
      macro(held(C.PyList_New(0))),
      macro(C.Py_Ellipsis) > 2 ** 30 && macro(C.Py_Ellipsis),
    ],
  ],
  [/^Py_X?INCREF$/, counting(C.Py_DecRef)],
  [/^Py_X?DECREF$/, counting(C.Py_IncRef)],
  [/^Py_(CLEAR|X?SETREF)$/, replacing],
  [
    /^Py_SET_/,
    (macro, _, name) =>
      [1, -1].map((count) => {
        const op = C.allocStruct('PyVarObject', { ob_base: { ob_type: C.PyTuple_Type } });
        C.writeValue('int', C.fieldAddress('PyObject', op, 'ob_refcnt'), 0, count);
        macro(op, name.endsWith('TYPE') ? C.PyList_Type : 77);
        const seen = C.readBytes(op, C.sizeof('PyVarObject'));
        C.freeMemory(op);
        return seen;
      }),
  ],
  [
    /^Py_IS_TYPE$|^PyObject_TypeCheck$/,
    (macro, { samples }) =>
      samples.flatMap((op) =>
        [C.PyLong_Type, C.PyBaseObject_Type, C.PyExc_Exception].map((type) => macro(op, type)),
      ),
  ],
  [
    /^PyType_(HasFeature|FastSubclass)$/,
    (macro, { samples }) =>
      samples.flatMap((op) => range(0, 32).map((bit) => macro(C.Py_TYPE(op), 2 ** bit))),
  ],
  [/^PyType_/, (macro, { samples }) => samples.map((op) => macro(C.Py_TYPE(op)))],
  [/^Py_VISIT$/, visiting],
  [
    /^Py_RETURN_RICHCOMPARE$/,
    making(
      ...range(0, 6).flatMap((op) => [
        [1, 2, op],
        [2, 2, op],
        [3, 2, op],
        [NaN, 2, op],
      ]),
    ),
  ],
  [/^Py_RETURN_INF$/, making([1], [-2], [0], [-0])],
  [/^Py_RETURN_/, making([])],
  [/^PyExceptionInstance_Class$/, over(C.PyExceptionInstance_Check)],
  [/^PyDescr_/, over(isDescriptor)],

  [/^PyObject_CallOneArg$/, making(['plain', '1'], ['len', '"ab"'], ['len', '1'])],
  [/^PyObject_CallMethodNoArgs$/, making(['plain', '"method"'], ['plain', '"absent"'])],
  [/^PyObject_CallMethodOneArg$/, making(['plain', '"method"', '1'], ['[]', '"index"', '1'])],
  [/^_?PyObject_Vectorcall$/, vectorcall],
  [/^PyVectorcall_NARGS$/, each([0, 3, 2n ** 63n + 5n])],
  [
    /^PyCFunction_New$/,
    (macro) => [outcome(macro(C.readField('PyCFunctionObject', evaluate('len'), 'm_ml'), null))],
  ],
  [/_Del(Attr|Item)/, deleting],
  [
    /^PyErr_Warn$/,
    (macro) => {
      const globals = execute(
        'import warnings\nguard = warnings.catch_warnings()\nguard.__enter__()\nwarnings.simplefilter("error")',
      );
      return [
        macro(C.PyExc_UserWarning, 'careful'),
        takeError(),
        show('guard.__exit__()', globals),
      ];
    },
  ],
  [/^PyObject_(GC_|New|NEW|INIT)/, allocating],
  [/^Py(Object|Mem)_/, memory],
  [/^Py_MEMCPY$/, (macro) => [Buffer.alloc(4)].map((to) => (macro(to, TEXT, 3), to))],
  [/^PyModule_/, moduleFromDefinition],
  [
    /^PyImport_/,
    (macro) => ['os.path', 'no such module'].map((name) => outcome(macro(name, null, null, null))),
  ],
  [
    /^Py_CompileString/,
    (macro) =>
      ['1', '1 +'].map((code) =>
        outcome(macro(code, 'file', C.Py_eval_input, null)).replace(/0x\w+/, ''),
      ),
  ],
  [/^PyMonitoring_/, firing],
  [/^PY_MONITORING_/, each(range(0, 20))],
  [
    /^Py_IS_(FINITE|INFINITY|NAN)$/,
    (macro) => [0, Infinity, -Infinity, NaN].map((x) => macro(x) !== 0),
  ],
  [/^Py_GETENV$/, each(['PATH', 'NO SUCH VARIABLE'])],
  [/^PyOS_stricmp$/, on(['abc', 'ABC'], ['abc', 'ABD'])],
  [/^PyOS_strnicmp$/, on(['abc', 'ABD', 2], ['abc', 'ABD', 3])],

  [/_SET_ITEM$/, settingItem],
  [/^PyList_GET_ITEM$/, over(filled(C.PyList_Check), 1)],
  [/^Py(Tuple|StructSequence)_GET_ITEM$/, over(filled(C.PyTuple_Check), 1)],
  [/^PySequence_Fast_GET_ITEM$/, over(filled(isFast), 1)],
  [/^PySequence_ITEM$/, making(['"abc"', 1], ['[1]', 1])],
  [/^PySequence_Fast|^Py_SIZE$/, over(isFast)],
  [/^PyList_/, over(C.PyList_Check)],
  [/^PyTuple_/, over(C.PyTuple_Check)],
  [/^PyBytes_/, over(C.PyBytes_Check)],
  [/^PyByteArray_/, over(C.PyByteArray_Check)],
  [/^PySet_/, over(C.PyAnySet_Check)],
  [/^PyO?Dict_(GET_)?S/, over(C.PyDict_Check)],
  [/^PyODict_GetItemString$/, over(C.PyDict_Check, 'key')],
  [
    /^PyODict_/,
    (macro, materials, name) =>
      ['"key"', '0'].flatMap((key) => over(C.PyDict_Check, evaluate(key))(macro, materials, name)),
  ],
  [/^PyFloat_/, over(C.PyFloat_Check)],
  [/^PyLong_FromPid$/, making([12345], [-1])],
  [/^PyLong_/, over(C.PyLong_Check)],
  [
    /^PyCell_SET$/,
    (macro) =>
      [held(C.PyCell_New(null))].map(
        (cell) => (macro(cell, C.PyList_New(0)), outcome(C.PyCell_Get(cell))),
      ),
  ],
  [/^PyCell_/, over(C.PyCell_Check)],
  [/Code_/, over(C.PyCode_Check)],
  [/^PyFunction_/, over(C.PyFunction_Check)],
  [/^PyMethod_/, over(C.PyMethod_Check)],
  [/^PyInstanceMethod_/, over(C.PyInstanceMethod_Check)],
  [/^PyCFunction_/, over(C.PyCFunction_Check)],
  [/^PyMemoryView_/, over(C.PyMemoryView_Check)],
  [/^PyWeakref_/, over(C.PyWeakref_Check)],

  [/^PyDateTime_IMPORT$/, on([])],
  [/^PyDateTime_GET_/, over(C.PyDate_Check)],
  [/^PyDateTime_DATE_/, over(C.PyDateTime_Check)],
  [/^PyDateTime_TIME_/, over(C.PyTime_Check)],
  [/^PyDateTime_DELTA_/, over(C.PyDelta_Check)],
  [/_FromTimestamp$/, making(['(86400 * 365,)'], ['("x",)'])],
  [/^PyDate_FromDate$|^PyDelta_FromDSU$/, making([2024, 2, 29], [2023, 2, 29], [-1, 100000, 5])],
  [/^PyDateTime_FromDateAndTime$/, making([1, 2, 3, 4, 5, 6, 7], [1, 2, 3, 24, 5, 6, 7])],
  [/^PyDateTime_FromDateAndTimeAndFold$/, making([1, 2, 3, 4, 5, 6, 7, 1])],
  [/^PyTime_FromTime$/, making([4, 5, 6, 7], [4, 60, 6, 7])],
  [/^PyTime_FromTimeAndFold$/, making([4, 5, 6, 7, 1])],
  [/^PyTimeZone_FromOffset$/, making(['datetime.timedelta(hours=1)'], ['datetime.timedelta(1)'])],
  [/^PyTimeZone_/, making(['datetime.timedelta(hours=1)', '"CET"'])],

  [/^PyUnicode_READ_CHAR$/, over(filled(C.PyUnicode_Check), 1)],
  [
    /^PyUnicode_READ$/,
    (macro) =>
      [1, 2, 4].map((kind) => {
        const data = C.allocString(TEXT);
        return [macro(kind, data, 1), C.freeMemory(data)];
      }),
  ],
  [
    /^PyUnicode_WRITE$/,
    (macro) =>
      [1, 2, 4].map((kind) => {
        const data = C.allocString(TEXT);
        macro(kind, data, 1, 0xfe);
        return [C.readBytes(data, 8), C.freeMemory(data)];
      }),
  ],
  [/Unicode_/, over(C.PyUnicode_Check)],
  [/^Py_UNICODE_(HIGH|LOW)_/, each([0x10000, 0x1f600, 0x10ffff])],
  [/^Py_UNICODE_JOIN/, on([0xd800, 0xdc00], [0xd83d, 0xde00], [0xdbff, 0xdfff])],
  [/^Py_UNICODE_/, each(CHARACTERS)],
  [/^Py_(IS|TO|CHARMASK)/, each(range(-128, 256))],
];
