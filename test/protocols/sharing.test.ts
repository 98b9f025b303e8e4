import { expect, test } from 'vitest';
import { inChild } from './sharing.ts';

test("neither side's memory is freed while the other can reach it", () => {
  const found = inChild(`
    run('items = array.array("i", range(6)); alive = weakref.ref(items)');
    let view = scope(() => PyBuffer.view(py('memoryview(items)[::-2]'), { as: Int32Array }));
    view.data[view.indexOf(1)] = 30;
    found.shared = [text('items'), view.strides, view.copied, view.data[view.indexOf(0)]];
    found.outside = refusal(() => view.indexOf(3));
    found.resizing = refusal(() => run('items.append(1)')).includes('BufferError');
    let part = view.data.subarray(2);
    view = undefined;
    run('del items');
    found.transfers = transfers(part.buffer);
    found.freedEarly = await collect(() => text('alive()') === 'None', 2);
    found.part = part[0];
    part = undefined;
    found.freed = await collect(() => text('alive()') === 'None');

    let numbers = Float64Array.of(1, 2, 3);
    const weak = new WeakRef(numbers.buffer);
    scope(() => globals.set('lent', PyMemoryView.from(numbers)));
    found.lentTransfers = transfers(numbers.buffer);
    numbers = undefined;
    run('held = [lent[1:]]; lent.release(); del lent');
    await collect(() => false, 2);
    found.lent = [weak.deref() !== undefined, text('held[0].tolist()')];
    run('thread = threading.Thread(target=held.clear); thread.start(); thread.join()');
    found.lentFreed = await collect(() => weak.deref() === undefined);

    globals.set('fill', Simple.toPy((memory) => {
      found.ownerless = refusal(() => PyBuffer.view(memory));
      memory.write(Buffer.from('ab'));
      return 2;
    }));
    run('class Raw(io.RawIOBase): readable = lambda _: True; readinto = staticmethod(fill)');
    found.read = text('io.BufferedReader(Raw()).read(2)');

    const last = scope(() => PyBuffer.view(py('bytes(range(100))'), { allowReadOnly: true }));
    finalize();
    found.afterTheEnd = [last.readOnly, last.data[99]];
  `);
  expect(found).toEqual({
    shared: ["array('i', [0, 1, 2, 30, 4, 5])", [-8], false, 5],
    outside: 'RangeError: There is no item [3] in [3].',
    resizing: true,
    transfers: false,
    freedEarly: false,
    part: 30,
    freed: true,
    lentTransfers: false,
    lent: [true, '[2.0, 3.0]'],
    lentFreed: true,
    ownerless: expect.stringMatching(/no object owns its memory/) as unknown,
    read: "b'ab'",
    afterTheEnd: [true, 99],
  });
});
