import { PyBuffer, PyIter, PyMemoryView, scope } from 'cpython-ffi';
import { expect } from 'vitest';
import { counted, describeCounted, fails, gives, py, wrong } from '../types/counted.ts';

const GRID = 'memoryview(array.array("i", range(6))).cast("B").cast("i", [2, 3])';

describeCounted('buffers that are described or copied', () => {
  counted('a layout has the format, shape and strides', () => {
    const [grid, thing] = [py(GRID), py('Thing()')];
    gives(() => PyBuffer.describe(grid), {
      format: 'i',
      itemSize: 4,
      shape: [2, 3],
      strides: [12, 4],
      byteLength: 24,
      contiguous: true,
      readOnly: false,
    });
    gives(
      () => [PyBuffer.check(grid), PyBuffer.check(thing), PyBuffer.check('text')],
      [true, false, false],
    );
    for (const read of [PyBuffer.describe, PyBuffer.copy, PyBuffer.view])
      fails(() => read(thing), 'TypeError');
  });

  counted('each format becomes its typed array', () => {
    const classes = {
      b: Int8Array,
      B: Uint8Array,
      h: Int16Array,
      H: Uint16Array,
      i: Int32Array,
      I: Uint32Array,
      q: BigInt64Array,
      Q: BigUint64Array,
      f: Float32Array,
      d: Float64Array,
    };
    for (const [format, Class] of Object.entries(classes)) {
      const array = py(`array.array("${format}", [1, 2])`);
      const { data, copied } = PyBuffer.copy(array);
      expect([data.constructor, data.join(), copied]).toEqual([Class, '1,2', true]);
      expect(PyMemoryView.from(data).layout.format).toBe(format);
    }
  });

  counted('a copy is contiguous, and has the class that is asked for', () => {
    const backwards = py('memoryview(array.array("h", range(5)))[::-2]');
    gives(() => PyBuffer.copy(backwards, { as: Int16Array }).data, Int16Array.of(4, 2, 0));
    gives(() => PyBuffer.copy(backwards, { as: Uint8Array }).data, Uint8Array.of(4, 0, 2, 0, 0, 0));
    gives(() => PyBuffer.copy(backwards).strides, [2]);
    fails(
      () => PyBuffer.copy(backwards, { as: Float64Array }),
      /format h.*Int16Array.*Float64Array/,
    );
  });

  counted('read-only memory is not shared unless that is asked for', () => {
    const bytes = py('bytes([1, 2])');
    fails(() => PyBuffer.view(bytes), /read-only/);
    gives(() => PyBuffer.view(bytes, { orCopy: true }).copied, true);
  });

  counted('misaligned and empty memory', () => {
    const [odd, empty] = [py('memoryview(bytearray(17))[1:].cast("d")'), py('array.array("d")')];
    fails(() => PyBuffer.view(odd), /not aligned/);
    gives(() => PyBuffer.view(odd, { orCopy: true }).data, new Float64Array(2));
    gives(() => PyBuffer.view(empty).data, new Float64Array());
  });
});

describeCounted('PyMemoryView', () => {
  counted("shares a typed array's memory, in both directions", () => {
    const numbers = new Float64Array(8).subarray(2);
    const view = PyMemoryView.from(numbers, { shape: [2, 3] });
    const flat = view.reshape([6]);
    numbers[1] = 0.5;
    flat.setItem(5, 7.5);
    gives(() => view.callMethod('tolist'), 'PyList [[0.0, 0.5, 0.0], [0.0, 0.0, 7.5]]');
    gives(() => [numbers[5], view.length, view.layout.strides], [7.5, 2, [24, 8]]);
    fails(() => PyMemoryView.from(numbers, { shape: [4] }), 'TypeError');
    fails(() => view.reshape([5]), 'TypeError');
    fails(() => view.reshape(wrong(6)), /array of numbers/);
  });

  counted('takes any binary data, copied or read-only on request', () => {
    const memory = Uint8Array.of(1, 2, 3).buffer;
    const sources = [memory, new DataView(memory, 1), new SharedArrayBuffer(1), new Int32Array()];
    expect(sources.map((each) => [...PyMemoryView.from(each).toBuffer()])).toEqual([
      [1, 2, 3],
      [2, 3],
      [0],
      [],
    ]);
    const [copy, frozen] = [{ copy: true }, { readOnly: true }].map((options) =>
      PyMemoryView.from(memory, options),
    );
    copy.setItem(0, 9);
    gives(() => [copy.toBuffer()[0], frozen.toBuffer()[0]], [9, 1]);
    fails(() => frozen.setItem(0, 9), 'TypeError');
    expect(PyMemoryView.from(memory, { copy: true, readOnly: true }).layout.readOnly).toBe(true);
    fails(() => PyMemoryView.from(wrong([1])), /Binary data.*an array/);
  });

  counted('refuses memory that could go away', () => {
    const resizable = Reflect.construct(ArrayBuffer, [8, { maxByteLength: 16 }]) as ArrayBuffer;
    fails(() => PyMemoryView.from(resizable), /resizable/);
    expect(PyMemoryView.from(resizable, { copy: true }).length).toBe(8);
    const detached = new Uint8Array(8);
    structuredClone(detached, { transfer: [detached.buffer] });
    fails(() => PyMemoryView.from(detached), /detached/);
  });

  counted('is sliced, written to and released', () => {
    const [array, thing] = [py('bytearray(4)'), py('Thing()')];
    const view = PyMemoryView.from(array);
    const [tail, frozen] = [view.slice(1), view.toReadOnly()];
    gives(
      () => [tail.write(Uint8Array.of(7, 8), 1), view.toBuffer()],
      [undefined, Buffer.of(0, 0, 7, 8)],
    );
    for (const offset of [-1, 2]) fails(() => tail.write(new Uint8Array(2), offset), /do not fit/);
    fails(() => frozen.write(new Uint8Array(1)), /read-only/);
    const sparse = py('memoryview(bytearray(4))[::2]', PyMemoryView);
    fails(() => sparse.write(new Uint8Array(1)), /not contiguous/);
    fails(() => PyMemoryView.from(thing), 'TypeError');
    fails(() => PyMemoryView.from(array, { copy: true }), /JavaScript's data/);
    for (const each of [view, tail, frozen]) each.release();
    expect(array.refcount).toBe(1);
    const uses = [
      () => view.layout,
      // On 3.9 only the first step fails.
      () => scope(() => PyIter.next(view.iter())),
      () => [...view],
      () => view.toBuffer(),
      () => view.slice(),
      () => view.toReadOnly(),
      () => view.write(new Uint8Array(1)),
      () => PyBuffer.view(view),
    ];
    for (const use of uses) fails(use, 'ValueError');
  });
});
