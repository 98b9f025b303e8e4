import { PyList, PyModule, PyObject, Python, PyUnicode, scope, Simple } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { PyList_GetItemRef } from 'cpython-ffi/compat';
import { assertNoLeaks, type Ledger, RefcountError, trace } from 'cpython-ffi/debug';
import { setTimeout as sleep } from 'node:timers/promises';
import { normalize } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { python, runNodeJson } from '../support/index.ts';
import { listOf, newRef, newText, type Raw, story, thisLine } from './support.ts';

beforeAll(() => Python.evaluate('0').dispose());

const THIS_FILE = normalize('test/debug/ledger.test.ts');

describe('raw calls', () => {
  test('each kind of event has its function, object, count and line', () => {
    const first = thisLine() + 2;
    const ledger = trace(() => {
      const list = C.PyList_New(1)!;
      const item = C.PyLong_FromLong(5000)!;
      C.PyList_SetItem(list, 0, item);
      C.Py_INCREF(C.PyList_GetItem(list, 0)!);
      C.Py_DECREF(item);
      C.Py_DECREF(list);
    });
    expect(story(ledger)).toEqual([
      'new PyList_New 1',
      'new PyLong_FromLong 1',
      'stolen PyList_SetItem 1',
      'borrowed PyList_GetItem 1',
      'incref Py_INCREF 2',
      'decref Py_DECREF 1',
      'decref Py_DECREF 0',
      'freed Py_DECREF 0',
      'freed Py_DECREF 0',
    ]);
    const { events } = ledger;
    expect(events.map(({ site }) => site!.line - first)).toEqual([0, 1, 2, 3, 3, 4, 5, 5, 5]);
    expect(events.map(({ object }) => object!.id)).toEqual([1, 2, 2, 2, 2, 2, 1, 1, 2]);
    expect(events[4]).toMatchObject({
      step: 5,
      via: null,
      site: { file: import.meta.filename },
      object: { typeName: 'int', description: '5000', immortal: false },
      owners: { raw: 1, wrappers: 0, container: 'list' },
    });
    expect(JSON.parse(JSON.stringify(ledger))).toEqual({ ...ledger });
  });

  test('a leak is the event that acquired it', () => {
    let text!: Raw;
    const line = thisLine() + 1;
    const ledger = trace(() => (text = newText()) && C.Py_INCREF(text));
    C.Py_DECREF(text);
    C.Py_DECREF(text);
    expect(ledger.leaks).toEqual(ledger.events);
    expect(ledger.leaks[1]).toMatchObject({ function: 'Py_INCREF', site: { line } });
    expect(String(ledger)).toContain(`from Py_INCREF at ${THIS_FILE}:${line}`);
  });

  test('a container that takes its own reference, and lets go of it, is seen to', () => {
    const ledger = assertNoLeaks(() => {
      const [list, item] = [C.PyList_New(0)!, newText()];
      C.PyList_Append(list, item);
      C.PyList_SetSlice(list, 0, 1, null);
      C.Py_DECREF(item);
      C.Py_DECREF(list);
    });
    expect(story(ledger).slice(2, 4)).toEqual([
      'stored PyList_Append 2',
      'dropped PyList_SetSlice 1',
    ]);
  });

  test('outputs, formats and the macros that replace are followed', () => {
    const ledger = assertNoLeaks(() => {
      const pair = C.Py_BuildValue('(NO)', newText(), C.Py_None)!;
      const [first, second]: (Raw | null)[][] = [[null], [null]];
      C.PyArg_ParseTuple(pair, 'O|O', first, second);
      const text: [Raw | null] = [newRef(first[0]!)];
      C.PyUnicode_Append(text, first[0]!);
      C.Py_SETREF(text, newText('another'));
      C.Py_CLEAR(text);
      C.Py_DECREF(pair);
      C.PyErr_SetString(C.PyExc_KeyError, 'k');
      const parts: [[null], [null], [null]] = [[null], [null], [null]];
      C.PyErr_Fetch(...parts);
      C.PyErr_NormalizeException(...parts);
      C.PyErr_Restore(parts[0][0], parts[1][0], parts[2][0]);
      C.PyErr_Clear();
    });
    expect(story(ledger)).toEqual(
      expect.arrayContaining([
        'stolen Py_BuildValue 1',
        'borrowed PyArg_ParseTuple 1',
        'new PyUnicode_Append 1',
        'freed Py_SETREF 0',
        'freed Py_CLEAR 0',
      ]),
    );
  });

  test('a steal on success only leaves the reference with the caller when the call fails', () => {
    const [list, value]: Raw[] = [C.PyList_New(0)!, newText()];
    const { leaks } = trace(() => {
      C.PyModule_AddObject(list, 'name', newRef(value));
      C.PyErr_Clear();
    });
    expect(leaks.map(({ note }) => note)).toEqual([expect.stringContaining('did not steal')]);
    for (const each of [list, value, value]) C.Py_DECREF(each);
  });

  test('a steal that happens come what may is no leak when the call fails', () => {
    const ledger = assertNoLeaks(() => {
      const list = C.PyList_New(0)!;
      expect(C.PyList_SetItem(list, 3, newText())).toBe(-1);
      C.PyErr_Clear();
      C.Py_DECREF(list);
    });
    expect(story(ledger)).toContain('freed PyList_SetItem 0');
  });

  test('an item that PyList_SET_ITEM overwrites is the caller’s to release', () => {
    let old!: Raw;
    const { leaks } = trace(() => {
      const list = listOf((old = newText('old')));
      C.PyList_SET_ITEM(list, 0, newText('new'));
      C.Py_DECREF(list);
    });
    expect(leaks.map(({ object }) => object.description)).toEqual(["'old'"]);
    C.Py_DECREF(old);
  });

  test('garbage in a cycle is no leak, and is seen to be collected', () => {
    const ledger = assertNoLeaks(() => {
      const list = C.PyList_New(0)!;
      C.PyList_Append(list, list);
      C.Py_DECREF(list);
      C.PyGC_Collect();
    });
    expect(ledger.events[2]).toMatchObject({ refcount: 1, note: expect.stringContaining('cycle') });
  });

  test('immortal objects are explained, and mortal ones leak', () => {
    const ledger = trace(() => C.PyLong_FromLong(7));
    C.Py_DECREF(BigInt(ledger.events[0].object!.address) as Raw);
    const immortal = python.minor >= 12;
    expect(ledger.events[0].object!.immortal).toBe(immortal);
    expect(ledger.leaks).toHaveLength(immortal ? 0 : 1);
    expect(ledger.notes).toEqual(immortal ? [expect.stringContaining('immortal')] : []);
  });

  test('an interned string is said to be', () => {
    const { events } = assertNoLeaks(() => C.Py_DECREF(C.PyUnicode_InternFromString('append')!));
    expect(events[0].object!.interned).toBe(true);
    expect(events[0].note).toMatch(/interned|immortal/);
  });

  test('descriptions are short, and cannot drive a terminal', () => {
    const sources = [
      '"x" * 99',
      '"\\x1b[2J\\n\\u202e\\ud800"',
      'b"\\0\\xff"',
      '2.0',
      '10**30',
      '{1: 2}',
      'int',
    ];
    const { events } = assertNoLeaks(() =>
      sources.forEach((each) => Python.evaluate(each).dispose()),
    );
    expect(
      events.filter(({ kind }) => kind === 'new').map((each) => each.object!.description),
    ).toEqual([
      `'${'x'.repeat(32)}…'`,
      "'\\x1b[2J\\n\\u202e\\ud800'",
      "b'\\x00\\xff'",
      '2.0',
      'over 64 bits',
      '1 item',
      'int',
    ]);
  });
});

describe('wrappers', () => {
  test('their events name the method and the user’s line, without the temporaries', () => {
    const line = thisLine() + 2;
    const ledger = assertNoLeaks(() => {
      const list = PyList.from(['first string', 2.5]);
      const item = list.get(0);
      list.dispose();
      item.dispose();
    });
    expect(story(ledger)).toEqual([
      'new PyList_New 1',
      expect.stringMatching(/^borrowed PyList_Get\w+ 1$/i),
      'incref Py_INCREF 2',
      'decref Py_DECREF 0',
      'freed Py_DECREF 0',
      'dropped Py_DECREF 1',
      'decref Py_DECREF 0',
      'freed Py_DECREF 0',
    ]);
    expect(ledger.events[2]).toMatchObject({ via: 'PyList.get', site: { line: line + 1 } });
    expect(ledger.events[2].owners).toEqual({ raw: 0, wrappers: 1, container: 'list' });
  });

  test('one that is not disposed of is a leak; using, scope, Simple and errors leave none', () => {
    let forgotten!: PyObject;
    const { leaks } = trace(() => {
      using json = PyModule.import('json');
      scope(() =>
        json
          .getAttr('dumps')
          .call([PyList.from([1, 'a'])])
          .toString(),
      );
      expect(Simple.call('json', 'loads', ['[1.5, {"a": "b"}]'])).toEqual([1.5, { a: 'b' }]);
      expect(() => json.getAttr('missing')).toThrow('missing');
      forgotten = PyUnicode.from('forgotten');
    });
    expect(leaks).toMatchObject([
      { object: { description: "'forgotten'" }, via: 'PyUnicode.from' },
    ]);
    forgotten.dispose();
  });

  test('checked calls are recorded under their own names', () => {
    const source = `
      import * as K from 'cpython-ffi/checked';
      import { trace } from 'cpython-ffi/debug';
      const { events, leaks } = trace(() => {
        const list = K.PyList_New(0);
        const item = K.PyFloat_FromDouble(0.5);
        K.PyList_Append(list, item);
        list.dispose();
      });
      const told = events.map((event) => [event.kind, event.via, event.site.line].join(' '));
      console.log(JSON.stringify([told.slice(0, 3), leaks.map((leak) => leak.via)]));`;
    expect(runNodeJson(source)).toEqual([
      ['new PyList_New 5', 'new PyFloat_FromDouble 6', 'stored PyList_Append 7'],
      ['PyFloat_FromDouble'],
    ]);
  });

  test('a backport’s result is the caller’s to release', () => {
    const { events } = assertNoLeaks(() => {
      const list = listOf(newText());
      C.Py_DECREF(PyList_GetItemRef(list, 0)!);
      C.Py_DECREF(list);
    });
    expect(events.filter(({ kind }) => kind === 'decref').map((each) => each.refcount)).toEqual([
      1, 0,
    ]);
  });

  test('a reference moves between the levels', () => {
    const ledger = assertNoLeaks(() => C.Py_DECREF(PyObject.fromNew(newText()).intoRaw()));
    expect(ledger.events.map(({ kind, owners }) => [kind, owners.raw, owners.wrappers])).toEqual([
      ['new', 1, 0],
      ['moved', 0, 1],
      ['moved', 1, 0],
      ['decref', 0, 0],
      ['freed', 0, 0],
    ]);
  });

  test('the garbage collector still releases a forgotten one', async () => {
    const ledger = await trace(async () => {
      PyUnicode.from('left to the collector');
      for (let round = 0; round < 4; round++) await sleep(1).then(() => gc!());
    });
    expect(ledger.leaks).toEqual([]);
    expect(ledger.events.map(({ kind }) => kind)).toEqual(['new', 'decref', 'freed']);
  });
});

describe('traces', () => {
  const descriptions = ({ events }: Ledger): string[] =>
    events.flatMap(({ kind, object }) => (kind === 'new' ? [object!.description] : []));

  test('an inner one sees its own part, and the outer one all', () => {
    let inner!: Ledger;
    const outer = assertNoLeaks(() => {
      const before = newText('before');
      let made!: Raw;
      inner = trace(() => [(made = newText('inside')), C.Py_DECREF(before)]);
      C.Py_DECREF(made);
    });
    expect(descriptions(outer)).toEqual(["'before'", "'inside'"]);
    expect(inner.leaks.map(({ object }) => object.description)).toEqual(["'inside'"]);
  });

  test('async ones that overlap are kept apart, from each other and from untraced code', async () => {
    const work = async (name: string, delay: number): Promise<void> => {
      await sleep(delay);
      const text = newText(name);
      await sleep(5);
      C.Py_DECREF(text);
    };
    const ledgers = [assertNoLeaks(() => work('one', 1)), assertNoLeaks(() => work('two', 3))];
    await work('untraced', 2);
    expect((await Promise.all(ledgers)).map(descriptions)).toEqual([["'one'"], ["'two'"]]);
  });

  test('what the function throws passes through, and tracing ends', async () => {
    const error = new Error('mine');
    const fail = (): never => {
      throw error;
    };
    expect(() => trace(fail)).toThrow(error);
    await expect(trace(() => sleep(1).then(fail))).rejects.toBe(error);
  });

  test('assertNoLeaks names each leak’s line, and carries the ledger', async () => {
    let text!: Raw;
    const line = thisLine() + 1;
    const outcome = assertNoLeaks(() => sleep(1).then(() => (text = C.PyFloat_FromDouble(0.5)!)));
    const error = (await outcome.catch((thrown: unknown) => thrown)) as RefcountError;
    C.Py_DECREF(text);
    expect(error).toBeInstanceOf(RefcountError);
    expect(error).toMatchObject({ name: 'RefcountError', code: 'LEAK' });
    expect(error.message).toContain(`float 0.5, from PyFloat_FromDouble at ${THIS_FILE}:${line}`);
    expect(error.ledger.leaks).toHaveLength(1);
  });

  test('a full ledger drops the oldest events, says so, and still finds an early leak', () => {
    let early!: Raw;
    const churn = (): void => {
      early = newText('early');
      for (let index = 0; index < 500; index++) C.Py_DECREF(C.PyFloat_FromDouble(index)!);
    };
    const ledger = trace(churn, { maxEvents: 10 });
    C.Py_DECREF(early);
    expect([ledger.events.length, ledger.dropped, ledger.events.at(-1)!.step]).toEqual([
      10, 1491, 1501,
    ]);
    expect(ledger.leaks).toMatchObject([{ step: 0, object: { description: "'early'" } }]);
    expect(String(ledger)).toContain('dropped the 1491 oldest');
  });

  test('bad arguments are refused', () => {
    expect(() => trace(5 as never)).toThrow('Expected a function to trace, but got a number');
    for (const maxEvents of [-1, 0.5, NaN])
      expect(() => trace(() => 0, { maxEvents })).toThrow(RangeError);
  });
});
