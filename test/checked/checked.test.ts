import { afterEach, describe, expect, test } from 'vitest';
import * as C from '../../src/capi/index.ts';
import * as Py from '../../src/entries/checked.ts';
import { PyList, PyObject, Python, PythonError, scope } from '../../src/types/public.ts';
import { python, runNodeJson } from '../support/index.ts';

const { builtin, evaluate } = Python;
const scoped = (name: string, body: () => void): void => test(name, () => scope(body));

function typeNameThrownBy(body: () => unknown): string {
  try {
    body();
  } catch (error) {
    if (!(error instanceof PythonError)) throw error;
    error.dispose();
    return error.typeName;
  }
  throw new Error('Nothing was thrown.');
}

afterEach(() => expect(Py.PyErr_Occurred()).toBeNull());

scoped('a frame that no generator owns gives null', () => {
  const generator = () => Py.PyFrame_GetGenerator(evaluate('__import__("sys")._getframe()'));
  if (python.minor >= 11) expect(generator()).toBeNull();
  else expect(generator).toThrow(/is not in Python/);
});

describe('ownership', () => {
  scoped('a call that steals leaves the caller its reference', () => {
    const [list, item] = [Py.PyList_New(1), Py.PyDict_New()];
    expect(Py.PyList_SetItem(list, 0, item)).toBe(0);
    expect(item.refcount).toBe(2);
    expect(typeNameThrownBy(() => Py.PyList_SetItem(list, 1, item))).toBe('IndexError');
    expect(() => Py.PyList_SetItem(list, 2n ** 64n, item)).toThrow(RangeError);
    expect(item.refcount).toBe(2);
    list.dispose();
    expect(item.refcount).toBe(1);
  });

  scoped('so does one that steals only on success', () => {
    const [module, item] = [Py.PyModule_New('sample'), Py.PyDict_New()];
    expect(() => Py.PyModule_AddObject(module, 'a\0', item)).toThrow(/NUL/);
    expect(item.refcount).toBe(1);
    Py.PyModule_AddObject(module, 'item', item);
    expect(item.refcount).toBe(2);
  });

  scoped('a borrowed result is an owner of its real class', () => {
    const outer = evaluate('[[1]]');
    const inner = Py.PyList_GET_ITEM(outer, 0);
    outer.dispose();
    expect(inner).toBeInstanceOf(PyList);
    expect([inner.refcount, inner.repr()]).toEqual([1, '[1]']);
  });

  scoped('the macros that overwrite release the old item', () => {
    const old = Py.PyDict_New();
    Py.PyList_SET_ITEM(Py.Py_BuildValue('[O]', old), 0, 1);
    Py.PyTuple_SET_ITEM(Py.PyTuple_Pack(1, old), 0, 1);
    Py.PyCell_SET(Py.PyCell_New(old), 1);
    expect(old.refcount).toBe(1);
  });

  scoped('an argument that is replaced is left as it was', () => {
    const first = Py.PyBytes_FromString('abc');
    expect(Py.PyBytes_Concat(first, first).repr()).toBe("b'abcabc'");
    expect([first.refcount, first.repr()]).toEqual([1, "b'abc'"]);
  });
});

describe('results', () => {
  scoped('absent is null, and an error is thrown', () => {
    const dict = Py.PyDict_New();
    expect(Py.PyDict_GetItemWithError(dict, 'a')).toBeNull();
    expect(typeNameThrownBy(() => Py.PyDict_GetItemWithError(dict, dict))).toBe('TypeError');
    expect(Py.PyIter_Next(Py.PyObject_GetIter(dict))).toBeNull();
  });

  scoped('-1 is an error only when the indicator is set', () => {
    expect([Py.PyLong_AsLong(-1), Py.PyFloat_AsDouble(-1), Py.PyUnicode_Compare('a', 'b')]).toEqual(
      [-1, -1, -1],
    );
    expect(Py.PyUnicode_Find('abc', 'x', 0, 3, 1)).toBe(-1);
    expect(typeNameThrownBy(() => Py.PyLong_AsLong('1'))).toBe('TypeError');
  });

  scoped('outputs come back as results', () => {
    expect(Py.PySlice_Unpack(Py.PySlice_New(1, 7, 2))).toEqual([1, 7, 2]);
    expect(Py.PyLong_AsLongLongAndOverflow(2n ** 70n)).toEqual([-1, 1]);
    const [text, consumed] = Py.PyUnicode_DecodeUTF8Stateful(Buffer.from([97, 0xc3]));
    expect([String(text), consumed]).toEqual(['a', 1]);
    const variable = Py.PyContextVar_New('sample');
    expect(Py.PyContextVar_Get(variable)).toBeNull();
    expect(Py.PyContextVar_Get(variable, null)?.repr()).toBe('None');
  });

  scoped('PyDict_Next walks a dict', () => {
    const dict = evaluate('{"a": 1, "b": 2}');
    const seen: string[] = [];
    for (let entry = Py.PyDict_Next(dict, 0); entry; entry = Py.PyDict_Next(dict, entry[0])) {
      seen.push(`${String(entry[1])}=${String(entry[2])}`);
    }
    expect(seen).toEqual(['a=1', 'b=2']);
  });

  scoped('contents are whole, NUL included', () => {
    expect(Py.PyBytes_AsString(Py.PyBytes_FromStringAndSize('a\0é'))).toEqual(Buffer.from('a\0é'));
    expect(Py.PyUnicode_AsUTF8AndSize('a\0é')).toEqual(['a\0é', 4]);
    expect(String(Py.PyUnicode_FromWideChar('a\0😀'))).toBe('a\0😀');
    expect([...Py.PyUnicode_AsUCS4Copy('a😀')]).toEqual([97, 0x1f600]);
    const array = Py.PyByteArray_FromStringAndSize('abc', 1);
    Py.PyByteArray_Resize(array, 3);
    expect([...Py.PyByteArray_AsString(array)]).toEqual([97, 0, 0]);
  });

  if (python.minor >= 13) {
    scoped('a buffer is filled', () => {
      const bytes = new Uint8Array(3).fill(9);
      Py.PyLong_AsNativeBytes(258, bytes, 2, C.Py_ASNATIVEBYTES_BIG_ENDIAN);
      expect([...bytes]).toEqual([1, 2, 9]);
    });
  } else {
    test('a function that this version lacks says which have it', () => {
      expect(() => Py.PyList_Clear(null as never)).toThrow(/PyList_Clear is not in Python.*3\.13/);
    });
  }
});

describe('arguments', () => {
  scoped('null is NULL where C allows it, unless None is a value there', () => {
    expect(Py.PyObject_CallObject(builtin('list'), null).repr()).toBe('[]');
    expect(Py.PyCell_Get(Py.PyCell_New())).toBeNull();
    expect(Py.PyCell_Get(Py.PyCell_New(null))?.repr()).toBe('None');
    const module = Py.PyModule_New('sample');
    Py.PyObject_SetAttrString(module, 'name', null);
    expect(module.getAttr('name').repr()).toBe('None');
  });

  scoped('a refusal names the function, the parameter and the cause', () => {
    const list = Py.PyList_New(2);
    expect(() => Py.PyTuple_GET_SIZE(list)).toThrow(
      new TypeError('PyTuple_GET_SIZE: op must be a tuple, but its type is list.'),
    );
    expect(() => Py.PyList_GET_ITEM(list, 2)).toThrow(
      new RangeError('PyList_GET_ITEM: index must be at least 0 and less than 2, but is 2.'),
    );
    expect(() => Py.PyList_Append(list, undefined as never)).toThrow(
      /item must be .* but is undefined/,
    );
    expect(() => Py.PyBytes_FromStringAndSize('abc', 4)).toThrow(/from 0 to 3/);
    expect(() => Py.PyErr_SetNone(C.PyExc_KeyError as never)).toThrow(/fromBorrowed/);
    list.dispose();
    expect(() => Py.PyList_Size(list)).toThrow(/disposed/);
  });

  scoped('a vector must match its count and its keywords', () => {
    const names = Py.PyTuple_Pack(1, 'base');
    expect(String(Py.PyObject_Vectorcall(builtin('int'), ['ff', 16], 1, names))).toBe('255');
    expect(() => Py.PyObject_Vectorcall(builtin('int'), ['ff', 16], 2, names)).toThrow(RangeError);
    const twice = Py.PyTuple_Pack(2, 'a', 'a');
    expect(() => Py.PyObject_Vectorcall(builtin('dict'), [1, 2], 0, twice)).toThrow(/each once/);
  });
});

describe('objects under construction', () => {
  scoped('are whole from the start', () => {
    expect([Py.PyList_New(2).repr(), Py.PyTuple_New(1).repr()]).toEqual([
      '[None, None]',
      '(None,)',
    ]);
    const size = Py.PyStructSequence_New(evaluate('__import__("os").terminal_size'));
    Py.PyStructSequence_SetItem(size, 1, 24);
    expect(size.repr()).toBe('os.terminal_size(columns=None, lines=24)');
  });

  scoped('a tuple changes only while nothing else refers to it', () => {
    const tuple = Py.PyTuple_New(1);
    Py.PyObject_Hash(tuple);
    Py.PyTuple_SetItem(tuple, 0, 5);
    expect(Py.PyObject_Hash(tuple)).toBe(Py.PyObject_Hash(evaluate('(5,)')));
    expect(() => Py.PyTuple_SetItem(tuple, 0, tuple)).toThrow(/other references/);
    expect(tuple.refcount).toBe(1);
    tuple.clone();
    expect(() => Py.PyTuple_SET_ITEM(tuple, 0, 6)).toThrow(/other references/);
  });

  scoped('the collector sees what is put in a tuple', () => {
    const tuple = Py.PyTuple_New(1);
    C.PyObject_GC_UnTrack(tuple.pointer as never);
    Py.PyTuple_SetItem(tuple, 0, Py.PyList_New(0));
    expect(Py.PyObject_GC_IsTracked(tuple)).toBe(1);
  });

  scoped('a frozenset gets the hash of its final contents', () => {
    const set = Py.PyFrozenSet_New(evaluate('[1]'));
    Py.PyObject_Hash(set);
    Py.PySet_Add(set, 2);
    expect(Py.PyObject_Hash(set)).toBe(Py.PyObject_Hash(evaluate('frozenset({1, 2})')));
  });

  scoped('a function always has a closure that fits its code', () => {
    const code = evaluate('(lambda x: lambda: x)(1).__code__');
    const made = Py.PyFunction_New(code, Py.PyDict_New());
    expect(typeNameThrownBy(() => made.call())).toBe('NameError');
    expect(() => Py.PyFunction_SetClosure(made, null)).toThrow(/1 cells/);
    Py.PyFunction_SetClosure(made, Py.PyTuple_Pack(1, Py.PyCell_New(7)));
    expect(String(made.call())).toBe('7');
    expect(() => Py.PyEval_EvalCode(code, Py.PyDict_New())).toThrow(/free variables/);
  });
});

describe('formats', () => {
  scoped('Py_BuildValue takes wrappers, and N steals nothing', () => {
    const item = Py.PyDict_New();
    const built = Py.Py_BuildValue('(Nids#z)', item, 3, 0.5, 'abc', 2, null);
    expect([built.repr(), item.refcount]).toEqual(["({}, 3, 0.5, 'ab', None)", 2]);
    expect(() => Py.Py_BuildValue('s', 8n)).toThrow(/must be a string/);
    expect(() => Py.Py_BuildValue('O&', 8n, 8n)).toThrow(/"O&"/);
    expect(() => Py.Py_BuildValue('OO', item)).toThrow(/more than 1/);
    expect(item.refcount).toBe(2);
  });

  scoped('PyUnicode_FromFormat checks what each conversion gets', () => {
    expect(String(Py.PyUnicode_FromFormat('%R %U %d%%', 'a', 'b', 3))).toBe("'a' b 3%");
    expect(() => Py.PyUnicode_FromFormat('%U', 3)).toThrow(/must be a str/);
  });

  scoped('PyArg_ParseTuple returns its targets', () => {
    const args = evaluate('(3, "x", b"a\\0", [1])');
    const [count, text, bytes, list, absent] = Py.PyArg_ParseTuple(
      args,
      'isy#O!|d',
      builtin('list'),
    );
    expect([count, text, bytes, absent]).toEqual([3, 'x', Buffer.from('a\0'), undefined]);
    expect((list as PyObject).refcount).toBe(2);
    expect(typeNameThrownBy(() => Py.PyArg_ParseTuple(args, 'i'))).toBe('TypeError');
    const named = Py.PyArg_ParseTupleAndKeywords(Py.PyTuple_New(0), evaluate('{"b": 2}'), '|ii', [
      'a',
      'b',
    ]);
    expect(named).toEqual([undefined, 2]);
    expect(Py.PyArg_UnpackTuple(args, 'f', 1, 9)).toHaveLength(4);
  });
});

describe('the error indicator', () => {
  scoped('raising throws at once', () => {
    expect(() => Py.PyErr_Format(builtin('ValueError'), 'bad %R', 'x')).toThrow("bad 'x'");
    expect(typeNameThrownBy(() => Py.PyErr_SetString(builtin('KeyError'), 'k'))).toBe('KeyError');
  });

  scoped('an error left by a raw call can be examined, and any other call throws it', () => {
    const kind = builtin('LookupError');
    C.PyErr_SetString(C.PyExc_KeyError, 'raw');
    expect(Py.PyErr_ExceptionMatches(kind)).toBe(1);
    expect(Py.PyUnicode_Check('text')).toBe(1);
    expect(typeNameThrownBy(() => Py.PyDict_New())).toBe('KeyError');
    expect(() => Py.PyErr_Print()).toThrow(/there is none/);
  });
});

test('the built package starts Python, and SystemExit does not end the process', () => {
  const thrown = runNodeJson(`
    import * as C from 'cpython-ffi/capi';
    import * as Py from 'cpython-ffi/checked';
    const thrown = [];
    try { Py.PyRun_SimpleString('raise SystemExit(3)'); } catch (error) { thrown.push(error.typeName); }
    C.PyErr_SetNone(C.PyExc_SystemExit);
    try { Py.PyErr_Print(); } catch (error) { thrown.push(error.typeName); }
    console.log(JSON.stringify([...thrown, 'Py_DECREF' in Py]));`);
  expect(thrown).toEqual(['SystemExit', 'SystemExit', false]);
});
