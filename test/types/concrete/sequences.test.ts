import { PyList, PyTuple } from 'cpython-ffi';
import { expect } from 'vitest';
import { counted, counting, define, describeCounted, fails, gives, py, wrong } from '../counted.ts';

describeCounted('PyList', () => {
  counted('is made from any iterable of either language', () => {
    const [thing, range, hostile] = [py('Thing()'), py('range(2)'), py('Hostile()')];
    gives(
      () => PyList.from([1, 0.5, 'a', 2n, true, null, thing]),
      "PyList [1, 0.5, 'a', 2, True, None, thing]",
    );
    gives(
      () => [PyList.from(), PyList.from(new Set([thing])), PyList.from(range)],
      ['PyList []', 'PyList [thing]', 'PyList [0, 1]'],
    );
    fails(() => PyList.from([thing, wrong({})]), /TypeError.*an object/);
    fails(() => PyList.from(wrong(3)), /must be iterable/);
    fails(() => PyList.from(hostile), 'Refused');
  });

  counted('get returns an owner that outlives the list', () => {
    const list = PyList.from(['a fresh string']);
    const item = list.get(0);
    list.dispose();
    expect([item.refcount, item.toString()]).toEqual([1, 'a fresh string']);
    fails(() => list.get(0), /disposed/);
  });

  counted('reads by index, from either end', () => {
    const [list, hostile] = [py('[Thing("a"), Thing("b"), 3]', PyList), py('Hostile()')];
    gives(() => [list.length, list.get(0), list.get(-2)], [3, 'PyObject a', 'PyObject b']);
    gives(
      () => [list.slice(1), list.slice(-9, -1), list.toTuple()],
      ['PyList [b, 3]', 'PyList [a, b]', 'PyTuple (a, b, 3)'],
    );
    gives(() => list.toArray(), ['PyObject a', 'PyObject b', 'PyLong 3']);
    gives(() => [list.indexOf(3), list.indexOf(4)], [2, -1]);
    for (const index of [3, -4]) fails(() => list.get(index), 'IndexError');
    fails(() => list.get(0.5), /safe integer/);
    fails(() => list.indexOf(hostile), 'Refused');
  });

  counted("never takes the caller's reference, on success or on failure", () => {
    const [list, thing] = [py('[1, 2]', PyList), py('Thing()')];
    counting(thing, 1, () => list.set(-1, thing));
    counting(thing, 1, () => list.append(thing));
    counting(thing, 1, () => list.insert(0, thing));
    counting(thing, 2, () => list.extend([thing, thing]));
    counting(thing, -2, () => list.setSlice(2, -1, [7, thing]));
    gives(() => list.repr(), '[thing, 1, 7, thing, thing]');
    fails(() => list.set(5, thing), 'IndexError');
    fails(() => list.set(NaN, thing), /safe integer/);
    fails(() => list.insert(wrong('0'), thing), /must be a number/);
    fails(() => list.append(wrong(undefined)), /undefined/);
    fails(() => list.extend([thing, wrong([])]), /an array/);
    fails(() => list.setSlice(0.5, 1, [thing]), /safe integer/);
    expect(list.length).toBe(5);
  });

  counted('releases what it removes', () => {
    const [list, thing] = [py('[]', PyList), py('Thing()')];
    list.extend([thing, thing, thing, thing]);
    counting(thing, -1, () => list.delete(-1));
    counting(thing, -1, () => list.pop());
    counting(thing, -2, () => list.clear());
    fails(() => list.delete(0), 'IndexError');
    fails(() => list.pop(), 'IndexError');
  });

  counted('sorts and reverses in place', () => {
    const [list, key, refuse] = [py('[-3, 1, 2]', PyList), py('lambda x: abs(x)'), py('refuse')];
    gives(() => [list.sort({ key }), list.repr()], [undefined, '[1, 2, -3]']);
    gives(() => [list.reverse(), list.repr()], [undefined, '[-3, 2, 1]']);
    gives(() => [list.sort({ reverse: true }), list.repr()], [undefined, '[2, 1, -3]']);
    fails(() => list.sort({ key: refuse }), 'Refused');
  });

  counted('toArray releases what it has made when the iteration fails', () => {
    define('class Broken(list):\n def __iter__(self): return failing(Thing())');
    const broken = py('Broken()', PyList);
    fails(() => broken.toArray(), 'Refused');
  });

  counted('survives an iterable that disposes of it', () => {
    const list = PyList.from();
    function* items(): Generator<number> {
      list.dispose();
      yield 1;
    }
    fails(() => list.extend(items()), /disposed/);
  });
});

describeCounted('PyTuple', () => {
  counted('is made from any iterable, and read by index', () => {
    const [thing, tuple, hostile] = [
      py('Thing()'),
      py('(Thing("a"), 2)', PyTuple),
      py('Hostile()'),
    ];
    gives(
      () => [PyTuple.from(), PyTuple.from([thing, 1]), PyTuple.from(tuple)],
      ['PyTuple ()', 'PyTuple (thing, 1)', 'PyTuple (a, 2)'],
    );
    gives(
      () => [tuple.length, tuple.get(0), tuple.get(-1), tuple.indexOf(2)],
      [2, 'PyObject a', 'PyLong 2', 1],
    );
    gives(
      () => [tuple.slice(1), tuple.toList(), tuple.toArray()],
      ['PyTuple (2,)', 'PyList [a, 2]', ['PyObject a', 'PyLong 2']],
    );
    fails(() => PyTuple.from([thing, wrong(undefined)]), /undefined/);
    fails(() => tuple.get(2), 'IndexError');
    fails(() => tuple.indexOf(hostile), 'Refused');
  });

  counted('withItem leaves the tuple as it is', () => {
    const [tuple, thing] = [py('tuple([1, 2])', PyTuple), py('Thing()')];
    gives(() => [tuple.withItem(-1, thing), tuple.repr()], ['PyTuple (1, thing)', '(1, 2)']);
    fails(() => tuple.withItem(2, thing), 'IndexError');
    fails(() => tuple.setItem(0, thing), 'TypeError');
  });
});
