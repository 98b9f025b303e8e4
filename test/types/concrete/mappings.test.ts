import { PyDict, PyFrozenDict, PyFrozenSet, PyMappingProxy, PySet } from 'cpython-ffi';
import { python } from '../../support/index.ts';
import {
  counted,
  counting,
  define,
  describeCounted,
  fails,
  gives,
  py,
  raises,
  wrong,
} from '../counted.ts';

describeCounted('PyDict', () => {
  counted('is made from an object, a Map, pairs or a Python mapping', () => {
    const [thing, pairs, hostile] = [py('Thing()'), py('[(1, 2)]'), py('Hostile()')];
    gives(() => [PyDict.from(), PyDict.from({ a: thing })], ['PyDict {}', "PyDict {'a': thing}"]);
    gives(() => PyDict.from(new Map([[thing, null]])), 'PyDict {thing: None}');
    gives(
      () => [PyDict.from([[1, 'a']]), PyDict.from(pairs)],
      ["PyDict {1: 'a'}", 'PyDict {1: 2}'],
    );
    fails(
      () =>
        PyDict.from([
          [thing, thing],
          [hostile, thing],
        ]),
      'Refused',
    );
    fails(() => PyDict.from(wrong([[thing]])), /a key and a value/);
    fails(() => PyDict.from(wrong(new Date())), /must be iterable.*a Date/);
    fails(() => PyDict.from(thing), 'TypeError');
  });

  counted('gives null for an absent key, and throws for a bad one', () => {
    const [dict, hostile] = [py('{"a": Thing(), "none": None}', PyDict), py('Hostile()')];
    gives(
      () => [dict.get('a'), dict.get('none'), dict.get('b')],
      ['PyObject thing', 'PyNone None', null],
    );
    gives(() => [dict.size, dict.has('a'), dict.has('b')], [2, true, false]);
    for (const method of ['get', 'has', 'delete', 'pop'] as const) {
      fails(() => dict[method](hostile), 'Refused');
    }
  });

  counted('holds one reference to each key and value', () => {
    const [dict, thing, hostile] = [py('{}', PyDict), py('Thing()'), py('Hostile()')];
    counting(thing, 2, () => dict.set(thing, thing));
    counting(thing, 1, () => dict.setDefault('a', thing));
    gives(
      () => [dict.setDefault('a', 1), dict.copy()],
      ['PyObject thing', "PyDict {thing: thing, 'a': thing}"],
    );
    counting(thing, -1, () => dict.pop('a'));
    gives(() => [dict.pop('a'), dict.delete('a')], [null, false]);
    counting(thing, -2, () => dict.delete(thing));
    counting(thing, 1, () => dict.update({ a: thing }));
    counting(thing, -1, () => dict.clear());
    fails(() => dict.set(hostile, thing), 'Refused');
    fails(() => dict.setDefault(hostile, thing), 'Refused');
    fails(
      () =>
        dict.update([
          [1, thing],
          [hostile, thing],
        ]),
      'Refused',
    );
  });

  counted('setDefault survives a key that empties the dict', () => {
    define('class Key:\n def __hash__(self): return 1\n def __eq__(self, _): return bool(d.clear())');
    const dict = py('(d := {Key(): 0})', PyDict);
    gives(() => [dict.setDefault(1, 'one'), dict.repr()], ["PyUnicode 'one'", "{1: 'one'}"]);
  });

  counted('update overwrites unless told not to', () => {
    const [dict, other] = [py('{"a": 1}', PyDict), py('{"a": 3, "c": 3}')];
    dict.update({ a: 2, b: 2 }, { overwrite: false });
    gives(() => dict.repr(), "{'a': 1, 'b': 2}");
    gives(() => [dict.update(other), dict.repr()], [undefined, "{'a': 3, 'b': 2, 'c': 3}"]);
  });

  counted('iterates over keys, values and entries', () => {
    const dict = py('{"a": Thing()}', PyDict);
    gives(() => [[...dict], [...dict.keys()]], [["PyUnicode 'a'"], ["PyUnicode 'a'"]]);
    gives(() => [...dict.values()], ['PyObject thing']);
    gives(() => [...dict.entries()], [["PyUnicode 'a'", 'PyObject thing']]);
    raises(() => {
      for (using key of dict) dict.set(`${key.toString()}!`, 1);
    }, 'RuntimeError');
    define('class Odd(dict):\n def items(self): return [(Thing(),)]\n values = refuse');
    const odd = py('Odd()', PyDict);
    fails(() => [...odd.entries()], /other than a pair/);
    fails(() => odd.values(), 'Refused');
  });

  counted('leaves a subclass consistent', () => {
    const ordered = py('collections.OrderedDict(a=1, b=2)', PyDict);
    ordered.set('c', 3);
    ordered.update({ d: 4 });
    ordered.delete('a');
    ordered.callMethod('move_to_end', ['b']);
    gives(() => [...ordered.values()], ['PyLong 3', 'PyLong 4', 'PyLong 2']);
    const filling = py('collections.defaultdict(list, a=1)', PyDict);
    gives(() => [filling.get('a'), filling.get('b'), filling.size], ['PyLong 1', null, 1]);
  });

  counted('a proxy shows a mapping and cannot change it', () => {
    const [dict, thing] = [py('{"a": 1}', PyDict), py('Thing()')];
    const proxy = PyMappingProxy.from(dict);
    dict.set('b', 2);
    gives(() => [proxy.size, proxy.get('b'), proxy.get('c')], [2, 'PyLong 2', null]);
    fails(() => proxy.setItem('a', thing), 'TypeError');
    fails(() => PyMappingProxy.from(thing), 'TypeError');
  });

  counted('a frozendict is there from 3.15 on', () => {
    const thing = py('Thing()');
    const make = (): PyFrozenDict => PyFrozenDict.from({ a: thing });
    if (python.minor >= 15) gives(make, "PyFrozenDict frozendict({'a': thing})");
    else fails(make, /PyFrozenDict_New.*3\.15/);
  });
});

describeCounted('sets', () => {
  counted('are made from any iterable', () => {
    const [thing, hostile, range] = [py('Thing()'), py('Hostile()'), py('range(2)')];
    gives(
      () => [PySet.from(), PySet.from([thing, thing]), PySet.from(range)],
      ['PySet set()', 'PySet {thing}', 'PySet {0, 1}'],
    );
    gives(() => PyFrozenSet.from(new Set([thing])), 'PyFrozenSet frozenset({thing})');
    fails(() => PySet.from([thing, hostile]), 'Refused');
    fails(() => PyFrozenSet.from([thing, hostile]), 'Refused');
    const frozen = py('frozenset([7])', PyFrozenSet);
    gives(
      () => [frozen.size, frozen.has(7), frozen.has(8), frozen.toArray()],
      [1, true, false, ['PyLong 7']],
    );
  });

  counted('hold one reference to each item', () => {
    const [set, thing, hostile] = [py('set()', PySet), py('Thing()'), py('Hostile()')];
    for (const remove of [() => set.delete(thing), () => set.pop(), () => set.clear()]) {
      counting(thing, 1, () => [set.add(thing), set.add(thing)]);
      counting(thing, -1, remove);
    }
    gives(() => [set.add(1), set.delete(1), set.delete(1)], [undefined, true, false]);
    fails(() => set.pop(), 'KeyError');
    for (const method of ['add', 'has', 'delete'] as const)
      fails(() => set[method](hostile), 'Refused');
  });
});
