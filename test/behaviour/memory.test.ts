import { expect, test } from 'vitest';
import { runNodeJson } from '../support/index.ts';

/** Each loop drops 320 MB, which may not be held all at once. */
const ROUNDS = 40;

test('dropped errors and wrappers are collected by their size, and live ones stay whole', () => {
  const source = `
    import { Simple } from 'cpython-ffi';
    const source = \`
      class Box: pass
      def export(kind):
          box = Box()
          box.data = b'x' * 8_000_000
          if kind == 'cycle': box.self = box
          if kind == 'error': raise ValueError
          return box\`;
    const [make, makeAsync] = [Simple.def(source), Simple.defAsync(source)];
    let kept;
    try { make('error'); } catch (error) { kept = error; }
    const growth = {};
    const start = process.memoryUsage.rss();
    const note = (name) => (growth[name] = Math.max(growth[name] ?? 0, process.memoryUsage.rss() - start));
    for (const kind of ['cycle', 'error', 'wrapper']) {
      for (let i = 0; i < ${ROUNDS}; i++, note(kind)) try { make(kind); } catch {}
    }
    for (const kind of ['error', 'wrapper']) {
      for (let i = 0; i < ${ROUNDS}; i++, note('async ' + kind)) await makeAsync(kind).catch(() => {});
    }
    const size = Simple.def('export = lambda e: len(e.__traceback__.tb_frame.f_locals["box"].data)');
    console.log(JSON.stringify({ size: size(kept.exception), growth }));`;
  const { size, growth } = runNodeJson<{ size: number; growth: Record<string, number> }>(source);
  expect(size).toBe(8_000_000);
  expect(Object.keys(growth)).toHaveLength(5);
  expect(Object.entries(growth).filter(([, bytes]) => bytes > 200 * 2 ** 20)).toEqual([]);
});
