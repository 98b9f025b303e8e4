import { PyModule, PyObject, scope, Simple } from 'cpython-ffi';
import { expect, test } from 'vitest';
import { evaluate, growthOf, raised } from '../convert/support.ts';

test('call takes dotted names on either side, and keyword arguments', () => {
  expect(Simple.call('os.path', 'splitext', ['a.b'])).toEqual(['a', '.b']);
  expect(Simple.call('os', 'path.splitext', ['a.b'])).toEqual(['a', '.b']);
  expect(Simple.call('json', 'dumps', [{ b: 1, a: 2 }], { sort_keys: true })).toBe(
    '{"a": 2, "b": 1}',
  );
  using half = Simple.call<PyObject>('decimal', 'Decimal.from_float', [0.5]);
  using same = Simple.call<PyObject>('decimal.Decimal', 'from_float', [0.5]);
  expect(Simple.call(half, '__eq__', [same])).toBe(true);
  expect([half.refcount, same.refcount]).toEqual([1, 1]);
});

test('a call may have more arguments than the shared stack holds', () => {
  expect(
    Simple.call(
      'builtins',
      'max',
      Array.from({ length: 5000 }, (_, i) => i),
    ),
  ).toBe(4999);
});

test('attributes are read and written on modules and on wrappers', () => {
  using holder = evaluate('N(inner=N())', 'from types import SimpleNamespace as N');
  Simple.setAttribute(holder, 'inner.value', [1n]);
  expect(Simple.getAttribute(holder, 'inner.value')).toEqual([1]);
  expect(Simple.getAttribute('math', 'pi', { returns: Simple.as.number })).toBe(Math.PI);
  Simple.setAttribute('random', 'BPF', 52);
  expect(Simple.getAttribute('random', 'BPF')).toBe(52);
  Simple.setAttribute('random', 'BPF', 53);
  expect(holder.refcount).toBe(1);
});

test('call sees a module that has been replaced', () => {
  const install = (value: number) =>
    Simple.def(`
      import sys, types
      def export(value):
          sys.modules['replaced'] = module = types.ModuleType('replaced')
          module.get = lambda: value
    `)(value);
  for (const value of [1, 2]) {
    install(value);
    expect(Simple.call('replaced', 'get')).toBe(value);
  }
  Simple.call('sys', 'modules.__delitem__', ['replaced']);
  expect(raised(() => Simple.call('replaced', 'get')).typeName).toBe('ModuleNotFoundError');
});

test('what is missing is named, and names stay text', () => {
  expect(raised(() => Simple.call('os.nothing', 'f')).message).toContain(
    "No module named 'os.nothing'",
  );
  expect(raised(() => Simple.call('os', 'path.nothing')).typeName).toBe('AttributeError');
  expect(raised(() => Simple.call('os; print(1)', 'f')).typeName).toBe('ModuleNotFoundError');
  expect(raised(() => Simple.call('os', 'getpid\0')).typeName).toBe('AttributeError');
});

test('wrong arguments are refused before Python code runs', () => {
  using list = evaluate('[]');
  const append =
    (...rest: unknown[]) =>
    () =>
      Simple.call(list, 'append', ...(rest as []));
  expect(append(1)).toThrow('Positional arguments go in an array, but got a number');
  expect(append([1], new Map())).toThrow('Keyword arguments go in a plain object, but got a Map');
  expect(append([1], {}, Simple.as.number)).toThrow('Expected options');
  expect(append([1], {}, { retruns: 1 })).toThrow('Unknown option "retruns"');
  expect(append([1], {}, { returns: Number })).toThrow('Expected a shape');
  expect(() => Simple.call(1 as never, 'f')).toThrow("Expected a module's name or a wrapper");
  expect(() => Simple.fromPy([] as never)).toThrow('takes a wrapper');
  expect(list.repr()).toBe('[]');
});

test('importModule gives the module itself', () => {
  using module = Simple.importModule('xml.dom');
  expect(module).toBeInstanceOf(PyModule);
  expect(Simple.getAttribute(module, '__name__')).toBe('xml.dom');
});

test('calls leave nothing behind, whether they succeed or fail', () => {
  const calls = () => {
    for (let i = 0; i < 100; i++) {
      Simple.call('os.path', 'join', [`a${i}`, 'b']);
      Simple.call('builtins', 'dict', [], { key: [i + 0.5] });
      scope(() => void Simple.call('builtins', 'object'));
      raised(() => Simple.call('math', 'sqrt', [-i - 1000])).dispose();
    }
  };
  expect(growthOf(calls)).toBeLessThan(20);
});

test('a name is looked up afresh whatever has happened to its module, as getattr would', () => {
  using change = Simple.def<[string], unknown>(`
    import sys, types
    module = sys.modules['changing'] = types.ModuleType('changing')
    def export(statement):
        exec(statement)
        return module.value
  `);
  const statements = [
    'module.value = 1',
    'module.value = 2',
    'vars(module).update((f"name{i}", i) for i in range(500))',
    'del module.value; module.other = 0; module.value = 3',
    'vars(module)[0] = 0; module.value = 4',
    'module.__class__ = type("Odd", (types.ModuleType,), {"value": property(lambda self: 5)})',
    'module.__class__ = types.ModuleType; del module.value; module.__getattr__ = lambda name: 6',
    'module.value = 7',
  ];
  const seen = statements.map((statement) => {
    const expected = change(statement);
    const found = [1, 2].map(() => Simple.getAttribute('changing', 'value'));
    expect(found).toEqual([expected, expected]);
    return expected;
  });
  expect(seen).toEqual([1, 2, 2, 3, 4, 5, 6, 7]);
  Simple.call('sys', 'modules.__delitem__', ['changing']);
});
