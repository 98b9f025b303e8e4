// The same expectations hold on every version, so the native functions vouch for the backports.
import * as C from 'cpython-ffi/capi';
import * as compat from 'cpython-ffi/compat';
import { expect, test } from 'vitest';
import * as backports from '../../../src/capi/backports/index.ts';
import type { Slot } from '../../../src/capi/dispatch.ts';
import { functionInfo } from '../../../src/capi/table.ts';
import {
  evaluate,
  execute,
  held,
  outcome,
  repr,
  show,
  takeError,
  usePython,
} from '../macros/raw-python.ts';

usePython();

const SETUP = `
import collections, datetime, os, sys, weakref
item = type("Item", (), {"__repr__": lambda self: "item"})()
class Holder:
    value = item
    broken = property(lambda self: 1 / 0)
class Hiding(type):
    __name__ = "hidden"
    def __getattribute__(cls, name): raise KeyError(name)
class Index:
    def __index__(self): return 5
def generator(a=1):
    b = yield item
    return (lambda: b)()
def started():
    it = generator()
    next(it)
    return it
async def stream(): yield
running = started()
`;

/**
 * A call and what it gives. An argument is Python source, `out` for an output, or in an array, a C
 * value. The result lists what was returned, each output, and the type of any error.
 */
const cases: Record<string, [(string | [unknown])[], string][]> = {
  Py_NewRef: [[['item'], 'item']],
  Py_XNewRef: [
    [['item'], 'item'],
    [[[null]], 'NULL'],
  ],
  Py_Is: [
    [['item', 'item'], '1'],
    [['item', 'None'], '0'],
  ],
  Py_IsNone: [
    [['None'], '1'],
    [['0'], '0'],
  ],
  Py_IsTrue: [
    [['True'], '1'],
    [['1'], '0'],
  ],
  Py_IsFalse: [
    [['False'], '1'],
    [['0'], '0'],
  ],
  Py_GetConstant: [
    ...['None', 'False', 'True', 'Ellipsis', 'NotImplemented', '0', '1', "''", "b''", '()'].map(
      (text, id): [[[number]], string] => [[[id]], text],
    ),
    [[[10]], 'NULL SystemError'],
  ],
  Py_GetConstantBorrowed: [[[[compat.Py_CONSTANT_EMPTY_TUPLE]], '()']],
  PyObject_GetOptionalAttr: [
    [['Holder', '"value"', 'out'], '1 item'],
    [['Holder', '"no"', 'out'], '0 NULL'],
    [['Holder()', '"broken"', 'out'], '-1 NULL ZeroDivisionError'],
  ],
  PyObject_GetOptionalAttrString: [[['Holder', ['value'], 'out'], '1 item']],
  PyObject_HasAttrWithError: [
    [['Holder', '"value"'], '1'],
    [['Holder()', '"broken"'], '-1 ZeroDivisionError'],
  ],
  PyObject_HasAttrStringWithError: [[['Holder', ['no']], '0']],
  PyMapping_GetOptionalItem: [
    [['{1: item}', '1', 'out'], '1 item'],
    [['{}', '1', 'out'], '0 NULL'],
    [['[]', '1', 'out'], '-1 NULL IndexError'],
  ],
  PyMapping_GetOptionalItemString: [[['{"a": item}', ['a'], 'out'], '1 item']],
  PyMapping_HasKeyWithError: [
    [['{1: item}', '1'], '1'],
    [['{}', '[]'], '-1 TypeError'],
  ],
  PyMapping_HasKeyStringWithError: [[['{}', ['a']], '0']],
  PyType_GetName: [
    [['collections.OrderedDict'], "'OrderedDict'"],
    [['Hiding("Real", (), {})'], "'Real'"],
  ],
  PyType_GetQualName: [[['Holder'], "'Holder'"]],
  PyType_GetModuleName: [[['os.stat_result'], "'os'"]],
  PyType_GetFullyQualifiedName: [
    [['Holder'], "'sample.Holder'"],
    [['int'], "'int'"],
  ],
  PyAIter_Check: [
    [['stream()'], '1'],
    [['running'], '0'],
  ],
  PyObject_GetAIter: [
    [['stream()'], '<async_generator'],
    [['item'], 'NULL TypeError'],
    [['type("A", (), {"__aiter__": lambda s: item})()'], 'NULL TypeError'],
  ],
  PyIter_NextItem: [
    [['iter([item])', 'out'], '1 item'],
    [['iter([])', 'out'], '0 NULL'],
    [['[]', 'out'], '-1 NULL TypeError'],
  ],
  PyIter_Send: [
    [['generator()', 'None', 'out'], '1 item'],
    [['started()', '(item,)', 'out'], '0 (item,)'],
    [['iter([])', 'None', 'out'], '0 None'],
    [['generator()', '1', 'out'], '-1 NULL TypeError'],
  ],
  PyWeakref_GetRef: [
    [['weakref.ref(item)', 'out'], '1 item'],
    [['weakref.ref(Holder())', 'out'], '0 NULL'],
    [['item', 'out'], '-1 NULL TypeError'],
  ],
  PyWeakref_IsDead: [
    [['weakref.proxy(item)'], '0'],
    [['weakref.ref(Holder())'], '1'],
    [['item'], '-1 TypeError'],
  ],
  PyException_GetArgs: [[['KeyError(item)'], '(item,)']],
  PyList_GetItemRef: [
    [['[item]', [0]], 'item'],
    [['[item]', [-1]], 'NULL IndexError'],
    [['(item,)', [0]], 'NULL TypeError'],
  ],
  PyDict_GetItemRef: [
    [['{1: item}', '1', 'out'], '1 item'],
    [['{}', '1', 'out'], '0 NULL'],
    [['{}', '[]', 'out'], '-1 NULL TypeError'],
  ],
  PyDict_GetItemStringRef: [
    [['{"é": item}', ['é'], 'out'], '1 item'],
    [['{}', [Uint8Array.of(255)], 'out'], '-1 NULL UnicodeDecodeError'],
  ],
  PyDict_ContainsString: [
    [['{"a": 1}', ['a']], '1'],
    [['{}', ['a']], '0'],
  ],
  PyDict_Pop: [
    [['{1: item}', '1', 'out'], '1 item'],
    [['{1: item}', '1', [null]], '1'],
    [['{}', '[]', 'out'], '0 NULL'],
    [['{1: 1}', '[]', 'out'], '-1 NULL TypeError'],
  ],
  PyDict_PopString: [
    [['{"a": item}', ['a'], 'out'], '1 item'],
    [['{"b": 1}', ['a'], 'out'], '0 NULL'],
  ],
  PyDict_SetDefaultRef: [
    [['{1: 2}', '1', 'item', 'out'], '1 2'],
    [['{}', '1', 'item', 'out'], '0 item'],
    [['{}', '[]', 'item', 'out'], '-1 NULL TypeError'],
  ],
  PySet_CheckExact: [
    [['set()'], '1'],
    [['frozenset()'], '0'],
  ],
  PyBytes_Join: [
    [['b"-"', '[b"a", b"b"]'], "b'a-b'"],
    [['"-"', '[]'], 'NULL TypeError'],
  ],
  PyUnicode_Equal: [
    [['"a"', '"a"'], '1'],
    [['"a"', '"b"'], '0'],
    [['"a"', '1'], '-1 TypeError'],
  ],
  PyUnicode_EqualToUTF8: [
    [['"é"', ['é']], '1'],
    [['"\\udcff"', [Uint8Array.of(255)]], '0'],
  ],
  PyUnicode_EqualToUTF8AndSize: [[['"a\\0"', ['a\0b'], [2]], '1']],
  PyLong_AsInt: [
    [['Index()'], '5'],
    [['2**31'], '-1 OverflowError'],
    [['1.5'], '-1 TypeError'],
  ],
  PyLong_AsInt32: [[['-2**31', 'out'], '0 -2147483648']],
  PyLong_AsInt64: [[['-2**63', 'out'], '0 -9223372036854775808']],
  PyLong_AsUInt32: [
    [['2**32 - 1', 'out'], '0 4294967295'],
    [['-1', [[0]]], '-1 ValueError'],
  ],
  PyLong_AsUInt64: [
    [['2**64 - 1', 'out'], '0 18446744073709551615'],
    [['2**64', [[0]]], '-1 OverflowError'],
  ],
  PyLong_FromInt32: [[[[-5]], '-5']],
  PyLong_FromInt64: [[[[-(2n ** 63n)]], '-9223372036854775808']],
  PyLong_FromUInt32: [[[[2 ** 32 - 1]], '4294967295']],
  PyLong_FromUInt64: [[[[2n ** 64n - 1n]], '18446744073709551615']],
  PyLong_GetSign: [
    [['-2**99', 'out'], '0 -1'],
    [['0', 'out'], '0 0'],
  ],
  PyLong_IsNegative: [
    [['-1'], '1'],
    [['Index()'], '-1 TypeError'],
  ],
  PyLong_IsZero: [[['False'], '1']],
  PyLong_IsPositive: [
    [['2**99'], '1'],
    [['0'], '0'],
  ],
  PyDateTime_DATE_GET_TZINFO: [
    [['datetime.datetime.now(datetime.timezone.utc)'], 'datetime.timezone.utc'],
  ],
  PyDateTime_TIME_GET_TZINFO: [[['datetime.time()'], 'None']],
  PyImport_AddModuleRef: [[[['sys']], "<module 'sys' (built-in)>"]],
  PyImport_ImportModuleAttr: [[['"os.path"', '"curdir"'], "'.'"]],
  PyImport_ImportModuleAttrString: [[[['os'], ['no']], 'NULL AttributeError']],
  PySys_GetAttrString: [
    [[['byteorder']], "'little'"],
    [[['no']], 'NULL RuntimeError'],
  ],
  PySys_GetOptionalAttrString: [
    [[['byteorder'], 'out'], "1 'little'"],
    [[['no'], 'out'], '0 NULL'],
  ],
  PyCode_GetVarnames: [[['generator.__code__'], "('a',)"]],
  PyCode_GetCellvars: [[['generator.__code__'], "('b',)"]],
  PyCode_GetFreevars: [[['generator.__code__'], '()']],
  PyGen_GetCode: [[['running'], '<code']],
  PyFrame_GetGenerator: [
    [['running.gi_frame'], '<generator'],
    [['sys._getframe()'], 'NULL'],
  ],
  PyFrame_GetVar: [
    [['running.gi_frame', '"a"'], '1'],
    [['running.gi_frame', '"b"'], 'NULL NameError'],
    [['running.gi_frame', '1'], 'NULL TypeError'],
  ],
  PyFrame_GetVarString: [[['running.gi_frame', ['a']], '1']],
  PyEval_GetFrameGlobals: [[[], 'NULL']],
};

test.each(Object.keys(cases))(
  '%s gives what the native function gives, and keeps counts',
  (name) => {
    const globals = execute(SETUP);
    const item = C.PyDict_GetItemString(globals, 'item')!;
    const { returns, parameters } = functionInfo(name)!;
    const before = C.Py_REFCNT(item);
    for (const [sources, expected] of cases[name]) {
      const made: C.PyObjectPointer[] = [];
      const args = sources.map((source) => {
        if (typeof source !== 'string') return source[0];
        if (source === 'out') return [0];
        made.push(C.PyRun_String(source, C.Py_eval_input, globals, globals)!);
        return made.at(-1);
      });
      const result = (backports as unknown as Record<string, Slot>)[name](...args);
      const error = takeError()?.split(':')[0];
      const shown = [
        returns === undefined ? String(result) : (returns === 'new' ? outcome : repr)(result),
      ];
      for (const [at, source] of sources.entries()) {
        if (source === 'out')
          shown.push((parameters[at].object ? outcome : String)((args[at] as [null])[0]));
      }
      expect(
        [...shown, error ?? []]
          .flat()
          .join(' ')
          .replace(/ object .*/, ''),
      ).toBe(expected);
      made.forEach(C.Py_DECREF);
      expect(C.Py_REFCNT(item)).toBe(before);
    }
  },
);

test('an output may be an address or a typed array', () => {
  const [address, array, sign] = [
    C.allocArray('PyObject *', 1),
    new BigUint64Array(1),
    new Int32Array(2),
  ];
  const [dict, key] = [evaluate('{1: None}'), evaluate('1')];
  for (const output of [address, array]) compat.PyDict_GetItemRef(dict, key, output);
  expect([
    outcome(C.readValue('PyObject *', address)),
    outcome(array[0] as C.PyObjectPointer),
  ]).toEqual(['None', 'None']);
  for (const output of [address, sign]) compat.PyLong_GetSign(evaluate('-4'), output);
  expect([C.readValue('int', address), ...sign]).toEqual([-1, -1, 0]);
  C.freeMemory(address);
});

test('the raised exception is taken with its traceback, and put back', () => {
  const globals = execute('');
  expect(compat.PyErr_GetRaisedException()).toBeNull();
  C.PyRun_String('1 / 0', C.Py_eval_input, globals, globals);
  const error = compat.PyErr_GetRaisedException()!;
  expect([C.PyErr_Occurred(), C.Py_REFCNT(error)]).toEqual([null, 1]);
  expect(outcome(C.PyException_GetTraceback(error))).toContain('<traceback');
  compat.PyException_SetArgs(error, evaluate('("changed",)'));
  const capture = execute('import io, sys\nold, sys.stderr = sys.stderr, io.StringIO()');
  compat.PyErr_DisplayException(error);
  expect(show('sys.stderr.getvalue(), setattr(sys, "stderr", old)', capture)).toMatch(
    /Traceback.*changed/,
  );
  compat.PyErr_SetHandledException(error);
  expect(outcome(compat.PyErr_GetHandledException())).toBe("ZeroDivisionError('changed')");
  compat.PyErr_SetHandledException(null);
  expect([compat.PyErr_GetHandledException(), C.Py_REFCNT(error)]).toEqual([null, 1]);
  compat.PyErr_SetRaisedException(error);
  expect(takeError()).toBe('ZeroDivisionError: changed');
});

test('PyModule_AddObjectRef never steals and PyModule_Add always does', () => {
  const [module, value] = [held(C.PyModule_New('sample')), held(C.PyList_New(0))];
  expect([compat.PyModule_AddObjectRef(module, 'a', value), C.Py_REFCNT(value)]).toEqual([0, 2]);
  expect([compat.PyModule_Add(module, 'b', compat.Py_NewRef(value)), C.Py_REFCNT(value)]).toEqual([
    0, 3,
  ]);
  for (const add of [
    () => compat.PyModule_AddObjectRef(value, 'a', value),
    () => compat.PyModule_Add(value, 'a', compat.Py_NewRef(value)),
  ]) {
    expect([add(), takeError(), C.Py_REFCNT(value)]).toEqual([
      -1,
      expect.stringContaining('TypeError'),
      3,
    ]);
  }
});

test('lists are extended and cleared, and the collector is switched', () => {
  const list = evaluate('[1]');
  expect([compat.PyList_Extend(list, evaluate('range(2)')), repr(list)]).toEqual([0, '[1, 0, 1]']);
  expect([compat.PyList_Clear(list), repr(list)]).toEqual([0, '[]']);
  const { PyGC_Disable, PyGC_Enable, PyGC_IsEnabled } = compat;
  expect([PyGC_Disable(), PyGC_IsEnabled(), PyGC_Enable(), PyGC_IsEnabled()]).toEqual([1, 0, 0, 1]);
});

test("a frame's and a type's parts are those that Python shows", () => {
  const globals = execute(SETUP);
  const frame = evaluate('running.gi_frame', globals);
  expect(held(compat.PyFrame_GetGlobals(frame))).toBe(globals);
  expect(held(compat.PyFrame_GetBuiltins(frame))).toBe(held(compat.PyEval_GetFrameBuiltins()));
  expect(outcome(compat.PyFrame_GetLocals(frame))).toBe("{'a': 1}");
  expect(String(compat.PyFrame_GetLasti(frame))).toBe(show('running.gi_frame.f_lasti', globals));
  expect(outcome(compat.PyCode_GetCode(evaluate('generator.__code__', globals)))).toBe(
    show('generator.__code__.co_code', globals),
  );
  expect(outcome(compat.PyType_GetDict(evaluate('Holder', globals)))).toContain("'value': item");
  const method = C.allocStruct('PyMethodDef', {
    ml_name: 'f',
    ml_flags: C.METH_NOARGS,
    ml_meth: () => compat.PyEval_GetFrameLocals(),
  });
  expect(
    show('(lambda a: f())(2)', execute('', { f: held(C.PyCFunction_New(method, null)) })),
  ).toBe("{'a': 2}");

  const definition = C.allocStruct('PyModuleDef', {
    m_base: C.PyModuleDef_HEAD_INIT,
    m_name: 'owner',
  });
  const module = held(C.PyModule_Create(definition));
  const spec = C.allocStruct('PyType_Spec', {
    name: 'owner.Base',
    flags: C.Py_TPFLAGS_BASETYPE,
    slots: C.allocArray('PyType_Slot', []),
  });
  const Base = held(C.PyType_FromModuleAndSpec(module, spec, null));
  expect(
    compat.PyType_GetModuleByDef(
      evaluate('type("Sub", (Base,), {})', execute('', { Base })),
      definition,
    ),
  ).toBe(module);
  expect([compat.PyType_GetModuleByDef(C.PyList_Type, definition), takeError()]).toEqual([
    null,
    expect.stringContaining('TypeError'),
  ]);
});
