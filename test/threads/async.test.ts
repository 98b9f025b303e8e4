import {
  configureThreads,
  ConversionError,
  PyObject,
  PythonError,
  scope,
  Simple,
} from 'cpython-ffi';
import { describe, expect, test } from 'vitest';
import { eventually, reportOf } from './support.ts';

const failureOf = (promise: Promise<unknown>): Promise<unknown> =>
  promise.then(
    () => Promise.reject(new Error('It did not reject.')),
    (error: unknown) => error,
  );

/** A function for Python to call, and a promise of that call. */
function cue(): [() => void, Promise<void>] {
  let give!: () => void;
  const given = new Promise<void>((resolve) => (give = resolve));
  return [() => give(), given];
}

describe('calls', () => {
  test('run on another thread, with arguments, keywords and typed results', async () => {
    const sorted = Simple.callAsync(
      'builtins',
      'sorted',
      [[1, 3, 2]],
      { reverse: true },
      { returns: Simple.as.array(Simple.as.number) },
    );
    expect(await sorted).toEqual([3, 2, 1]);
    expect(await Simple.callAsync('threading', 'get_ident')).not.toBe(
      Simple.call('threading', 'get_ident'),
    );
    using join = Simple.defAsync<[string, string], string>('export = lambda self, job: self + job');
    expect(await join('a', 'b')).toBe('ab');
    expect(await Simple.callAsync('builtins', 'dict', [], { self: 1 })).toEqual({ self: 1 });
  });

  test('that are awaited in turn stay on one thread', async () => {
    const threads = new Set();
    for (let call = 0; call < 200; call++)
      threads.add(await Simple.callAsync('threading', 'get_ident'));
    expect(threads.size).toBe(1);
  });

  test('overlap, and leave the event loop free', async () => {
    using barrier = Simple.call<PyObject>('threading', 'Barrier', [3]);
    const waits = [0, 1].map(() => Simple.callAsync<number>(barrier, 'wait'));
    await new Promise((resolve) => setTimeout(resolve, 1));
    waits.push(Simple.callAsync(barrier, 'wait'));
    expect((await Promise.all(waits)).sort()).toEqual([0, 1, 2]);
  });

  test('reject with the exception, whose traceback starts in the function', async () => {
    using fail = Simple.defAsync('def export():\n  raise KeyError("gone")');
    const error = (await failureOf(fail())) as PythonError;
    expect(error).toBeInstanceOf(PythonError);
    expect(error.typeName).toBe('KeyError');
    expect(error.traceback).toContain('raise KeyError("gone")');
    expect(error.traceback).not.toContain('cpython-ffi jobs');
    await expect(Simple.callAsync('sys', 'exit', [3])).rejects.toMatchObject({
      typeName: 'SystemExit',
    });
  });

  test('reject, and do not throw, for bad input', async () => {
    await expect(Simple.callAsync('no_such_module', 'f')).rejects.toThrow('No module named');
    await expect(Simple.callAsync('math', 'pi')).rejects.toThrow('not callable');
    await expect(Simple.callAsync('builtins', 'id', [[Symbol()]])).rejects.toThrow('args[0][0]');
    await expect(Simple.callAsync('os', 'getpid', [], {}, { signal: 1 as never })).rejects.toThrow(
      'must be an AbortSignal',
    );
    await expect(
      Simple.callAsync('os', 'getpid', [], {}, { returns: Simple.as.string }),
    ).rejects.toThrow(ConversionError);
  });

  test('on wrappers own their arguments while they run, and leave the counts as they were', async () => {
    using identity = scope(() => Simple.importModule('operator').getAttr('getitem'));
    using item = Simple.toPy([]);
    const list = Simple.toPy([item]);
    const pending = identity.callAsync([list, 0]);
    const failing = failureOf(identity.callAsync([list, 1]));
    list.dispose();
    (await pending).dispose();
    ((await failing) as PythonError).dispose();
    expect(item.refcount).toBe(1);
    await expect(identity.callAsync([], {}, { timeout: 1 } as never)).rejects.toThrow(
      'Unknown option',
    );
  });

  test('give their results to the scope that awaits them', async () => {
    let made!: PyObject;
    await scope(async () => {
      made = await Simple.callAsync<PyObject>('builtins', 'object');
    });
    expect(made.disposed).toBe(true);
  });

  test('may call JavaScript, whose exception comes back as itself', async () => {
    expect(
      await Simple.callAsync('functools', 'reduce', [(a: number, b: number) => a * b, [2, 3, 4]]),
    ).toBe(24);
    const mine = new Error('mine');
    const fail = (): never => {
      throw mine;
    };
    expect(await failureOf(Simple.callAsync('functools', 'reduce', [fail, [1, 2]]))).toBe(mine);
  });
});

describe('awaitables', () => {
  test('run on one loop, whatever their kind', async () => {
    using loopId = Simple.defAsync(
      'import asyncio\nasync def export(): return id(asyncio.get_running_loop())',
    );
    expect(await loopId()).toBe(await loopId());
    using custom = Simple.defAsync(`
      import asyncio
      class export:
          def __await__(self): return asyncio.sleep(0, 'custom').__await__()
    `);
    expect(await custom()).toBe('custom');
    using coroutine = Simple.call<PyObject>('asyncio', 'sleep', [0, [5]]);
    expect(await Simple.toPromise(coroutine)).toEqual([5]);
    using future = Simple.call<PyObject>('concurrent.futures', 'Future');
    const waiting = Simple.toPromise(future);
    Simple.call(future, 'set_result', [6]);
    expect(await waiting).toBe(6);
    using number = Simple.toPy(1);
    await expect(Simple.toPromise(number)).rejects.toMatchObject({ typeName: 'TypeError' });
  });

  test('are not limited by the number of threads', async () => {
    using meet = Simple.defAsync(`
      import asyncio
      waiting = []
      async def export():
          waiting.append(asyncio.get_running_loop().create_future())
          mine = waiting[-1]
          if len(waiting) == 100:
              for future in waiting: future.set_result(1)
          return await mine
    `);
    expect(await Promise.all(Array.from({ length: 100 }, () => meet()))).toEqual(
      Array(100).fill(1),
    );
  });

  test('may await promises, passed or returned', async () => {
    using use = Simple.defAsync(`
      import asyncio
      async def export(promise, f):
          return [await promise, await promise, *await asyncio.gather(f(1), asyncio.create_task(f(2)))]
    `);
    const double = (n: number) => new Promise((resolve) => setTimeout(resolve, 1, 2 * n));
    expect(await use(double(4), double)).toEqual([8, 8, 2, 4]);
    expect(await Simple.callAsync('asyncio', 'run', [double(5)])).toBe(10);
    const mine = new Error('mine');
    expect(await failureOf(use(Promise.reject(mine), double))).toBe(mine);
    await expect(use(Promise.resolve(Symbol()), double)).rejects.toThrow(ConversionError);
  });

  test('a promise converts back to itself, and outlasts a wait that timed out', async () => {
    const [resolve, promise] = cue();
    using held = Simple.toPy(promise);
    expect(Simple.fromPy(held)).toBe(promise);
    await expect(Simple.callAsync('asyncio', 'wait_for', [held, 0.001])).rejects.toMatchObject({
      typeName: 'TimeoutError',
    });
    resolve();
    expect(await Simple.callAsync('asyncio', 'wait_for', [held, 60])).toBe(null);
  });
});

describe('for await', () => {
  const generators = {
    asynchronous: `
      import asyncio
      async def export(log):
          task = asyncio.current_task()
          try:
              for n in range(3):
                  await asyncio.sleep(0)
                  assert asyncio.current_task() is task
                  yield [n]
              raise KeyError('end')
          finally: log('closed')`,
    plain: `
      def export(log):
          try:
              for n in range(3): yield [n]
              raise KeyError('end')
          finally: log('closed')`,
  };

  test.each(Object.entries(generators))('follows a generator that is %s', async (_, source) => {
    using make = Simple.def<[unknown], PyObject>(source);
    const seen: unknown[] = [];
    using whole = make((text: string) => seen.push(text));
    const error = await failureOf(
      (async () => {
        for await (const item of Simple.iterateAsync(whole)) seen.push(item);
      })(),
    );
    expect(error).toMatchObject({ typeName: 'KeyError' });
    expect(seen.splice(0)).toEqual([[0], [1], [2], 'closed']);

    using left = make((text: string) => seen.push(text));
    for await (using item of left) {
      seen.push(item.repr());
      break;
    }
    expect(seen).toEqual(['[0]', 'closed']);
    await eventually(() => left.refcount === 1);
  });

  test('ends with the iterable, and refuses what is not one', async () => {
    using list = Simple.toPy([1, 2]);
    const items: number[] = [];
    for await (const item of Simple.iterateAsync(list, { returns: Simple.as.number }))
      items.push(item);
    expect(items).toEqual([1, 2]);
    using number = Simple.toPy(1);
    await expect(Simple.iterateAsync(number).next()).rejects.toThrow('not iterable');
  });
});

describe('a signal', () => {
  const reason = new Error('enough');

  test.each([
    ['bytecode', 'def', 'while True: pass'],
    ['a task', 'async def', 'await asyncio.sleep(1000)'],
    ['a task that never yields', 'async def', 'while True: pass'],
  ])('stops %s, whose finally block runs', async (_, keyword, body) => {
    using run = Simple.defAsync(`
      import asyncio
      ${keyword} export(started, ended):
          try:
              started()
              ${body}
          finally: ended()
    `);
    const [[started, start], [ended, end]] = [cue(), cue()];
    const controller = new AbortController();
    const failure = failureOf(run.withSignal(controller.signal)(started, ended));
    await start;
    await new Promise((resolve) => setTimeout(resolve, 5));
    controller.abort(reason);
    expect(await failure).toBe(reason);
    await end;
    expect(await Simple.callAsync('asyncio', 'sleep', [0, 'next'])).toBe('next');
  });

  test('stops an asynchronous generator', async () => {
    using make = Simple.def<[unknown, unknown], PyObject>(`
      import asyncio
      async def export(started, ended):
          try:
              started()
              yield await asyncio.sleep(1000)
          finally: ended()
    `);
    const [[started, start], [ended, end]] = [cue(), cue()];
    const controller = new AbortController();
    using generator = make(started, ended);
    const failure = failureOf(Simple.iterateAsync(generator, { signal: controller.signal }).next());
    await start;
    controller.abort(reason);
    expect(await failure).toBe(reason);
    await end;
  });

  test('that has fired keeps the call from starting', async () => {
    using list = Simple.toPy([]);
    const options = { signal: AbortSignal.abort(reason) };
    expect(await failureOf(Simple.callAsync(list, 'append', [1], {}, options))).toBe(reason);
    expect(Simple.fromPy(list)).toEqual([]);
  });

  test('never hits another call', async () => {
    using spin = Simple.defAsync('def export(n):\n  for _ in range(n): pass\n  return n');
    for (let round = 0; round < 60; round++) {
      const controller = new AbortController();
      const aborted = spin
        .withSignal(controller.signal)(round * 300)
        .catch(() => {});
      await new Promise((resolve) => setImmediate(resolve));
      controller.abort();
      expect(await spin(500)).toBe(500);
      await aborted;
    }
  });
});

test('configureThreads refuses bad limits', () => {
  expect(() => configureThreads({ maxThreads: 0 })).toThrow('positive integer');
  expect(() => configureThreads({ maxThreads: 1.5 })).toThrow(RangeError);
  expect(() => configureThreads({ blockedTimeout: NaN })).toThrow('positive number');
  expect(() => configureThreads({ threads: 1 } as never)).toThrow('Unknown option "threads"');
  expect(() => configureThreads(4 as never)).toThrow('Expected options');
});

test('the pool is bounded, and only pending calls keep the process alive', () => {
  expect(
    reportOf(`
      const facts = {};
      process.on('warning', (warning) => (facts.warning = warning.message));
      const identify = Simple.defAsync('import threading, time\\nexport = lambda: time.sleep(0.002) or threading.get_ident()');
      const threadsUsed = async () => new Set(await Promise.all(Array.from({ length: 12 }, () => identify()))).size;
      configureThreads({ maxThreads: 3 });
      facts.three = (await threadsUsed()) <= 3;
      configureThreads({ maxThreads: 1 });
      facts.one = await threadsUsed();

      // The first blocks in C, where nothing interrupts it. The others never start.
      const lock = Simple.call('threading', 'Lock');
      Simple.call(lock, 'acquire');
      const list = Simple.toPy([]);
      const options = { signal: AbortSignal.timeout(20) };
      const calls = [Simple.callAsync(lock, 'acquire', [], {}, options)];
      for (let n = 0; n < 20; n++) calls.push(Simple.callAsync(list, 'append', [n], {}, options));
      facts.reasons = [...new Set((await Promise.allSettled(calls)).map(({ reason }) => reason.name))];
      configureThreads({ maxThreads: 2 });
      facts.appended = await Simple.callAsync(list, 'copy');

      Simple.callAsync('time', 'sleep', [0.05]).then(() => report(facts));
    `),
  ).toEqual({ three: true, one: 1, reasons: ['TimeoutError'], appended: [] });
});
