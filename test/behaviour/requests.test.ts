import { type PyObject, Simple } from 'cpython-ffi';
import { AsyncLocalStorage } from 'node:async_hooks';
import { expect, test } from 'vitest';
import { runNodeJson } from '../support/index.ts';

const newVariable = () =>
  Simple.call<PyObject>('contextvars', 'ContextVar', ['user'], { default: 'nobody' });
const ignored = { returns: Simple.as.void };

test("each asynchronous call gets a copy of its caller's context", async () => {
  using variable = newVariable();
  using swap = Simple.defAsync<[PyObject, string]>(`
    async def export(variable, name):
        before = variable.get()
        variable.set(name)
        return before`);
  await Simple.callAsync(variable, 'set', ['alice'], {}, ignored);
  expect(await Simple.callAsync(variable, 'get')).toBe('nobody');
  for (const name of ['bob', 'carol']) {
    Simple.call(variable, 'set', [name], {}, ignored);
    expect(await Simple.callAsync(variable, 'get')).toBe(name);
    expect([await swap(variable, 'eve'), await swap(variable, 'eve')]).toEqual([name, name]);
  }
});

test("a callback sees its call's context variables, and leaks none", async () => {
  using variable = newVariable();
  using run = Simple.defAsync('export = lambda variable, f: (variable.set("alice"), f())[1]');
  const callback = () => {
    const seen = Simple.call(variable, 'get');
    Simple.call(variable, 'set', ['eve'], {}, ignored);
    return seen;
  };
  expect([await run(variable, callback), Simple.call(variable, 'get')]).toEqual([
    'alice',
    'nobody',
  ]);
});

test('an iteration keeps one thread and one context while other calls run', async () => {
  using make = Simple.def<[number], PyObject>(`
    import decimal, threading
    def export(precision):
        with decimal.localcontext() as context:
            context.prec, thread = precision, threading.get_ident()
            for _ in range(4):
                yield decimal.getcontext().prec, threading.get_ident() == thread`);
  const others: Promise<unknown>[] = [];
  const collect = async (precision: number) => {
    using generator = make(precision);
    const items = [];
    for await (const item of Simple.iterateAsync(generator)) {
      items.push(item);
      others.push(Simple.callAsync('time', 'sleep', [0.005]));
    }
    return items;
  };
  const precisions = [1, 2, 3, 4, 5, 6, 7, 8];
  expect(await Promise.all(precisions.map(collect))).toEqual(
    precisions.map((precision) => Array(4).fill([precision, true])),
  );
  await Promise.all(others);
});

test('an iteration shares a lone thread, is not held up where there are more, and ends on its own', () => {
  const source = `
    import { configureThreads, Simple } from 'cpython-ffi';
    const ended = [];
    const make = Simple.def(\`
      import threading
      def export(note):
          thread = threading.get_ident()
          try: yield from [thread] * 3
          finally: note(threading.get_ident() == thread)\`);
    const start = () => { using generator = make((same) => void ended.push(same)); return Simple.iterateAsync(generator); };
    configureThreads({ maxThreads: 1 });
    const shared = [];
    for await (const thread of start()) shared.push(thread === await Simple.callAsync('threading', 'get_ident'));
    configureThreads({ maxThreads: 2 });
    const event = Simple.call('threading', 'Event');
    let waiting;
    for await (const _ of start()) waiting ??= Simple.callAsync(event, 'wait');
    Simple.call(event, 'set');
    await waiting;
    await start().next();
    while (ended.length < 3) { await new Promise((done) => setTimeout(done, 5)); gc(); }
    console.log(JSON.stringify([shared, ended]));`;
  expect(runNodeJson(source)).toEqual([Array(3).fill(true), Array(3).fill(true)]);
});

test("a callback has the AsyncLocalStorage store of its call's caller", async () => {
  const storage = new AsyncLocalStorage<string>();
  const read = () => storage.getStore() ?? 'none';
  using plain = Simple.defAsync('export = lambda f: f()');
  using task = Simple.defAsync('async def export(f): return f()');
  using generator = Simple.def<[unknown], PyObject>('def export(f): yield f(); yield f()');
  using asyncGenerator = Simple.def<[unknown], PyObject>(
    'async def export(f): yield f(); yield f()',
  );
  const request = async () => {
    const seen = [await plain(read), await task(read)];
    for (const make of [generator, asyncGenerator]) {
      using items = make(read);
      for await (const item of Simple.iterateAsync(items)) seen.push(item);
    }
    return seen;
  };
  expect(
    await Promise.all([storage.run('a', request), storage.run('b', request), request()]),
  ).toEqual(['a', 'b', 'none'].map((name) => Array(6).fill(name)));
  storage.disable();
});
