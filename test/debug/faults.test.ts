import { PyList, PyObject, Python, PyUnicode } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, trace } from 'cpython-ffi/debug';
import { normalize } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { python } from '../support/index.ts';
import { define, listOf, newText, type Raw, refusal, thisLine } from './support.ts';

beforeAll(() => Python.evaluate('0').dispose());

const at = (line: number): string => `at ${normalize('test/debug/faults.test.ts')}:${line}`;

describe('releasing what is not owned', () => {
  test('a borrowed reference, of a list from before the trace', () => {
    const list = listOf(newText());
    const line = thisLine() + 2;
    const error = refusal(() => {
      const item = C.PyList_GetItem(list, 0)!;
      C.Py_DECREF(item);
    });
    expect(error.code).toBe('NOT_OWNED');
    expect(error.message).toContain(`Py_DECREF ${at(line + 1)} releases a reference to str`);
    expect(error.message).toContain(`borrowed from its list by PyList_GetItem ${at(line)}`);
    expect(error.ledger.faults).toEqual([error.ledger.events[1]]);
    expect(C.Py_REFCNT(C.PyList_GetItem(list, 0)!)).toBe(1);
    C.Py_DECREF(list);
  });

  test('a borrowed reference that many containers hold', () => {
    using lists = Python.evaluate('[[object()] * 3] * 2');
    const inner = C.PyList_GetItem(lists.pointer, 0)!;
    expect(refusal(() => C.Py_DECREF(C.PyList_GetItem(inner, 0)!)).code).toBe('NOT_OWNED');
  });

  test('a stolen reference, and a borrowed one given to a thief', () => {
    let list!: Raw;
    const { message } = refusal(() => {
      const item = newText();
      list = listOf(item);
      C.Py_DECREF(item);
    });
    expect(message).toMatch(/new reference from PyUnicode_FromString[^]*stolen by PyList_SetItem/);
    const again = refusal(() => C.Py_BuildValue('(N)', C.PyList_GetItem(list, 0)));
    expect(again.message).toMatch(/steals[^]*Py_INCREF it first/);
    C.Py_DECREF(list);
  });

  test('one reference stolen twice by one format', () => {
    let text!: Raw;
    expect(refusal(() => C.Py_BuildValue('NN', (text = newText()), text)).code).toBe('NOT_OWNED');
    C.Py_DECREF(text);
  });

  test('a second release, whether or not the first freed the object', () => {
    const twice = (object: Raw): void => [object, object].forEach((each) => C.Py_DECREF(each));
    expect(refusal(() => twice(newText())).message).toMatch(/has been freed[^]*released by/);
    using holder = Python.evaluate('[[]]');
    const error = refusal(() => twice(C.PySequence_GetItem(holder.pointer, 0)!));
    expect(error.message).toMatch(/does not own[^]*PySequence_GetItem[^]*released by Py_DECREF/);
  });

  test('a wrapper’s reference, and a borrowed one handed to a wrapper', () => {
    using list = PyList.from(['a fresh string']);
    expect(refusal(() => C.Py_DECREF(list.pointer)).message).toContain('.intoRaw()');
    const adopt = (): PyObject => PyObject.fromNew(C.PyList_GetItem(list.pointer, 0));
    expect(refusal(adopt).message).toMatch(/fromNew .* takes over/);
    expect(list.repr()).toBe("['a fresh string']");
  });

  test('None: refused where it is mortal, and explained where it is not', () => {
    const misuse = (): void => C.Py_DECREF(C.Py_None);
    if (python.minor < 12) expect(refusal(misuse).message).toContain('shares this object');
    else expect(trace(misuse).events[0].note).toContain('immortal');
  });

  test('a callback that returns a reference it was only lent', () => {
    const identity = C.functionPointer('unaryfunc', (object) => object);
    const text = newText();
    const { faults } = trace(() => {
      expect(C.callPointer('unaryfunc', identity, text)).toBe(null);
      C.PyErr_Clear();
    });
    expect(faults.map(({ note }) => note)).toEqual([expect.stringContaining('lent to a callback')]);
    expect(C.Py_REFCNT(text)).toBe(1);
    C.Py_DECREF(text);
    C.freeFunctionPointer(identity);
  });
});

describe('using a freed object', () => {
  const makers = [
    'float(n)',
    'n + 10**6',
    '"text" + str(n)',
    'bytes(n)',
    '[n]',
    '(n, n)',
    '{n: n}',
    '{n}',
    'A()',
  ];

  test.each(makers)('%s, although another like it has been made since', (expression) => {
    using make = define(`class A: pass\nn = 5\ndef make(): return ${expression}`, 'make');
    let other!: Raw;
    const error = refusal(() => {
      const object = C.PyObject_CallNoArgs(make.pointer)!;
      C.Py_DECREF(object);
      other = C.PyObject_CallNoArgs(make.pointer)!;
      C.PyObject_IsTrue(object);
    });
    expect(error.code).toBe('USE_AFTER_FREE');
    C.Py_DECREF(other);
  });

  test('a borrow whose container died, two levels up', () => {
    const line = thisLine() + 4;
    const { code, message } = refusal(() => {
      const outer = C.Py_BuildValue('{s[s]}', 'key', 'a fresh string')!;
      const item = C.PyList_GetItem(C.PyDict_GetItemString(outer, 'key')!, 0)!;
      C.Py_DECREF(outer);
      C.PyObject_Repr(item);
    });
    expect(code).toBe('USE_AFTER_FREE');
    expect(message).toContain(`freed with the list that held it, by Py_DECREF ${at(line)}`);
  });

  test('a borrow whose wrapped container was disposed of, even by a wrapper', () => {
    const { code } = refusal(() => {
      const list = PyList.from([0.5]);
      const item = C.PyList_GetItem(list.pointer, 0)!;
      list.dispose();
      PyObject.fromBorrowed(item);
    });
    expect(code).toBe('USE_AFTER_FREE');
  });

  test('a borrow that a destructor took out of its list', () => {
    const source = 'class Evil:\n  def __del__(self): del items[0]\nitems = [[0.5] * 2, Evil()]';
    using items = define(source, 'items');
    const { message } = refusal(() => {
      const item = C.PyList_GetItem(items.pointer, 0)!;
      C.PyList_SetItem(items.pointer, 1, C.PyLong_FromLong(0)!);
      C.PyObject_Repr(item);
    });
    expect(message).toMatch(/its list let go of it, during PyList_SetItem/);
  });

  test('a borrow so large that its memory went back to the system', () => {
    using items = Python.evaluate('[bytes(40_000_000)]');
    const { code } = refusal(() => {
      const item = C.PyList_GetItem(items.pointer, 0)!;
      items.callMethod('clear').dispose();
      C.PyBytes_Size(item);
    });
    expect(code).toBe('USE_AFTER_FREE');
  });

  test('as a variadic value, or in a vector', () => {
    using type = Python.builtin('str');
    const freed = (): Raw => {
      const text = newText();
      C.Py_DECREF(text);
      return text;
    };
    expect(refusal(() => C.PyTuple_Pack(1, freed())).code).toBe('USE_AFTER_FREE');
    const call = (): unknown => C.PyObject_Vectorcall(type.pointer, [freed()], 1, null);
    expect(refusal(call).code).toBe('USE_AFTER_FREE');
  });
});

describe('errors', () => {
  test('NULL is refused with the call that gave it and the error it set', () => {
    const error = refusal(() =>
      C.PyObject_CallNoArgs(C.PyObject_GetAttrString(C.Py_None, 'nothing')!),
    );
    C.PyErr_Clear();
    expect(error.code).toBe('NULL_ARGUMENT');
    expect(error.message).toMatch(/came from PyObject_GetAttrString[^]*AttributeError was set by/);
    expect(refusal(() => C.Py_DECREF(null!)).code).toBe('NULL_ARGUMENT');
    expect(refusal(() => C.PyUnicode_FromString(null!)).code).toBe('NULL_ARGUMENT');
  });

  test('a call while an error is pending is refused, raw or wrapped, and the error stays', () => {
    for (const next of [() => C.PyList_New(0), () => PyUnicode.from('text')]) {
      const line = thisLine() + 1;
      const error = refusal(() => [C.PyLong_AsLong(C.Py_None), next()]);
      expect(C.PyErr_ExceptionMatches(C.PyExc_TypeError)).toBe(1);
      C.PyErr_Clear();
      expect(error.code).toBe('ERROR_PENDING');
      expect(error.message).toContain(`TypeError was set by PyLong_AsLong ${at(line)}`);
    }
  });

  test('cleaning up while an error is pending is what C does', () => {
    const { faults } = assertNoLeaks(() => {
      const text = newText();
      using wrapper = PyUnicode.from('wrapped');
      const missing = C.PyObject_GetAttrString(text, 'nothing');
      C.Py_XDECREF(missing);
      C.Py_DECREF(text);
      wrapper.dispose();
      expect(C.Py_BuildValue('(N)', missing)).toBe(null);
      expect(() => PyObject.fromNew(missing)).toThrow('nothing');
    });
    expect(faults).toEqual([]);
  });
});
