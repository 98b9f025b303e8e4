/** JavaScript that uses Python above the raw level, and then blocks or computes, holds up no other thread. */
import { expect, test } from 'vitest';
import { reportOf } from '../threads/support.ts';

const BLOCK = `const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);`;

/** `othersRun()` blocks, and says whether a Python thread had a turn meanwhile. */
const HEARTBEAT = `${BLOCK}
  const memory = Simple.def(\`
    import threading, time
    def export():
        count = memoryview(bytearray(4)).cast('i')
        def beat():
            while True:
                count[0] += 1
                time.sleep(0.001)
        threading.Thread(target=beat, daemon=True).start()
        return count\`, { returns: Simple.as.pyObject })();
  const beats = py.PyBuffer.view(memory).data;
  const othersRun = (patience = 5000) => {
    const before = beats[0];
    while (beats[0] === before && patience-- > 0) block(1);
    return beats[0] !== before;
  };
`;

test('every kind of call above the raw level lets Python threads run once it ends', () => {
  expect(
    reportOf(`${HEARTBEAT}
      const K = await import('cpython-ffi/checked');
      const { PyList, PyDict, PyNumber, PySequence, PyIter, PySys, Python, scope } = py;
      const list = PyList.from([1, 2]);
      const caught = (work) => { try { work(); } catch (error) { return error; } };
      const Counter = py.defineType('Counter');
      const calls = {
        call: () => Simple.call('math', 'factorial', [5]),
        failedCall: () => caught(() => Simple.call('math', 'sqrt', [-1])),
        stack: () => caught(() => Simple.call('json', 'loads', ['{'])).stack,
        matches: () => caught(() => Python.raise('KeyError')).matches('LookupError'),
        def: () => Simple.def('export = len')([1]),
        getAttribute: () => Simple.getAttribute('sys', 'maxsize'),
        setAttribute: () => Simple.setAttribute('sys', 'mark', 1),
        toPy: () => Simple.toPy([1]),
        fromPy: () => Simple.fromPy(list),
        importModule: () => Simple.importModule('json'),
        reload: () => Simple.reload('colorsys'),
        startAsync: () => void Simple.callAsync('math', 'sqrt', [4]),
        afterAsync: () => Simple.callAsync('math', 'sqrt', [4]),
        afterRejection: () => Simple.callAsync('math', 'sqrt', [-1]).catch(String),
        iterateAsync: () => Simple.iterateAsync(list).next(),
        staticMethod: () => PyDict.from({ a: 1 }),
        method: () => list.append(3),
        getter: () => list.length,
        inspect: async () => (await import('node:util')).inspect(list),
        dispose: () => list.clone().dispose(),
        iteration: () => list[Symbol.iterator]().next(),
        scope: () => scope(() => void list.get(0)),
        asyncWith: () => Python.evaluate('memoryview(b"")').with(async () => {}),
        number: () => PyNumber.add(1, 2),
        sequence: () => PySequence.length(list),
        iterator: () => PyIter.next(list.iter()),
        buffer: () => py.PyBuffer.copy(memory),
        execute: () => Python.execute('x = 1'),
        builtins: () => Python.getBuiltins(),
        print: () => Python.print([], { file: Python.evaluate('__import__("io").StringIO()') }),
        sys: () => PySys.get('path'),
        checked: () => K.PyList_Size(list),
        defineModule: () => py.defineModule('made'),
        wrap: () => Counter.stateOf(Counter.wrap({})),
        initialize: () => py.initialize(),
        pythonInfo: () => py.pythonInfo(),
        configureThreads: () => py.configureThreads({ maxThreads: 2 }),
        subInterpreter: () => py.SubInterpreter.create({ ownGil: false }).dispose(),
        signalListener: () => void process.on('SIGINT', () => {}),
      };
      const holding = [];
      for (const [name, call] of Object.entries(calls)) {
        await sleep(0);
        const result = call();
        if (result instanceof Promise) await result;
        if (!othersRun()) holding.push(name);
      }
      report(holding);`),
  ).toEqual([]);
});

test('they run during a callback and a with block too, but not between raw calls', () => {
  expect(
    reportOf(`${HEARTBEAT}
      const { PyList, Python } = py;
      const facts = {};
      facts.unary = Simple.def('export = lambda f: [f(n) for n in range(3)]')((_) => othersRun());
      facts.general = Simple.def('export = lambda f: f(1, [2], c=3)')(() => othersRun());
      facts.defined = Simple.call(py.defineModule('m', { functions: { f: () => othersRun() } }), 'f');
      facts.with = Python.evaluate('memoryview(b"")').with(() => othersRun());

      const list = PyList.from([1000]);
      const borrowed = C.PyList_GetItem(list.pointer, 0);
      list.length;
      facts.afterRaw = othersRun(30);
      facts.borrowed = C.PyLong_AsLong(borrowed);
      report(facts);`),
  ).toEqual({
    unary: [true, true, true],
    general: true,
    defined: true,
    with: true,
    afterRaw: false,
    borrowed: 1000,
  });
});

const ANSWERS = `inWorker((flags) => {
  parentPort.postMessage('ready');
  Atomics.wait(flags, 0, 0);
  Atomics.store(flags, 1, Simple.call('math', 'factorial', [5]));
  Atomics.notify(flags, 1);
}, flags)`;

const ASK = `
  Atomics.store(flags, 0, 1);
  Atomics.notify(flags, 0);
  Atomics.wait(flags, 1, 0, 30_000);
  report(flags[1]);`;

const LOOP = `for (let n = 0; n < 30_000; n++) Simple.call('math', 'sqrt', [n]);`;

test.for([
  ['before Python started', `await answerOf(${ANSWERS}); ${LOOP}`],
  ['after its last call', `${LOOP} ${ANSWERS};`],
])('the main thread can wait for a Worker that it made %s', ([, prelude]) => {
  const main = `const flags = new Int32Array(new SharedArrayBuffer(8)); ${prelude} ${ASK}`;
  expect(reportOf(main)).toBe(120);
});

test('a Worker that computes after a call holds up neither other threads nor the exit', () => {
  expect(
    reportOf(`
      const busy = () => {
        parentPort.postMessage(Simple.call('math', 'sqrt', [4]));
        for (;;);
      };
      const [first, second] = [inWorker(busy), inWorker(busy)];
      await Promise.all([answerOf(first), answerOf(second)]);
      await first.terminate();
      report(Simple.call('math', 'factorial', [5]));
      process.exit();`),
  ).toBe(120);
});

test('a thread that calls JavaScript is not failed while JavaScript only computes', () => {
  expect(
    reportOf(`${BLOCK}
      configureThreads({ blockedTimeout: 200 });
      const answer = Simple.defAsync('export = lambda f: f()')(() => 7);
      block(600);
      Simple.call('math', 'sqrt', [4]);
      block(100);
      report(await answer);`),
  ).toBe(7);
});

test('a loop that polls for a thread which needs JavaScript comes to an end', () => {
  expect(
    reportOf(`${BLOCK}
      configureThreads({ blockedTimeout: 100 });
      const isDone = Simple.def(\`
        from concurrent.futures import ThreadPoolExecutor
        def export(f):
            future = ThreadPoolExecutor().submit(f)
            return lambda: future.done()\`)(() => 7);
      let polls = 1;
      for (; !isDone.call().toBoolean(); polls++) block(1);
      report(polls > 1);`),
  ).toBe(true);
});

test('the switch interval is short only while a call waits for the GIL', () => {
  expect(
    reportOf(`${HEARTBEAT}
      // Were the wait as long as this, the calls below would take minutes.
      Simple.call('sys', 'setswitchinterval', [2]);
      const stop = Simple.def(\`
        import threading
        def spin(running):
            while running: pass
        def export():
            running = [True]
            threading.Thread(target=spin, args=[running]).start()
            return running.clear\`)();
      for (let n = 0; n < 100; n++) block(1), Simple.call('math', 'sqrt', [n]);
      stop.call();
      report(Simple.call('sys', 'getswitchinterval'));`),
  ).toBeCloseTo(2);
});
