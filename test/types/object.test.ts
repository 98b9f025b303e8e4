import { inspect } from 'node:util';
import { PyList, PyLong, PyObject, Python, PythonError, PyTuple, scope } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { expect, test } from 'vitest';
import {
  counted,
  counting,
  define,
  describeCounted,
  fails,
  gives,
  py,
  raises,
  wrong,
} from './counted.ts';

describeCounted('the object protocol', () => {
  counted('attributes are read, written, tested and deleted', () => {
    const [thing, value, hostile] = [py('Thing()'), py('Thing("value")'), py('Hostile()')];
    counting(value, 1, () => thing.setAttr('x', value));
    gives(() => thing.getAttr('x'), 'PyObject value');
    gives(() => [thing.getOptionalAttr('x'), thing.getOptionalAttr('y')], ['PyObject value', null]);
    gives(() => [thing.hasAttr('x'), thing.hasAttr('y')], [true, false]);
    gives(() => thing.dir().slice(-2), ['name', 'x']);
    counting(value, -1, () => thing.delAttr('x'));
    fails(() => thing.getAttr('x'), 'AttributeError');
    fails(() => thing.delAttr('x'), 'AttributeError');
    fails(() => thing.getAttr(1), 'TypeError');
    fails(() => thing.setAttr('x', [Symbol()]), /ConversionError.*a symbol/);
    fails(() => hostile.setAttr('x', value), 'Refused');
    fails(() => hostile.hasAttr('x'), 'Refused');
    fails(() => hostile.getOptionalAttr('x'), 'Refused');
    fails(() => hostile.dir(), 'Refused');
  });

  counted('calls pass positional and keyword arguments', () => {
    const [echo, thing] = [py('lambda *args, **kwargs: (args, kwargs)'), py('Thing()')];
    gives(() => echo.call([thing, 1.5], { k: null }), "PyTuple ((thing, 1.5), {'k': None})");
    const text = py('"-".join("ab")');
    gives(() => text.callMethod('split', [], { sep: '-' }), "PyList ['a', 'b']");
    gives(() => [echo.isCallable, thing.isCallable], [true, false]);
    fails(() => thing.call([echo]), 'TypeError');
    fails(() => thing.callMethod('missing', [echo]), 'AttributeError');
    fails(() => echo.call([thing, Symbol()]), /ConversionError.*args\[1\]/);
  });

  counted('items are read, written, found and deleted', () => {
    const [dict, key, value] = [py('{}'), py('Thing("key")'), py('Thing("value")')];
    const hostile = py('Hostile()');
    counting(value, 1, () => dict.setItem(key, value));
    gives(() => [dict.getItem(key), dict.len()], ['PyObject value', 1]);
    gives(() => [dict.contains(key), dict.contains(value)], [true, false]);
    counting(key, -1, () => dict.delItem(key));
    fails(() => dict.getItem(key), 'KeyError');
    fails(() => dict.delItem(key), 'KeyError');
    fails(() => dict.setItem(hostile, value), 'Refused');
    fails(() => dict.contains(hostile), 'Refused');
    fails(() => hostile.len(), 'Refused');
    const huge = py('range(2 ** 60)');
    fails(() => huge.len(), /RangeError.*safe range/);
  });

  counted('types and identity agree with Python', () => {
    const [list, thing, hostile] = [py('[]'), py('Thing()'), py('Hostile()')];
    const [either, abc] = [py('(int, list)'), py('collections.abc.Sized')];
    gives(() => [list.getType(), list.typeName], ["PyType <class 'list'>", 'list']);
    gives(() => [list.isInstance(either), thing.isInstance(abc)], [true, false]);
    const bool = py('bool');
    gives(() => [bool.isSubclass(either), bool.isSubclass(abc)], [true, false]);
    gives(
      () => [list.is(list), list.is(thing), list.is(null), list.isNone],
      [true, false, false, false],
    );
    gives(() => list.cast(PyList) === list, true);
    gives(() => list.clone(), 'PyList []');
    fails(() => list.cast(PyTuple), /Cannot cast a Python list to PyTuple/);
    fails(() => list.cast(wrong('list')), /must be a function/);
    fails(() => list.isInstance(hostile), 'Refused');
    fails(() => list.isSubclass(either), 'TypeError');
  });

  counted('comparison, hash and truth follow the operators', () => {
    const [two, nan, hostile] = [py('2.0'), py('float("nan")'), py('Hostile()')];
    const operators = ['<', '<=', '==', '!=', '>', '>='] as const;
    gives(
      () => operators.map((each) => two.satisfies(each, 2)),
      [false, true, true, false, false, true],
    );
    gives(
      () => operators.map((each) => two.satisfies(each, 3)),
      [true, true, false, true, false, false],
    );
    gives(() => [two.equals(2), two.equals('2'), nan.equals(nan)], [true, false, false]);
    gives(() => two.richCompare('<', 3), 'PyBool True');
    gives(() => [two.hash(), two.toBoolean()], [2, true]);
    const [large, empty] = [py('2 ** 60 + 1'), py('[]')];
    gives(() => [large.hash(), empty.toBoolean()], [2n ** 60n + 1n, false]);
    fails(() => two.satisfies('<', 'a'), 'TypeError');
    fails(() => two.richCompare(wrong('==='), 1), /A comparison is one of/);
    fails(() => hostile.equals(two), 'Refused');
    fails(() => hostile.hash(), 'Refused');
    fails(() => hostile.toBoolean(), 'Refused');
  });

  counted('an object turns into text in each of the ways', () => {
    const [text, number, hostile] = [py('"é" * 2'), py('1234.5'), py('Hostile()')];
    gives(() => [String(text), text.repr(), text.ascii()], ['éé', "'éé'", "'\\xe9\\xe9'"]);
    gives(() => number.formatAs(',.2f'), '1,234.50');
    fails(() => number.formatAs('q'), 'ValueError');
    fails(() => number.formatAs(wrong(2)), /must be a string/);
    for (const method of ['toString', 'repr', 'ascii'] as const) {
      fails(() => hostile[method](), 'Refused');
    }
  });

  counted('console.log shows the repr and never throws', () => {
    const [list, hostile, gone] = [py('[1, "a"]'), py('Hostile()'), py('[]')];
    gone.dispose();
    gives(() => inspect({ list }), "{ list: PyList [1, 'a'] }");
    gives(() => inspect(hostile), 'PyObject <Hostile whose repr() raised Refused>');
    gives(() => inspect(gone), 'PyList <disposed>');
    gives(() => inspect(list, { maxStringLength: 3 }), 'PyList [1,... 5 more characters');
    expect(() => inspect(PyList.prototype)).not.toThrow();
    C.PyErr_SetString(C.PyExc_KeyError, 'pending');
    const shown = [inspect(list), inspect(hostile)];
    const pending = C.PyErr_Occurred();
    C.PyErr_Clear();
    expect(pending).toBe(C.PyExc_KeyError);
    expect(shown[0]).toBe("PyList [1, 'a']");
  });
});

describeCounted('iteration', () => {
  counted('for...of gives each item as an owner', () => {
    const [list, thing] = [py('[Thing(), 1]'), py('Thing()')];
    gives(() => [...list], ['PyObject thing', 'PyLong 1']);
    gives(() => {
      using iterator = list.iter();
      return iterator.typeName;
    }, 'list_iterator');
    fails(() => [...thing], 'TypeError');
    fails(() => thing.iter(), 'TypeError');
  });

  counted('an iteration that fails throws, and is over', () => {
    const generator = py('failing(1)');
    const items = generator[Symbol.iterator]();
    gives(() => items.next(), { done: false, value: 'PyLong 1' });
    counting(generator, -1, () => raises(() => items.next(), 'Refused'));
    gives(() => items.next(), { done: true, value: undefined });
  });

  counted('a loop that is left early releases its iterator', () => {
    const list = py('[Thing("first"), Thing("second")]');
    gives(() => {
      for (const item of list) return item;
    }, 'PyObject first');
    fails(() => {
      for (using item of list) throw new Error(`left at ${item.repr()}`);
    }, /left at first/);
    gives(() => {
      const [first] = list;
      return first;
    }, 'PyObject first');
    gives(() => {
      using items = list[Symbol.iterator]();
      return items.next().value as unknown;
    }, 'PyObject first');
  });

  counted('an iteration outlives its iterable, and the scope that returns it', () => {
    const items = scope(() => PyList.from([1, 2])[Symbol.iterator]());
    gives(() => [...items], ['PyLong 1', 'PyLong 2']);
  });
});

const MANAGER = `
class Manager:
    def __init__(self, leave=lambda: None): self.log, self.leave = [], leave
    def __enter__(self): return Thing("entered")
    def __exit__(self, kind, error, traceback):
        self.log.append((kind and kind.__name__, error is sys.exc_info()[1]))
        return self.leave()
`;

describeCounted('with', () => {
  const log = (manager: PyObject): string => scope(() => manager.getAttr('log').repr());

  counted('gives the body the entered value and returns its result', () => {
    define(MANAGER);
    const manager = py('Manager()');
    gives(() => manager.with((value) => value.repr()), 'entered');
    gives(() => manager.with((value) => value), 'PyObject entered');
    expect(log(manager)).toBe('[(None, True), (None, True)]');
  });

  counted('shows __exit__ the error, and throws the same one again', () => {
    define(MANAGER);
    const manager = py('Manager()');
    const thrown = new RangeError('from the body');
    let caught: unknown;
    try {
      manager.with(() => {
        throw thrown;
      });
    } catch (error) {
      caught = error;
    }
    expect(caught).toBe(thrown);
    fails(() => manager.with((value) => value.getAttr('missing')), 'AttributeError');
    expect(log(manager)).toBe("[('JavaScriptError', True), ('AttributeError', True)]");
  });

  counted('lets __exit__ suppress the error, or raise another', () => {
    define(MANAGER);
    const [quiet, loud] = [py('contextlib.suppress(KeyError)'), py('Manager(refuse)')];
    const raising = (type: string) => (): never => Python.raise(type);
    gives(() => {
      let raised: PythonError | undefined;
      const result = quiet.with(() => {
        try {
          raising('KeyError')();
        } catch (error) {
          throw (raised = error as PythonError);
        }
      });
      raised!.dispose();
      return result;
    }, undefined);
    fails(() => quiet.with(raising('ValueError')), 'ValueError');
    fails(() => loud.with(() => 1), 'Refused');
    fails(() => loud.with(() => JSON.parse('{') as unknown), 'Refused');
  });

  counted('refuses what is not a context manager, without running the body', () => {
    define('class Half:\n def __enter__(self): raise SystemError');
    const [half, closed] = [py('Half()'), py('io.StringIO()')];
    closed.callMethod('close');
    fails(() => half.with(() => expect.unreachable()), 'TypeError');
    fails(() => closed.with(() => expect.unreachable()), 'ValueError');
    fails(() => closed.with(wrong(null)), /must be a function/);
  });

  test('stays open until an asynchronous body settles', async () => {
    using file = Python.evaluate('__import__("io").StringIO()');
    const closed = (): boolean => scope(() => file.getAttr('closed').toBoolean());
    const outcome = file.with(async () => {
      await Promise.resolve();
      throw new Error(`closed: ${closed()}`);
    });
    await expect(outcome).rejects.toThrow('closed: false');
    expect([closed(), file.refcount]).toEqual([true, 1]);
    using other = Python.evaluate('__import__("io").StringIO("text")');
    const read = other.with(async (value) => {
      await Promise.resolve();
      return scope(() => value.callMethod('read').toString());
    });
    expect([await read, other.refcount]).toEqual(['text', 1]);
  });
});

test('a wrapper class cannot be constructed', () => {
  expect(() => Reflect.construct(PyLong, [1]) as unknown).toThrow(/static methods/);
  expect(() => Reflect.construct(PyObject, []) as unknown).toThrow(/static methods/);
});
