import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  needs,
  outputOf,
  root,
  run,
  runNode,
  skipForLackOf,
  writeScript,
} from '../support/index.ts';
import { inChild } from './sharing.ts';

needs('numpy').test('numpy arrays are shared in any layout, in both directions', ({ python }) => {
  const script = `
    run('import numpy; grid = numpy.arange(12.0).reshape(3, 4)');
    found.mismatches = ['grid', 'grid.T', 'grid[::-1, 1::2]', 'numpy.broadcast_to(grid[1], (2, 4))', 'grid.astype("int64")', 'grid > 5']
      .filter((source) => [PyBuffer.view(py(source), { allowReadOnly: true }), PyBuffer.copy(py(source))].some(({ shape, data, indexOf }) => {
        const rows = Array.from({ length: shape[0] }, (_, row) =>
          Array.from({ length: shape[1] }, (_, column) => Number(data[indexOf(row, column)])));
        return JSON.stringify(rows) !== JSON.stringify(JSON.parse(text('(' + source + ').astype(float).tolist()')));
      }));
    const turned = PyBuffer.view(py('grid.T'));
    turned.data[turned.indexOf(3, 1)] = -1;
    found.written = text('float(grid[1, 3])');
    const scalar = PyBuffer.view(py('numpy.array(2.5)'));
    found.scalar = scalar.data[scalar.indexOf()];
    found.asBytes = ['>i4', 'complex128', 'float16', 'i4,f8'].map((type) => PyBuffer.view(py('numpy.zeros(2, "' + type + '")')).data.constructor.name);
    found.objects = [PyBuffer.view, PyBuffer.copy, (array) => PyMemoryView.from(array).write(new Uint8Array(8)), (array) => PyMemoryView.from(array).reshape([8], 'B')]
      .map((use) => /holds Python objects/.test(refusal(() => use(py('numpy.array([None])')))));
    found.namedO = PyBuffer.view(py('numpy.zeros(1, [("O", "i4")])')).byteLength;
    const numbers = Float32Array.of(1, 2, 3, 4);
    globals.set('lent', PyMemoryView.from(numbers, { shape: [2, 2] }));
    run('matrix = numpy.asarray(lent); matrix[:] = matrix @ matrix');
    found.product = [...numbers];
  `;
  expect(inChild(script, { python })).toEqual({
    mismatches: [],
    written: '-1.0',
    scalar: 2.5,
    asBytes: ['Uint8Array', 'Uint8Array', 'Uint8Array', 'Uint8Array'],
    objects: [true, true, true, true],
    namedO: 4,
    product: [7, 10, 15, 22],
  });
});

test('a host that forbids external buffers gets an error, or a copy on request', () => {
  const script = `
    found.refusal = refusal(() => PyBuffer.view(py('bytearray(2)')));
    const { copied, data } = PyBuffer.view(py('bytearray(b"ab")'), { orCopy: true });
    found.copy = [copied, ...data];
    const lent = new Uint8Array(1);
    PyMemoryView.from(lent).setItem(0, 5);
    found.lent = lent[0];
  `;
  expect(inChild(script, { env: { CPYTHON_FFI_NO_VIEWS: '1' } })).toEqual({
    refusal: expect.stringMatching(/host forbids.*orCopy/) as unknown,
    copy: [true, 97, 98],
    lent: 5,
  });
});

test("a Worker's memory is not lent, since it ends with the Worker", () => {
  const output = runNode(`
    import { isMainThread, parentPort, Worker } from 'node:worker_threads';
    import { PyMemoryView } from 'cpython-ffi';
    if (isMainThread) new Worker(new URL(import.meta.url)).on('message', console.log);
    else {
      try {
        PyMemoryView.from(new Uint8Array(2));
      } catch (error) {
        parentPort.postMessage(error.message + PyMemoryView.from(new Uint8Array(2), { copy: true }).length);
      }
    }
  `);
  expect(outputOf(output)).toMatch(/Worker's memory ends with it.*2\n$/);
});

for (const version of [24, 26]) {
  test(`Node ${version} refuses to transfer shared memory, and exits cleanly with it`, (context) => {
    const node = join(root, `test/package/runtimes/node_modules/node${version}/bin/node`);
    if (!existsSync(node)) skipForLackOf(context, '`npm run install-runtimes`, on Linux x86-64');
    const script = writeScript(`
      import { PyBuffer, PyByteArray, PyMemoryView } from 'cpython-ffi';
      globalThis.arrays = [new Uint8Array(8), PyBuffer.view(PyByteArray.allocate(8)).data];
      for (const { buffer } of arrays) {
        PyMemoryView.from(buffer);
        for (const move of [() => buffer.transfer(), () => structuredClone(buffer, { transfer: [buffer] })]) {
          try { move(); } catch { console.log(buffer.byteLength); }
        }
      }
    `);
    expect(outputOf(run(node, [script]))).toBe('8\n'.repeat(4));
  });
}
