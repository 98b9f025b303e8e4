/** A correct program runs under the tracer as it does without it, and draws no alarm. */
import { type BuildOptions, buildSync } from 'esbuild';
import fc from 'fast-check';
import { Python } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, trace } from 'cpython-ffi/debug';
import { beforeAll, describe, expect, test } from 'vitest';
import { runNodeJson, writeScript } from '../support/index.ts';
import { define, listOf, newRef, newText, type Raw, refusal } from './support.ts';

beforeAll(() => Python.evaluate('0').dispose());

const OBSERVED = `
import sys, weakref
log = []
class Noisy:
    def __del__(self): log.append('del')
    def __repr__(self): log.append('repr'); return ''
def make():
    global ref
    made = Noisy()
    ref = weakref.ref(made, lambda _: log.append('callback'))
    return made
def look(step):
    log.append((step, ref() and (sys.getrefcount(ref()), weakref.getweakrefcount(ref()))))
`;

test('counts, destructors and weak references are as without tracing', () => {
  const run = (): string => {
    using globals = Python.execute(OBSERVED);
    const global = (name: string): Raw => C.PyDict_GetItemString(globals.pointer, name)!;
    const look = (step: string): void =>
      C.Py_DECREF(C.PyObject_CallFunction(global('look'), 's', step)!);
    const list = listOf(C.PyObject_CallNoArgs(global('make'))!);
    look(`count ${C.Py_REFCNT(C.PyList_GetItem(list, 0)!)}`);
    C.Py_DECREF(list);
    look('after');
    using log = globals.getItem('log');
    return log.repr();
  };
  let traced = '';
  assertNoLeaks(() => (traced = run()));
  expect(traced).toBe(run());
  expect(traced).toBe("[('count 1', (2, 1)), 'del', 'callback', ('after', None)]");
});

test('calls that need a count of one still work', () => {
  assertNoLeaks(() => {
    const tuple = C.PyTuple_New(1)!;
    expect(C.PyTuple_SetItem(tuple, 0, newText())).toBe(0);
    const text: [Raw | null] = [C.PyUnicode_New(3, 127)];
    expect(C.PyUnicode_Fill(text[0]!, 0, 3, 97)).toBe(3);
    expect(C.PyUnicode_Resize(text, 2000)).toBe(0);
    for (const each of [tuple, text[0]!]) C.Py_DECREF(each);
  });
});

describe('no false alarm', () => {
  test('for a borrow that outlives its container because another owns it', () => {
    using move = define('kept = []\ndef move(items): kept.append(items.pop())', 'move');
    assertNoLeaks(() => {
      const list = listOf(newText());
      const item = C.PyList_GetItem(list, 0)!;
      C.Py_DECREF(C.PyObject_CallOneArg(move.pointer, list)!);
      C.Py_DECREF(list);
      expect(C.PyUnicode_AsUTF8(item)).toBe('a fresh string');
    });
  });

  test('for an object that its finalizer brings back', () => {
    using type = define('class Phoenix:\n  def __del__(self): Phoenix.saved = self', 'Phoenix');
    const { events } = assertNoLeaks(() => {
      const bird = C.PyObject_CallNoArgs(type.pointer)!;
      C.Py_DECREF(bird);
      expect(C.Py_REFCNT(bird)).toBe(1);
    });
    expect(events.map(({ kind }) => kind)).toEqual(['new', 'decref']);
  });

  test('for references from before the trace, even ones borrowed inside it', () => {
    const [alone, shared] = [newText(), newText()];
    const list = listOf(newRef(shared));
    assertNoLeaks(() => {
      C.Py_DECREF(alone);
      expect(C.PyList_GetItem(list, 0)).toBe(shared);
      C.Py_DECREF(shared);
      C.Py_DECREF(list);
    });
  });

  test('for addresses that are used again, by objects whose pointers are read from memory', () => {
    assertNoLeaks(() => {
      for (let round = 0; round < 300; round++) {
        const list = C.Py_BuildValue('[ds]', round, 'x'.repeat(round + 2))!;
        const items = C.PySequence_Fast_ITEMS(list)!;
        expect(C.PyFloat_AsDouble(C.readValue('PyObject *', items, 0) as Raw)).toBe(round);
        C.PyList_GetItem(list, 1);
        C.Py_DECREF(list);
      }
    });
  });

  test('for a swap with PyList_SET_ITEM', () => {
    assertNoLeaks(() => {
      const list = C.Py_BuildValue('[dd]', 0.5, 1.5)!;
      const [a, b] = [C.PyList_GET_ITEM(list, 0), C.PyList_GET_ITEM(list, 1)];
      C.PyList_SET_ITEM(list, 0, b);
      C.PyList_SET_ITEM(list, 1, a);
      C.Py_DECREF(list);
    });
  });

  test('for a destructor that runs while Python has an error pending', () => {
    using fail = define('def fail(items): [items.pop(), 1 / 0]', 'fail');
    const seen: unknown[] = [];
    const destructor = C.functionPointer('PyCapsule_Destructor', (capsule) => {
      C.Py_TYPE(capsule!);
      seen.push(C.PyErr_Occurred(), C.PyCapsule_GetPointer(capsule!, null));
    });
    const { faults } = assertNoLeaks(() => {
      const list = listOf(C.PyCapsule_New(8n as never, null, destructor)!);
      expect(C.PyObject_CallOneArg(fail.pointer, list)).toBe(null);
      C.PyErr_Clear();
      C.Py_DECREF(list);
    });
    expect([faults, seen]).toEqual([[], [C.PyExc_ZeroDivisionError, 8n]]);
    C.freeFunctionPointer(destructor);
  });

  test('for a type written with the raw API, whose instance owns a field', () => {
    const Box = C.defineStruct({ ob_base: 'PyObject', content: 'PyObject *' });
    const dealloc = C.functionPointer('destructor', (self) => {
      const type = C.Py_TYPE(self!);
      C.Py_CLEAR(C.fieldAddress(Box, self!, 'content'));
      C.PyObject_Free(self);
      C.Py_DECREF(type);
    });
    const negative = C.functionPointer('unaryfunc', (self) =>
      newRef(C.readField(Box, self!, 'content')!),
    );
    const slots = C.allocArray('PyType_Slot', [
      { slot: C.Py_tp_dealloc, pfunc: dealloc },
      { slot: C.Py_nb_negative, pfunc: negative },
    ]);
    const spec = C.allocStruct('PyType_Spec', {
      name: 'test.Box',
      basicsize: C.sizeof(Box),
      slots,
    });
    const type = C.PyType_FromSpec(spec)!;
    let box!: Raw;
    const use = (): void => C.Py_DECREF(C.PyNumber_Negative(box)!);
    const made = trace(() => {
      box = C.PyObject_CallNoArgs(type)!;
      C.writeField(Box, box, 'content', newText());
      use();
    });
    expect(made.leaks.map(({ object }) => object.typeName)).toEqual(['Box']);
    const ended = assertNoLeaks(() => [use(), C.Py_DECREF(box)]);
    expect([...made.faults, ...ended.faults]).toEqual([]);
    expect(ended.events.filter(({ kind }) => kind === 'freed')).toHaveLength(2);
    C.Py_DECREF(type);
  });
});

/** The same steps in Python and in a model, which knows each object's owners exactly. */
test('in random programs, the leaks, the deaths and the refusals are those of a model', () => {
  interface Model {
    pointer: Raw;
    mine: number;
    items: Model[];
    held: number;
  }
  const step = fc.tuple(
    fc.constantFrom('new', 'incref', 'decref', 'decref', 'append', 'steal', 'clear'),
    fc.nat(),
    fc.nat(),
  );
  const property = fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
    const models: Model[] = [];
    const isAlive = ({ mine, held }: Model): boolean => mine + held > 0;
    const empty = (model: Model): void => {
      for (const item of model.items.splice(0)) if (--item.held + item.mine === 0) empty(item);
    };
    const { leaks } = trace(() => {
      for (const [action, first, second] of steps) {
        if (action === 'new' || models.length === 0) {
          models.push({ pointer: C.PyList_New(0)!, mine: 1, items: [], held: 0 });
          continue;
        }
        const [low, high] = [first % models.length, second % models.length].sort((a, b) => a - b);
        const [model, item] = [models[low], models[high]];
        if (!isAlive(model)) {
          expect(refusal(() => C.PyList_Size(model.pointer)).code).toBe('USE_AFTER_FREE');
        } else if (action === 'incref') {
          C.Py_INCREF(model.pointer);
          model.mine++;
        } else if (model.mine === 0) {
          expect(refusal(() => C.Py_DECREF(model.pointer)).code).toBe('NOT_OWNED');
        } else if (action === 'decref') {
          C.Py_DECREF(model.pointer);
          if (--model.mine + model.held === 0) empty(model);
        } else if (action === 'clear') {
          C.PyList_SetSlice(model.pointer, 0, model.items.length, null);
          empty(model);
        } else if (item !== model && item.mine > 0) {
          C.PyList_Append(model.pointer, action === 'steal' ? C.Py_None : item.pointer);
          if (action === 'steal') C.PyList_SetItem(model.pointer, model.items.length, item.pointer);
          item.mine -= Number(action === 'steal');
          item.held++;
          model.items.push(item);
        }
        for (const each of models.filter(isAlive))
          expect(C.Py_REFCNT(each.pointer)).toBe(each.mine + each.held);
      }
    });
    expect(leaks.length).toBe(models.reduce((sum, { mine }) => sum + mine, 0));
    for (const { pointer, mine } of models)
      for (let left = mine; left > 0; left--) C.Py_DECREF(pointer);
  });
  fc.assert(property, { seed: 8, numRuns: 60 });
});

test('in a bundle it finds leaks, and says what it cannot do', () => {
  const script = writeScript(`
    import * as C from 'cpython-ffi/capi';
    import { trace } from 'cpython-ffi/debug';
    const { leaks, faults, notes } = trace(() => {
      C.Py_Initialize();
      C.Py_DECREF(C.PyList_New(0));
      C.PyDict_New();
    });
    console.log(JSON.stringify([leaks.map((leak) => leak.function), faults, notes]));
  `);
  const options = { bundle: true, platform: 'node', external: ['koffi'] } satisfies BuildOptions;
  const [{ text }] = buildSync({
    ...options,
    entryPoints: [script],
    write: false,
    logLevel: 'error',
  }).outputFiles;
  expect(runNodeJson(text, { commonjs: true, typescript: false })).toEqual([
    ['PyDict_New'],
    [],
    [expect.stringContaining('bundled')],
  ]);
});

test('Python may start, stop and start again inside a trace; a debug build’s total is undisturbed', () => {
  const result = runNodeJson(`
    import * as C from 'cpython-ffi/capi';
    import { trace } from 'cpython-ffi/debug';
    const total = () => {
      const function_ = C.PySys_GetObject('gettotalrefcount');
      const count = function_ && C.PyObject_CallNoArgs(function_);
      const value = count ? C.PyLong_AsLong(count) : 0;
      C.Py_XDECREF(count);
      return value;
    };
    let drift;
    const { leaks, faults } = trace(() => {
      for (const round of [1, 2]) {
        C.Py_Initialize();
        const before = (total(), total());
        for (let index = 0; index < 50; index++) C.Py_DECREF(C.PyList_New(0));
        drift = total() - before;
        C.PyFloat_FromDouble(round);
        C.Py_FinalizeEx();
      }
    });
    console.log(JSON.stringify([drift, leaks.map((leak) => leak.object.description), faults]));
  `);
  expect(result).toEqual([0, ['1.0', '2.0'], []]);
});
