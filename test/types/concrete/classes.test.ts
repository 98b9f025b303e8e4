import * as library from 'cpython-ffi';
import { PyAnySet, PyList, type PyObject } from 'cpython-ffi';
import { expect } from 'vitest';
import { python } from '../../support/index.ts';
import { counted, define, describeCounted, fails, py } from '../counted.ts';

/** A value of each class's own type. */
const SAMPLES = {
  PyAsyncGenerator: 'stream()',
  PyBaseException: 'BaseException()',
  PyBool: 'True',
  PyBuiltinFunction: 'len',
  PyByteArray: 'bytearray()',
  PyBytes: 'b""',
  PyCallableIterator: 'iter(int, 0)',
  PyCapsule: 'datetime.datetime_CAPI',
  PyCell: 'types.CellType()',
  PyCode: 'refuse.__code__',
  PyComplex: '1j',
  PyContext: 'contextvars.Context()',
  PyContextToken: 'contextvars.Context().run(contextvars.ContextVar("v").set, 1)',
  PyContextVar: 'contextvars.ContextVar("v")',
  PyCoroutine: 'closed(task())',
  PyDate: 'datetime.date.min',
  PyDateTime: 'datetime.datetime.min',
  PyDict: '{}',
  PyEllipsis: '...',
  PyFloat: '0.5',
  PyFrame: 'failing().gi_frame',
  ...(python.minor >= 15 && { PyFrozenDict: 'frozendict()' }),
  PyFrozenSet: 'frozenset()',
  PyFunction: 'refuse',
  PyGenerator: 'failing()',
  PyGenericAlias: 'list[int]',
  PyList: '[]',
  PyLong: '1',
  PyMappingProxy: 'vars(int)',
  PyMemoryView: 'memoryview(b"")',
  PyMethod: 'Thing().__repr__',
  PyModule: 'sys',
  PyNone: 'None',
  PyNotImplemented: 'NotImplemented',
  PyObject: 'object()',
  PyRange: 'range(1)',
  PySequenceIterator: 'iter(type("S", (), {"__getitem__": refuse})())',
  PySet: 'set()',
  PySlice: 'slice(1)',
  PyTime: 'datetime.time()',
  PyTimeDelta: 'datetime.timedelta()',
  PyTimeZone: 'datetime.timezone.utc',
  PyTraceback: 'types.TracebackType(None, failing().gi_frame, 0, 1)',
  PyTuple: '()',
  PyType: 'int',
  PyTzInfo: 'datetime.tzinfo()',
  PyUnicode: '""',
  PyWeakProxy: 'weakref.proxy(sys)',
  PyWeakReference: 'weakref.ref(sys)',
};

const SETUP = `
import contextvars, enum
async def stream(): yield
async def task(): pass
def closed(coroutine): return coroutine.close() or coroutine
`;

const classNamed = (name: string): typeof PyObject => Reflect.get(library, name) as typeof PyObject;

describeCounted('real classes', () => {
  counted('each type comes back as its class, whose getType() is that type', () => {
    define(SETUP);
    for (const [name, expression] of Object.entries(SAMPLES)) {
      const value = py(expression);
      expect(value.constructor.name).toBe(name);
      expect(value.getType().is(classNamed(name).getType()), name).toBe(true);
    }
    fails(() => PyAnySet.getType(), /concrete type/);
  });

  counted('instanceof agrees with inheritance in Python', () => {
    define(SETUP);
    const subclasses = [
      'collections.OrderedDict()',
      'collections.namedtuple("P", "x")(1)',
      'sys.float_info',
      'enum.IntEnum("E", "a").a',
      'enum.EnumMeta',
      'type("Mixed", (Thing, list), {})()',
      'KeyError()',
    ];
    const types = Object.keys(SAMPLES).map((name) => [name, classNamed(name).getType()] as const);
    for (const expression of [...Object.values(SAMPLES), ...subclasses]) {
      const value = py(expression);
      const type = value.getType();
      const inPython = types.filter(([, base]) => type.isSubtype(base));
      const here = types.filter(([name]) => value instanceof classNamed(name));
      expect(
        here.map(([name]) => name),
        expression,
      ).toEqual(inPython.map(([name]) => name));
    }
  });

  counted('a class that only claims to be a list is not taken for one', () => {
    const impostor = py('type("list", (), {"__class__": list})()');
    expect([impostor.isInstance(PyList.getType()), impostor instanceof PyList]).toEqual([
      true,
      false,
    ]);
  });
});
