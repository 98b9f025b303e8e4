import {
  PyBuiltinFunction,
  PyCell,
  PyCode,
  PyDict,
  PyFunction,
  PyGenericAlias,
  PyInstanceMethod,
  PyMethod,
  PyModule,
  PyType,
} from 'cpython-ffi';
import { expect } from 'vitest';
import { counted, counting, define, describeCounted, fails, gives, py, wrong } from '../counted.ts';

describeCounted('PyModule', () => {
  counted('imports the innermost module', () => {
    const module = PyModule.import('json.decoder');
    gives(() => module.name, 'json.decoder');
    expect(module.filename).toMatch(/decoder\.py$/);
    expect(PyModule.import('sys').filename).toBeNull();
    fails(() => PyModule.import('json\0'), 'ModuleNotFoundError');
    fails(() => PyModule.import(''), 'ValueError');
    fails(() => PyModule.import(wrong(null)), /must be a string/);
  });

  counted('is made empty or from source, and filled', () => {
    const [module, thing] = [PyModule.create('made', 'Its purpose.'), py('Thing()')];
    counting(thing, 1, () => module.add('thing', thing));
    module.add('LIMIT', 10);
    gives(
      () => [module.getAttr('__doc__'), module.getAttr('LIMIT')],
      ["PyUnicode 'Its purpose.'", 'PyLong 10'],
    );
    expect(module.getDict().get('thing')!.is(thing)).toBe(true);
    fails(() => module.add('x', wrong(Symbol())), /a symbol/);
    fails(() => PyModule.create(wrong(1)), /must be a string/);
    const filled = PyModule.fromSource('filled', 'def where(): return __name__', 'filled.py');
    gives(() => [filled.callMethod('where'), filled.filename], ["PyUnicode 'filled'", 'filled.py']);
    fails(() => PyModule.fromSource('broken', 'def'), 'SyntaxError');
    fails(() => PyModule.fromSource('broken', '1 / 0'), 'ZeroDivisionError');
    module.delAttr('__name__');
    fails(() => module.name, 'SystemError');
  });

  counted('reloads', () => {
    const module = PyModule.import('colorsys');
    module.add('ONE_THIRD', 0);
    expect(module.reload().is(module)).toBe(true);
    gives(() => module.getAttr('ONE_THIRD'), `PyFloat ${1 / 3}`);
    const stray = PyModule.create('stray');
    fails(() => stray.reload(), 'ImportError');
  });
});

describeCounted('PyType', () => {
  counted('describes a class', () => {
    const [type, int, abc] = [
      py('bool', PyType),
      py('int', PyType),
      py('collections.abc.Hashable', PyType),
    ];
    gives(
      () => [abc.name, abc.qualifiedName, abc.moduleName],
      ['Hashable', 'Hashable', 'collections.abc'],
    );
    gives(() => type.getBases(), "PyTuple (<class 'int'>,)");
    gives(() => type.getMro(), "PyTuple (<class 'bool'>, <class 'int'>, <class 'object'>)");
    gives(
      () => [type.isSubtype(int), int.isSubtype(type), int.isSubtype(abc)],
      [true, false, false],
    );
    const thing = py('Thing()');
    fails(() => type.isSubtype(wrong(thing)), /must be a PyType/);
  });

  counted('makes a class', () => {
    const [list, thing] = [py('list'), py('Thing()')];
    gives(() => PyType.create('Stack', [list], { thing }), "PyType <class '__main__.Stack'>");
    const stack = PyType.create('Stack', [list], { limit: 3 }).call();
    gives(() => [stack.clone(), stack.getAttr('limit')], ['PyList []', 'PyLong 3']);
    fails(() => PyType.create('Bad', [list, list], { thing }), 'TypeError');
  });

  counted('a generic alias has an origin and arguments', () => {
    const [list, int] = [py('list'), py('int')];
    const alias = PyGenericAlias.create(list, [int]);
    gives(
      () => [alias.clone(), alias.getOrigin(), alias.getArgs()],
      ['PyGenericAlias list[int]', "PyType <class 'list'>", "PyTuple (<class 'int'>,)"],
    );
    fails(() => PyGenericAlias.create(wrong(undefined), [int]), /undefined/);
  });
});

const CLOSURE = `
def outer(free):
    def inner(a: int, b=2, *, c=3): return free, a, b, c
    return inner
`;

describeCounted('code and functions', () => {
  counted('source is compiled and run', () => {
    const code = PyCode.compile('(x, len(y))', { mode: 'eval', filename: 'é.py' });
    const [thing, locals] = [py('Thing()'), py('collections.UserDict(y="ab")')];
    gives(() => [code.name, code.filename, code.firstLine], ['<module>', 'é.py', 1]);
    gives(() => code.run({ globals: { x: thing }, locals }), 'PyTuple (thing, 2)');
    const optimized = PyCode.compile('assert False', { optimize: 1 });
    gives(() => optimized.run(), 'PyNone None');
    fails(() => code.run({ globals: { x: thing } }), 'NameError');
    fails(() => code.run({ locals: thing }), 'TypeError');
    fails(() => PyCode.compile('1 +'), 'SyntaxError');
    fails(() => PyCode.compile('1\0 + 1'), /null bytes/);
    fails(() => PyCode.compile('1', { mode: wrong('run') }), 'ValueError');
  });

  counted('a function shows its parts', () => {
    define(CLOSURE);
    const [inner, outer] = [py('outer(Thing())', PyFunction), py('outer', PyFunction)];
    gives(
      () => [inner.name, inner.qualifiedName, inner.moduleName],
      ['inner', 'outer.<locals>.inner', 'counted'],
    );
    gives(
      () => [inner.getDefaults(), inner.getKeywordDefaults(), inner.getAnnotations()],
      ['PyTuple (2,)', "PyDict {'c': 3}", "PyDict {'a': <class 'int'>}"],
    );
    gives(
      () => [outer.getDefaults(), outer.getKeywordDefaults(), outer.getClosure()],
      [null, null, null],
    );
    expect([inner.getCode().name, inner.getGlobals().has('outer')]).toEqual(['inner', true]);
    expect(inner.getClosure()!.get(0).get()!.repr()).toBe('thing');
  });

  counted('its parts can be replaced', () => {
    define(CLOSURE);
    const [inner, thing] = [py('outer(0)', PyFunction), py('Thing()')];
    const cell = PyCell.create('cell');
    counting(thing, 1, () => inner.setDefaults([thing, 5]));
    counting(thing, 1, () => inner.setKeywordDefaults({ c: thing }));
    counting(thing, 1, () => inner.setAnnotations({ a: thing }));
    counting(cell, 1, () => inner.setClosure([cell]));
    gives(() => inner.call(), "PyTuple ('cell', thing, 5, thing)");
    counting(thing, -3, () => [
      inner.setDefaults(null),
      inner.setKeywordDefaults(null),
      inner.setAnnotations(null),
    ]);
    fails(() => inner.setDefaults([thing, wrong(undefined)]), /undefined/);
    fails(() => inner.setKeywordDefaults(thing), 'TypeError');
    fails(() => inner.setAnnotations(thing), 'TypeError');
  });

  counted('a closure that does not fit the code is refused', () => {
    define(CLOSURE);
    const [inner, thing] = [py('outer(0)', PyFunction), py('Thing()')];
    const [code, cell] = [inner.getCode(), PyCell.create(thing)];
    fails(() => inner.setClosure([]), /closure of 1 cells, but got 0/);
    fails(() => inner.setClosure([cell, cell]), /but got 2/);
    fails(() => inner.setClosure([wrong(thing)]), /not a cell/);
    fails(() => code.run(), 'TypeError');
    fails(() => PyFunction.create(code), 'TypeError');
    fails(() => PyFunction.create(code, {}, { closure: [cell, cell] }), 'ValueError');
    fails(() => PyFunction.create(wrong(thing)), 'TypeError');
    const made = PyFunction.create(code, {}, { name: 'made', defaults: [1, 2], closure: [cell] });
    gives(() => [made.name, made.call([], { c: 3 })], ['made', 'PyTuple (thing, 1, 2, 3)']);
  });

  counted('a new function shares the globals that it is given, and has the built-ins', () => {
    const globals = PyDict.from({ word: 'ab' });
    const made = PyFunction.create(py('(lambda: len(word)).__code__', PyCode), globals);
    globals.set('word', 'abc');
    gives(() => [made.call(), made.moduleName], ['PyLong 3', null]);
  });

  counted('a cell holds one reference, or none', () => {
    const [cell, thing] = [PyCell.create(), py('Thing()')];
    gives(() => cell.get(), null);
    counting(thing, 1, () => cell.set(thing));
    gives(() => cell.get(), 'PyObject thing');
    counting(thing, -1, () => cell.clear());
    fails(() => cell.set(wrong([])), /an array/);
    fails(() => PyCell.create(wrong([])), /an array/);
  });

  counted('methods bind a callable to an instance', () => {
    const [repr, thing] = [py('repr', PyBuiltinFunction), py('Thing()')];
    const [method, unbound] = [PyMethod.create(repr, thing), PyInstanceMethod.create(repr)];
    const shown = 'PyBuiltinFunction <built-in function repr>';
    gives(
      () => [method.call(), method.getSelf(), method.getFunction()],
      ["PyUnicode 'thing'", 'PyObject thing', shown],
    );
    gives(() => unbound.getFunction(), shown);
    expect(unbound.callMethod('__get__', [thing]).call().toString()).toBe('thing');
    const append = py('[].append', PyBuiltinFunction);
    gives(() => [append.name, append.getSelf()], ['append', 'PyList []']);
    fails(() => PyMethod.create(thing, thing), 'TypeError');
    fails(() => PyMethod.create(repr, null), 'TypeError');
    fails(() => PyInstanceMethod.create(thing), 'TypeError');
  });
});
