/** Asynchronous calls, coroutines, asynchronous iteration and cancelling. */
import { configureThreads, type PyObject, PythonError, Simple } from 'cpython-ffi';
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';

configureThreads({ maxThreads: 2 });
assert.equal(await Simple.callAsync('math', 'gcd', [12, 18]), 6);
await assert.rejects(Simple.callAsync('math', 'sqrt', [-1]), PythonError);

const later = Simple.defAsync<[number], number>(`
  import asyncio

  async def export(seconds):
      await asyncio.sleep(seconds)
      return seconds * 2
`);
assert.deepEqual(await Promise.all([later(0.02), later(0.01)]), [0.04, 0.02]);

const controller = new AbortController();
const cancelled = later.withSignal(controller.signal)(600);
controller.abort();
await assert.rejects(cancelled, { name: 'AbortError' });

const pages = Simple.def<[(page: number) => Promise<string>], PyObject>(`
  async def export(load):
      for page in range(2):
          yield (await load(page)).upper()
`);
using generator = pages((page) => setTimeout(1, `page ${page}`));
const texts: string[] = [];
for await (const text of Simple.iterateAsync(generator, { returns: Simple.as.string }))
  texts.push(text);
assert.deepEqual(texts, ['PAGE 0', 'PAGE 1']);
console.log('done');
