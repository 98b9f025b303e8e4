import { PyIter, PyMapping, PyNumber, PySequence } from 'cpython-ffi';
import {
  counted,
  counting,
  define,
  describeCounted,
  fails,
  gives,
  py,
  wrong,
} from '../types/counted.ts';

/** Each binary operator, and the special method that it must reach. */
const BINARY = {
  add: 'add',
  subtract: 'sub',
  multiply: 'mul',
  matrixMultiply: 'matmul',
  trueDivide: 'truediv',
  floorDivide: 'floordiv',
  remainder: 'mod',
  divmod: 'divmod',
  power: 'pow',
  shiftLeft: 'lshift',
  shiftRight: 'rshift',
  and: 'and',
  or: 'or',
  xor: 'xor',
  inPlaceAdd: 'iadd',
  inPlaceSubtract: 'isub',
  inPlaceMultiply: 'imul',
  inPlaceMatrixMultiply: 'imatmul',
  inPlaceTrueDivide: 'itruediv',
  inPlaceFloorDivide: 'ifloordiv',
  inPlaceRemainder: 'imod',
  inPlacePower: 'ipow',
  inPlaceShiftLeft: 'ilshift',
  inPlaceShiftRight: 'irshift',
  inPlaceAnd: 'iand',
  inPlaceOr: 'ior',
  inPlaceXor: 'ixor',
} as const;

const UNARY = { negative: 'neg', positive: 'pos', absolute: 'abs', invert: 'invert' } as const;

describeCounted('PyNumber', () => {
  counted('each operator reaches its special method', () => {
    const names = JSON.stringify(Object.values({ ...BINARY, ...UNARY }));
    define(`Echo = type("Echo", (), {f"__{n}__": lambda _, *rest, n=n: [n, *rest] for n in ${names}})`);
    const [echo, thing] = [py('Echo()'), py('Thing()')];
    for (const name of Object.keys(BINARY) as (keyof typeof BINARY)[]) {
      gives(() => PyNumber[name](echo, thing), `PyList ['${BINARY[name]}', thing]`);
      fails(() => PyNumber[name](thing, echo), 'TypeError');
    }
    for (const name of Object.keys(UNARY) as (keyof typeof UNARY)[]) {
      gives(() => PyNumber[name](echo), `PyList ['${UNARY[name]}']`);
      fails(() => PyNumber[name](thing), 'TypeError');
    }
  });

  counted('plain values serve as operands', () => {
    gives(
      () => [PyNumber.floorDivide(-7, 2), PyNumber.power(2, 100, 7n)],
      ['PyLong -4', 'PyLong 2'],
    );
    fails(() => PyNumber.trueDivide(1, 0), 'ZeroDivisionError');
    fails(() => PyNumber.add('leaked?', wrong([])), /an array/);
  });

  counted('numbers are recognized and converted', () => {
    const [half, hostile] = [py('float("2.5")'), py('Hostile()')];
    gives(() => [PyNumber.check(half), PyNumber.check('1')], [true, false]);
    gives(
      () => [PyNumber.toLong(half), PyNumber.toIndex(300), PyNumber.toFloat('1e3')],
      ['PyLong 2', 'PyLong 300', 'PyFloat 1000.0'],
    );
    gives(() => [PyNumber.toBase(-255, 16), PyNumber.toBase(5, 2)], ['-0xff', '0b101']);
    for (const convert of [PyNumber.toLong, PyNumber.toIndex, PyNumber.toFloat]) {
      fails(() => convert(hostile), 'Refused');
    }
    fails(() => PyNumber.toBase(half, 2), 'TypeError');
    fails(() => PyNumber.toBase(1, wrong(3)), /2, 8, 10 or 16/);
  });
});

describeCounted('PySequence', () => {
  counted('reads any sequence', () => {
    const [items, dict] = [py('collections.UserList([Thing(), 2, 2])'), py('{}')];
    gives(
      () => [PySequence.check(items), PySequence.check(dict), PySequence.length(items)],
      [true, false, 3],
    );
    gives(
      () => [PySequence.getItem(items, -3), PySequence.getSlice(items, 1)],
      ['PyObject thing', 'PyObject [2, 2]'],
    );
    gives(() => [PySequence.count(items, 2), PySequence.contains(items, 3)], [2, false]);
    gives(() => [PySequence.indexOf(items, 2), PySequence.indexOf(items, 3)], [1, -1]);
    gives(
      () => [PySequence.toList('ab'), PySequence.toTuple(items)],
      ["PyList ['a', 'b']", 'PyTuple (thing, 2, 2)'],
    );
    const tuple = py('tuple([1])');
    gives(
      () => [PySequence.fast(items), PySequence.fast(tuple)],
      ['PyList [thing, 2, 2]', 'PyTuple (1,)'],
    );
    gives(
      () => [PySequence.concat('a', 'b'), PySequence.repeat(tuple, 2)],
      ["PyUnicode 'ab'", 'PyTuple (1, 1)'],
    );
  });

  counted('changes a sequence in place', () => {
    const [list, thing, more] = [py('[0, 1, 2, 3]'), py('Thing()'), py('[9]')];
    counting(thing, 1, () => PySequence.setItem(list, -1, thing));
    counting(thing, 1, () => PySequence.setSlice(list, 0, 1, [thing]));
    counting(thing, 2, () => PySequence.inPlaceRepeat(list, 2));
    counting(thing, -1, () => PySequence.delItem(list, 0));
    counting(thing, -2, () => PySequence.delSlice(list, 3));
    PySequence.setSlice(list, 0, 2, more);
    gives(() => PySequence.inPlaceConcat(list, more), 'PyList [9, thing, 9]');
  });

  counted('throws for what is not a sequence', () => {
    const [thing, item] = [py('Thing()'), py('Thing()')];
    const { length, getSlice, toList, toTuple, fast } = PySequence;
    for (const operation of [length, getSlice, toList, toTuple, fast]) {
      fails(() => operation(thing), 'TypeError');
    }
    const { getItem, delItem, delSlice, repeat, inPlaceRepeat } = PySequence;
    for (const operation of [getItem, delItem, delSlice, repeat, inPlaceRepeat]) {
      fails(() => operation(thing, 1), 'TypeError');
      fails(() => operation(thing, 0.5), /safe integer/);
    }
    const { concat, inPlaceConcat, count, contains, indexOf } = PySequence;
    for (const operation of [concat, inPlaceConcat, count, contains, indexOf]) {
      fails(() => operation(thing, item), 'TypeError');
    }
    fails(() => PySequence.setItem(thing, 0, item), 'TypeError');
    fails(() => PySequence.setSlice(thing, 0, 1, [item]), 'TypeError');
  });
});

describeCounted('PyMapping', () => {
  counted('reads and changes any mapping', () => {
    const [mapping, thing] = [py('collections.UserDict()'), py('Thing()')];
    counting(thing, 1, () => PyMapping.setItem(mapping, 'k', thing));
    gives(
      () => [PyMapping.check(mapping), PyMapping.check(thing), PyMapping.size(mapping)],
      [true, false, 1],
    );
    gives(() => [PyMapping.has(mapping, 'k'), PyMapping.has(mapping, 'x')], [true, false]);
    gives(() => PyMapping.getItem(mapping, 'k'), 'PyObject thing');
    gives(
      () => ['k', 'x'].map((key) => PyMapping.getOptionalItem(mapping, key)),
      ['PyObject thing', null],
    );
    gives(
      () => [PyMapping.keys, PyMapping.values, PyMapping.items].map((list) => list(mapping)),
      ["PyList ['k']", 'PyList [thing]', "PyList [('k', thing)]"],
    );
    counting(thing, -1, () => PyMapping.delItem(mapping, 'k'));
  });

  counted('hides no error', () => {
    const [hostile, thing] = [py('Hostile()'), py('Thing()')];
    const { size, keys, values, items, getItem, getOptionalItem, delItem, has } = PyMapping;
    for (const operation of [size, keys, values, items]) fails(() => operation(hostile), 'Refused');
    for (const operation of [getItem, getOptionalItem, delItem, has]) {
      fails(() => operation(hostile, thing), 'Refused');
    }
    fails(() => PyMapping.setItem(hostile, thing, thing), 'Refused');
  });
});

describeCounted('PyIter', () => {
  counted('steps an iterator, and refuses anything else', () => {
    const [iterator, list, broken] = [py('iter([Thing()])'), py('[]'), py('failing()')];
    gives(() => [PyIter.check(iterator), PyIter.check(list)], [true, false]);
    gives(() => [PyIter.next(iterator), PyIter.next(iterator)], ['PyObject thing', null]);
    fails(() => PyIter.next(broken), 'Refused');
    fails(() => PyIter.next(list), /list is not an iterator/);
  });
});
