import { describe, expect, test } from 'vitest';
import { outputOf, posixOnly, python, runNode } from '../../support/index.ts';
import { rawReport, rawScript } from './scripts.ts';

describe('a call from another thread', () => {
  test('is served with its arguments, result and error, whichever kind of function it is', () => {
    expect(
      rawReport(`
        // The module's pointers are made before Python starts, and first called from the pool.
        const definition = C.allocStruct('PyModuleDef', {
          m_base: C.PyModuleDef_HEAD_INIT,
          m_name: 'raw',
          m_methods: C.allocArray('PyMethodDef', [
            { ml_name: 'negate', ml_meth: (_, x) => C.PyNumber_Negative(x), ml_flags: C.METH_O },
            { ml_name: 'fail', ml_meth: () => { throw mine; }, ml_flags: C.METH_NOARGS },
          ]),
          m_slots: C.allocArray('PyModuleDef_Slot', [{ slot: C.Py_mod_exec,
            value: C.functionPointer('inquiry', (module) => C.PyModule_AddIntConstant(module, 'n', 4)) }]),
          m_traverse: () => 0,
        });
        const mine = new Error('mine');
        C.PyImport_AppendInittab('raw', C.functionPointer('PyObject *(*)(void)', () => C.PyModuleDef_Init(definition)));
        C.Py_Initialize();
        run(PYTHON);
        await inPool('import raw; lists = [[] for _ in range(100_000)]; gc.collect()');
        const facts = { negated: await Simple.callAsync('raw', 'negate', [5]) };
        await assert.rejects(Simple.callAsync('raw', 'negate', ['text']), { typeName: 'TypeError' });
        await assert.rejects(Simple.callAsync('raw', 'fail'), (error) => error === mine);

        defineNode('Node', [
          slot('nb_bool', 'inquiry', () => 0),
          slot('sq_length', 'lenfunc', () => 2 ** 40),
          slot('tp_hash', 'hashfunc', () => -7),
          slot('sq_item', 'ssizeargfunc', (_, index) => C.PyLong_FromSsize_t(index)),
          { slot: C.Py_tp_getset, pfunc: C.allocArray('PyGetSetDef', [{ name: 'size', get: () => C.PyLong_FromLong(3) }]) },
        ]);
        await inPool(\`
node, big = Node(), 10 ** 30
before = sys.getrefcount(node), sys.getrefcount(big)
seen = [raw.n, bool(node), len(node), hash(node), node[2 ** 35], node.size, raw.negate(big) == -big]
seen.append(before == (sys.getrefcount(node), sys.getrefcount(big)))\`);
        facts.seen = read('seen');

        // An abort does not take the arguments away from the function, and still stops the caller.
        const controller = new AbortController();
        publish('slow', method('slow', (_, list) => {
          controller.abort();
          run('time.sleep(0.1)');
          facts.length = C.PyList_Size(list);
          return C.PyList_New(0);
        }));
        const looping = Simple.defAsync('import __main__\\ndef export():\\n  try:\\n    __main__.slow([1, 2])\\n    while True: pass\\n  finally: __main__.stopped = True');
        await assert.rejects(looping.withSignal(controller.signal)(), { name: 'AbortError' });
        while (!read('"stopped" in globals()')) await sleep(5);
        report(facts);`),
    ).toEqual({ negated: -5, seen: [4, false, 2 ** 40, -7, 2 ** 35, 3, true, true], length: 2 });
  });

  posixOnly('signals').test('is served while JavaScript waits for that thread', () => {
    expect(
      rawReport(`
        C.Py_Initialize();
        run(PYTHON);
        publish('negate', method('negate', (_, x) => C.PyNumber_Negative(x)));
        const events = [];
        const hook = (event) => (event.startsWith('mine.') && events.push(event), 0);
        C.PySys_AddAuditHook(C.functionPointer('Py_AuditHookFunction', hook), null);
        run('seen = []; in_thread(lambda: (sys.audit("mine.one"), seen.append(negate(2))))');
        report([read('seen'), events]);`),
    ).toEqual([[-2], ['mine.one']]);
  });

  test('needs no GIL, and no Python', () => {
    expect(
      rawReport(`
        const seen = [];
        const body = C.functionPointer('void (*)(void *)', (word) => void seen.push(Number(word)));
        C.PyThread_start_new_thread(body, 1n);
        while (seen.length < 1) await sleep(2);
        C.Py_Initialize();
        C.PyThread_start_new_thread(body, 2n);
        while (seen.length < 2) await sleep(2);
        report(seen);`),
    ).toEqual([1, 2]);
  });
});

test('an allocator turns another thread away, and a frame evaluator leaves it to Python', () => {
  const outcome = runNode(
    rawScript(`
    C.Py_Initialize();
    run(PYTHON);
    const calls = { allocator: 0, evaluator: 0 };
    const alloc = C.functionPointer('void *(*)(void *, size_t)', () => (calls.allocator++, 1n));
    const usual = C.allocStruct('PyObjectArenaAllocator');
    C.PyObject_GetArenaAllocator(usual);
    C.PyObject_SetArenaAllocator(C.allocStruct('PyObjectArenaAllocator', { alloc }));
    C.PyObject_SetArenaAllocator(usual);
    C.PyThread_start_new_thread(alloc, null);

    const interpreter = C.PyInterpreterState_Get();
    const original = C._PyInterpreterState_GetEvalFrameFunc(interpreter);
        C._PyInterpreterState_SetEvalFrameFunc(interpreter, C.functionPointer('_PyFrameEvalFunction', (...args) =>
      (calls.evaluator++, C.callPointer('_PyFrameEvalFunction', original, ...args))));
    run('seen = []; in_thread(lambda: seen.append(5)); time.sleep(0.1)');
    C._PyInterpreterState_SetEvalFrameFunc(interpreter, original);
    report([calls.allocator, calls.evaluator > 0, read('seen')]);`),
  );
  expect(JSON.parse(outputOf(outcome))).toEqual([0, true, [5]]);
  expect(outcome.stderr).toContain('cannot serve another thread');
});

test('every kind of destructor is deferred and runs once, and a traversal is skipped', () => {
  expect(
    rawReport(`
      C.Py_Initialize();
      run(PYTHON + 'gc.disable()');
      const facts = {};
      const log = [];
      defineNode();
      const finalizer = (name) => slot(name, 'destructor', (self) =>
        void log.push(name + ' ' + C.PyLong_AsLong(C.readField(Layout, self, 'next'))));
      defineNode('Final', [finalizer('tp_finalize')]);
      defineRaw('PlainFinal', 0, [finalizer('tp_finalize')]);
      defineRaw('Old', 0, [finalizer('tp_del')]);
      defineRaw('Freed', 0, [slot('tp_free', 'freefunc', (self) => (log.push('tp_free'), C.PyObject_Free(self)))]);
      const bytes = C.allocString('abc');
      defineRaw('Exporter', 0, []);
      C.writeStruct('PyBufferProcs', C.readField('PyTypeObject', 
        C.PyObject_GetAttrString(C.PyImport_AddModule('__main__'), 'Exporter'), 'tp_as_buffer'), {
        bf_getbuffer: (self, view, flags) => C.PyBuffer_FillInfo(view, self, bytes, 3, 1, flags),
        bf_releasebuffer: (_, view) =>
          void log.push('buffer ' + C.readValue('Py_ssize_t', C.readField('Py_buffer', view, 'shape'), 0)),
      });
      const capsule = C.PyCapsule_New(7n, 'name', C.functionPointer('PyCapsule_Destructor', (self) =>
        void log.push(\`capsule \${C.PyCapsule_GetPointer(self, 'name')} \${C.PyCapsule_GetContext(self)}\`)));
      C.PyCapsule_SetContext(capsule, 8n);
      publish('capsule', capsule);
      const module = C.PyModule_Create(C.allocStruct('PyModuleDef', {
        m_base: C.PyModuleDef_HEAD_INIT,
        m_name: 'dying',
        m_size: 8,
        m_traverse: () => 0,
        m_clear: () => (log.push('m_clear'), 0),
        m_free: (self) => void log.push('m_free ' + C.readValue('int', C.PyModule_GetState(self), 0)),
      }));
      C.writeValue('int', C.PyModule_GetState(module), 0, 9);
      publish('module', module);

      run(\`
class Derived(Node): pass
def holding(cls, value):
    made = cls()
    made.next = value
    return made
told = []
things = [Node(), Derived(), holding(PlainFinal, 1), holding(Old, 2), Freed(), memoryview(Exporter()), capsule]
weak = weakref.ref(things[0], told.append)
# The other thread can find this cycle, which does not pass through a raw object.
garbage = [holding(Final, 3), module]
garbage.append(garbage)
kept = holding(Node, {'key': 'value'})
cycle = Node()
cycle.next = [cycle]
del capsule, module, garbage, cycle

def work():
    global meanwhile
    things.clear()
    gc.collect()
    meanwhile = [weak(), sum(isinstance(each, Derived) for each in gc.get_objects())]
in_thread(work)\`);
      facts.early = [counts.freed, ...log];
      await new Promise(setImmediate);
      facts.later = [{ ...counts }, log.sort(), read('[meanwhile, len(told), kept.next]')];
      run('gc.collect()');
      facts.collected = counts.freed;

      // An idle event loop is woken, and the exit runs what is left.
      run('last = [Node(), Node()]; threading.Timer(0.01, last.pop).start()');
      while (counts.freed < 5) await sleep(2);
      run('threading.Timer(0.05, last.pop).start()');
      C.Py_Finalize();
      facts.finalized = counts.freed;
      report(facts);`),
  ).toEqual({
    early: [0],
    later: [
      { freed: 3, cleared: 0 },
      [
        'buffer 3',
        'capsule 7 8',
        'm_free 9',
        'tp_del 2',
        'tp_finalize 1',
        'tp_finalize 3',
        'tp_free',
      ],
      [[null, 0], 1, { key: 'value' }],
    ],
    collected: 4,
    finalized: 7,
  });
});

test("a watcher hears of another thread's changes afterwards, once each", (context) => {
  context.skip(python.minor < 12, 'Watchers came with Python 3.12.');
  expect(
    rawReport(`
      C.Py_Initialize();
      run(PYTHON);
      const events = [];
      const names = { [C.PyDict_EVENT_ADDED]: 'added', [C.PyDict_EVENT_DEALLOCATED]: 'freed' };
      const id = C.PyDict_AddWatcher(C.functionPointer('PyDict_WatchCallback', (event, _, key) =>
        (events.push([names[event], key && C.PyUnicode_AsUTF8(key)]), 0)));
      const dict = C.PyDict_New();
      C.PyDict_Watch(id, dict);
      publish('watched', dict);
      run(\`
def work():
    global watched
    watched['a' * 2 + str(1)] = 1
    del watched
threading.Timer(0.01, work).start()\`);
      while (events.length < 2) await sleep(2);
      report(events);`),
  ).toEqual([
    ['added', 'aa1'],
    ['freed', null],
  ]);
});

test("a Worker's pointers serve other threads, and give an error once it has ended", () => {
  const facts = rawReport<Record<string, unknown>>(`
    C.Py_Initialize();
    run(PYTHON);
    const facts = {};
    for (const ending of ['exit', 'terminate']) {
      const worker = rawWorker(() => {
        defineNode();
        publish('freed', method('freed', () => C.PyLong_FromLong(counts.freed)));
        parentPort.once('message', () => {});
      });
      await answerOf(worker);
      run('nodes = [Node() for _ in range(3)]; nodes[0].next = nodes; nodes.pop()');
      const before = read('freed(0)');
      if (ending === 'exit') worker.postMessage(0);
      else worker.terminate();
      await once(worker, 'exit');
      run('weak = weakref.ref(nodes[-1]); nodes.clear(); gc.collect()');
      facts[ending] = [before, ...read('[weak(), failure(lambda: freed(0))]')];
    }
    report(facts);`);
  const expected = [1, null, expect.stringMatching(/^RuntimeError: .* has ended/)];
  expect(facts).toEqual({ exit: expected, terminate: expected });
});

test('the threads of a sub-interpreter call and free too', () => {
  expect(
    rawReport(`
      const sub = SubInterpreter.create();
      sub.run(() => {
        defineNode();
        publish('negate', method('negate', (_, x) => C.PyNumber_Negative(x)));
        run(PYTHON);
      });
      const facts = [await sub.run(() => Simple.callAsync('__main__', 'negate', [3]))];
      await sub.run(() => inPool('Node(); gc.collect()'));
      facts.push(counts.freed);
      sub.run(() => run('last = [Node()]; threading.Timer(0.02, last.pop).start()'));
      sub.dispose();
      report([...facts, counts.freed]);`),
  ).toEqual([-3, 1, 2]);
});
