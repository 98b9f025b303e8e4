/** What the tracer finds in the user's own function pointers, destructors and traversals. */
import { Python } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, type Ledger, trace } from 'cpython-ffi/debug';
import { normalize } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { outputOf, runNode } from '../support/index.ts';
import { newRef, newText, type Raw, thisLine } from './support.ts';

beforeAll(() => Python.evaluate('0').dispose());

const Box = C.defineStruct({ ob_base: 'PyObject', a: 'PyObject *', b: 'PyObject *' });
const box = (self: Raw): C.StructView<typeof Box> => C.viewStruct(Box, self);
const notes = ({ faults, leaks }: Ledger): unknown[] =>
  [...faults, ...leaks].map(({ note }) => note);

/** Runs Python source in which `x` is the object. An error is dropped. */
function runWith(x: Raw, source: string): void {
  const globals = C.Py_BuildValue('{sO}', 'x', x)!;
  C.Py_XDECREF(C.PyRun_String(source, C.Py_file_input, globals, globals));
  C.PyErr_Clear();
  C.Py_DECREF(globals);
}

interface Flaws {
  forgets?: 'a' | 'b' | 'type';
  misses?: 'a' | 'b' | 'type';
  methods?: C.StructInput<'PyMethodDef'>[];
}

/** A type whose field `a` is set by its constructor, and whose `b` is a member. */
function boxType({ forgets, misses, methods = [] }: Flaws = {}): Raw {
  function traverse(self: Raw, visit: C.Pointer<'visitproc'>, arg: C.Pointer): number {
    const owned = { ...box(self), type: C.Py_TYPE(self) };
    const visited = (['a', 'b', 'type'] as const).filter((name) => name !== misses);
    return visited.reduce((status, name) => status || C.Py_VISIT(owned[name], visit, arg), 0);
  }
  function deallocate(self: Raw): void {
    const type = C.Py_TYPE(self);
    C.PyObject_GC_UnTrack(self);
    if (forgets !== 'a') C.Py_XDECREF(box(self).a);
    if (forgets !== 'b') C.Py_CLEAR(C.fieldAddress(Box, self, 'b'));
    C.PyObject_GC_Del(self);
    if (forgets !== 'type') C.Py_DECREF(type);
  }
  const members = [{ name: 'b', type: C.T_OBJECT, offset: C.offsetof(Box, 'b') }];
  const slots = C.allocArray('PyType_Slot', [
    { slot: C.Py_tp_new, pfunc: C.PyType_GenericNew },
    {
      slot: C.Py_tp_init,
      pfunc(self, args) {
        C.Py_XSETREF(C.fieldAddress(Box, self, 'a'), newRef(C.PyTuple_GetItem(args, 0)!));
        return 0;
      },
    },
    { slot: C.Py_tp_traverse, pfunc: traverse },
    { slot: C.Py_tp_dealloc, pfunc: deallocate },
    { slot: C.Py_tp_members, pfunc: C.allocArray('PyMemberDef', members) },
    { slot: C.Py_tp_methods, pfunc: C.allocArray('PyMethodDef', methods) },
  ]);
  const flags = C.Py_TPFLAGS_DEFAULT | C.Py_TPFLAGS_HAVE_GC | C.Py_TPFLAGS_BASETYPE;
  const spec = { name: 'm.Box', basicsize: C.sizeof(Box), flags, slots };
  return C.PyType_FromSpec(C.allocStruct('PyType_Spec', spec))!;
}

type Method = (self: Raw, second: Raw, ...rest: never[]) => Raw | null;

/** Traces `x([]).m(...)`. */
function traceMethod(ml_flags: number, method: Method, call = 'x([]).m([], k=[])'): Ledger {
  const type = boxType({ methods: [{ ml_name: 'm', ml_flags, ml_meth: method as never }] });
  return trace(() => runWith(type, call));
}

describe('a callback that returns what it was only lent', () => {
  const KEYWORDS = C.METH_VARARGS | C.METH_KEYWORDS;
  const VECTOR = C.METH_FASTCALL | C.METH_KEYWORDS;
  const parsed = (args: Raw): Raw => {
    const item: C.Output<Raw> = [null];
    C.PyArg_ParseTuple(args, 'O', item);
    return item[0]!;
  };
  const ways: [string, number, Method][] = [
    ['self', KEYWORDS, (self) => self],
    ['PyArg_ParseTuple', KEYWORDS, (_, args) => parsed(args)],
    ['PyTuple_GET_ITEM', KEYWORDS, (_, args) => C.PyTuple_GET_ITEM(args, 0)],
    ['a keyword', KEYWORDS, (_, __, kwargs) => C.PyDict_GetItemString(kwargs, 'k')],
    ['an array', VECTOR, (_, args) => C.readValue('PyObject *', args, 0)],
    ['a keyword in an array', VECTOR, (_, args) => C.readValue('PyObject *', args, 1)],
    ['readField', KEYWORDS, (self) => C.readField(Box, self, 'a')],
    ['a view', KEYWORDS, (self) => box(self).a],
  ];

  test.each(ways)('through %s is refused, and is not with Py_INCREF', (_, flags, method) => {
    expect(traceMethod(flags, method).faults.map(({ code }) => code)).toEqual(['NOT_OWNED']);
    expect(notes(traceMethod(flags, (...args) => newRef(method(...args)!)))).toEqual([]);
  });

  test('is named, at the line of its definition', () => {
    const line = thisLine() + 1;
    function first(_: Raw, args: Raw): Raw {
      return parsed(args);
    }
    const [{ note, site }] = traceMethod(KEYWORDS, first).faults;
    expect(note).toContain(
      `callback first at ${normalize('test/debug/callbacks.test.ts')}:${line} hands C`,
    );
    expect(site?.line).toBe(line);
    expect(traceMethod(KEYWORDS, (self) => self).faults[0].note).toContain('callback m at');
  });

  test('is refused although the code that entered Python owns a reference', () => {
    const identity = C.functionPointer('unaryfunc', (object) => object);
    const { faults, leaks } = trace(() => {
      const text = newText();
      expect(C.callPointer('unaryfunc', identity, text)).toBe(null);
      C.PyErr_Clear();
      C.Py_DECREF(text);
    });
    expect([faults.length, leaks.length]).toEqual([1, 0]);
  });
});

describe('references in fields', () => {
  const uses =
    'import gc\nclass Y(x): pass\nfor t in x, Y:\n  v = t([]); v.b = []; gc.collect(); del v';

  test('a correct type has nothing to answer for, and neither has its subclass', () => {
    const type = boxType();
    expect(notes(trace(() => runWith(type, `${uses}\nv = x(None); v.__init__(None)`)))).toEqual([]);
  });

  test.each([
    ['a', 'the field a'],
    ['b', 'the field b'],
    ['type', 'its heap type'],
  ] as const)(
    'a destructor that forgets %s leaks it, and a traversal must visit it',
    (name, what) => {
      const [forgetful, partial] = [boxType({ forgets: name }), boxType({ misses: name })];
      const said = expect.stringMatching(`callback deallocate at .* did not release ${what}`);
      expect(notes(trace(() => runWith(forgetful, uses)))).toEqual([said, said]);
      expect(() => assertNoLeaks(() => runWith(partial, uses))).toThrow(
        new RegExp(`callback traverse at .* does not visit ${what}`),
      );
    },
  );

  test('a forgotten field is found when raw code frees an object from before the trace', () => {
    const instance = C.PyObject_CallFunction(boxType({ forgets: 'a' }), '([])')!;
    const { leaks } = trace(() => C.Py_DECREF(instance));
    expect(leaks.map(({ object }) => object.typeName)).toEqual(['list']);
  });

  test('a field that can be in no cycle gets only a note', () => {
    const type = boxType({ misses: 'a' });
    // A constant would be immortal on 3.12, where holding it changes no count.
    const ledger = assertNoLeaks(() => runWith(type, 'x("text".upper())'));
    expect(ledger.notes).toEqual([expect.stringContaining('does not visit the field a')]);
  });

  const correct: Record<string, (self: C.StructView<typeof Box>, arg: Raw) => Raw | void> = {
    'taking the reference out': (self) => {
      const { a } = self;
      self.a = null;
      return a!;
    },
    'releasing first': (self, arg) => {
      C.Py_DECREF(self.a!);
      self.a = newRef(arg);
    },
    'taking the reference last': (self, arg) => {
      const old = self.a!;
      self.a = self.b = arg;
      [arg, arg].forEach(newRef);
      C.Py_DECREF(old);
    },
    'swapping two fields': (self, arg) => {
      self.b = newRef(arg);
      [self.a, self.b] = [self.b, self.a];
    },
    'keeping a variable beside the field': (self) => {
      const list = C.PyList_New(0)!;
      self.b = newRef(list);
      C.Py_DECREF(list);
    },
  };

  test.each(Object.keys(correct))('%s is correct', (way) => {
    const method: Method = (self, arg) => correct[way](box(self), arg) ?? C.Py_RETURN_NONE();
    expect(notes(traceMethod(C.METH_O, method, 'x([]).m([])'))).toEqual([]);
  });

  test('overwriting a field leaks what it owned', () => {
    const method: Method = (self, arg) => ((box(self).a = newRef(arg)), C.Py_RETURN_NONE());
    expect(notes(traceMethod(C.METH_O, method, 'x([]).m([])'))).toEqual([
      'the field a owned it, and was overwritten',
    ]);
  });

  test("a module's state is followed too", () => {
    const State = C.defineStruct({ cache: 'PyObject *' });
    const definition = C.allocStruct('PyModuleDef', {
      m_base: C.PyModuleDef_HEAD_INIT,
      m_name: 'forgetful',
      m_size: C.sizeof(State),
      m_traverse: () => 0,
      m_free: () => undefined,
    });
    const ledger = trace(() => {
      const module = C.PyModule_Create(definition)!;
      C.viewStruct(State, C.PyModule_GetState(module)!).cache = C.PyDict_New();
      C.PyGC_Collect();
      C.Py_DECREF(module);
    });
    expect(notes(ledger).join()).toMatch(
      /not visit the field cache[^]*not release the field cache/,
    );
  });
});

test.each([
  ['list', C.PyList_GET_ITEM, C.PyList_SET_ITEM],
  ['tuple', C.PyTuple_GET_ITEM, C.PyTuple_SET_ITEM],
])('an item of a subclass of %s may be replaced by hand', (base, get, set) => {
  using items = Python.evaluate(`type('Sub', (${base},), {})([[]])`);
  assertNoLeaks(() => {
    const old = get(items.pointer, 0)!;
    set(items.pointer, 0, newText());
    C.Py_DECREF(old);
  });
  const { leaks } = trace(() => set(items.pointer, 0, C.PyList_New(0)));
  expect(leaks.map(({ object }) => object.typeName)).toEqual(['str']);
});

test('what CPython calls with an error set is allowed, and leaves the error as it is', () => {
  using objects = Python.evaluate('{1: 2}, [3], ValueError(), __import__("math")');
  const [dict, list, exception, module] = [0, 1, 2, 3].map((at) =>
    C.PyTuple_GetItem(objects.pointer, at)!,
  );
  const capsule = C.PyCapsule_New(dict, 'name', null)!;
  assertNoLeaks(() => {
    C.PyErr_SetNone(C.PyExc_KeyError);
    C.PyDict_Clear(dict);
    C.PyList_SetSlice(list, 0, C.PyList_Size(list), null);
    C.PyException_SetTraceback(exception, C.Py_None);
    C.PyModule_GetState(module);
    C.PyCapsule_GetPointer(capsule, 'name');
    C.PyGC_Collect();
    C.PyUnicode_FSConverter(null, [null]);
    expect(C.PyErr_Occurred()).toBe(C.PyExc_KeyError);
    C.PyErr_Clear();
  });
  C.Py_DECREF(capsule);
});

test('a trace has its lines, its faults and errno under --frozen-intrinsics', () => {
  const script = `import * as C from 'cpython-ffi/capi';
    import { trace } from 'cpython-ffi/debug';
    C.Py_Initialize();
    const identity = C.functionPointer('unaryfunc', (object) => object);
    const { leaks, faults } = trace(() => {
      C.callPointer('unaryfunc', identity, C.PyList_New(0));
      C.PyErr_Clear();
      C.setErrno(13);
      C.PyErr_SetFromErrno(C.PyExc_OSError);
      console.log(C.PyErr_ExceptionMatches(C.PyExc_PermissionError));
    });
    console.log(leaks[0].site.line, faults[0].site.line);`;
  expect(outputOf(runNode(script, { nodeArgs: ['--frozen-intrinsics'] }))).toBe('1\n6 4\n');
});
