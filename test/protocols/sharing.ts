/** Shared memory is released by the garbage collector, so its tests run in child processes. */
import { runNodeJson } from '../support/index.ts';

const PRELUDE = `
import { finalize, PyBuffer, PyMemoryView, Python, scope, Simple } from 'cpython-ffi';
const globals = Python.execute('import array, io, threading, weakref');
const py = (source) => Python.evaluate(source, { globals });
const run = (source) => Python.execute(source, { globals }).dispose();
const text = (source) => scope(() => py(source).repr());
const refusal = (attempt) => { try { attempt(); } catch (error) { return String(error); } };
async function collect(done, rounds = 20) {
  for (let round = 0; round < rounds && !done(); round++) {
    await new Promise((resolve) => setTimeout(resolve, 1));
    gc();
    await new Promise(setImmediate);
    run('pass');
  }
  return done();
}
const transfers = (buffer) => {
  refusal(() => structuredClone(buffer, { transfer: [buffer] }));
  refusal(() => buffer.transfer());
  return buffer.byteLength === 0;
};
const found = {};
`;

/** Runs the script after the prelude, with freed memory overwritten, and gives what it `found`. */
export function inChild(script: string, options: Parameters<typeof runNodeJson>[1] = {}): unknown {
  const source = `${PRELUDE}${script}\nconsole.log(JSON.stringify(found));`;
  return runNodeJson(source, { ...options, env: { PYTHONMALLOC: 'debug', ...options.env } });
}
