import {
  defineModule,
  defineType,
  PyList,
  type PyObject,
  Python,
  pythonInfo,
  scope,
  Simple,
} from 'cpython-ffi';
import { afterEach, expect, test } from 'vitest';
import { evaluate, growthOf, raised } from '../convert/support.ts';
import { inPython, settle } from './support.ts';

const forget = () =>
  inPython(
    `import sys\nfor name in [n for n in sys.modules if n.startswith('made')]: del sys.modules[name]`,
  );
afterEach(forget);

test('Python imports a module with its functions, constants, types and submodules', () => {
  using Thing = defineType('Thing');
  defineModule('made', {
    doc: 'Made in TypeScript.',
    functions: { add: (a: number, b: number) => a + b, options: (...all: unknown[]) => all },
    constants: { SIZES: Simple.tuple([1, 2]) },
    types: [Thing],
    submodules: { deep: { submodules: { er: { constants: { depth: 2 } } } } },
  }).dispose();
  const body = `
    import made, made.deep.er, importlib.util, pickle
    from made.deep import er
    return [made.add(1, 2), made.options(1, k=[2]), repr(made.SIZES), er.depth, made.__doc__, repr(made.Thing),
            importlib.util.find_spec('made.deep').name, pickle.loads(pickle.dumps(made.add)) is made.add]`;
  expect(inPython(body)).toEqual([
    ...[3, [1, { k: [2] }], '(1, 2)', 2],
    ...['Made in TypeScript.', "<class 'made.Thing'>", 'made.deep', true],
  ]);
});

test('a signature binds keywords and defaults, and help() shows it', () => {
  const signature = 'text, /, width: int = 80, *rest, strict=False, **more';
  using module = defineModule('made', {
    functions: { wrap: { signature, doc: 'Wraps text.', body: (...all: unknown[]) => all } },
  });
  expect(Simple.call(module, 'wrap', ['a'])).toEqual(['a', 80, [], false, {}]);
  expect(Simple.call(module, 'wrap', ['a', 1, 2], { strict: true, x: 3 })).toEqual([
    'a',
    1,
    [2],
    true,
    { x: 3 },
  ]);
  using error = raised(() => Simple.call(module, 'wrap'));
  expect(error.message).toBe("wrap() missing 1 required positional argument: 'text'");
  const help = inPython('import pydoc\nreturn pydoc.plain(pydoc.render_doc(module))', { module });
  // From 3.14, pydoc shows an annotation's text without quotes.
  const int = pythonInfo().minor >= 14 ? 'int' : "'int'";
  expect(help).toContain(
    `wrap(text, /, width: ${int} = 80, *rest, strict=False, **more)\n        Wraps text.`,
  );
});

test('a signature is never run', () => {
  const attempts = [
    'a=print(1)',
    'a): pass\ndef b(c',
    'a) -> print(1',
    'a, a',
    'a):\n print(1)\n def b(',
    '1',
  ];
  for (const signature of attempts) {
    using error = raised(() =>
      defineModule('made', { functions: { f: { signature, body() {} } } }),
    );
    expect(error.message).toContain('is not a list of parameters');
  }
  expect(inPython("import sys\nreturn 'made' in sys.modules")).toBe(false);
});

test('wrappers on request last for the call, unless kept', () => {
  const seen: PyObject[] = [];
  const body = (first: PyList, { second }: { second: PyObject }) => {
    seen.push(first, second.keep());
    first.append(1);
    return first;
  };
  using module = defineModule('made', { functions: { f: { arguments: 'wrappers', body } } });
  using list = PyList.from([]);
  expect(Simple.call(module, 'f', [list], { second: list })).toEqual([1]);
  expect([seen.map((each) => each.disposed), list.refcount]).toEqual([[true, false], 2]);
  seen[1].dispose();
});

test("a function raises the module's own exceptions", () => {
  using module = defineModule('made', {
    exceptions: { Problem: { doc: 'Any problem.' }, Specific: 'Problem', Bad: 'ValueError' },
    functions: { fail: (): never => scope(() => Python.raise(module.getAttr('Specific'), 'no')) },
  });
  const body = `
    try: module.fail()
    except module.Problem as error: return [repr(type(error)), str(error), issubclass(module.Bad, ValueError)]`;
  expect(inPython(body, { module })).toEqual(["<class 'made.Specific'>", 'no', true]);
});

test('a generator is read lazily, and closed when Python drops it', () => {
  const events: string[] = [];
  function* count() {
    try {
      for (let i = 0; ; i++) yield i;
    } finally {
      events.push('closed');
    }
  }
  using module = defineModule('made', { functions: { count } });
  expect(inPython('it = module.count()\nreturn [next(it), next(it)]', { module })).toEqual([0, 1]);
  settle();
  expect(events).toEqual(['closed']);
});

test('an async function is awaited, and keeps its wrappers meanwhile', async () => {
  const body = async (item: PyObject) => {
    using owned = item;
    await new Promise(setImmediate);
    return owned.repr();
  };
  using module = defineModule('made', { functions: { later: { arguments: 'wrappers', body } } });
  using run = Simple.defAsync('async def export(module): return await module.later([1])');
  expect(await run(module)).toBe('[1]');
});

test('a bad definition is refused by name, and installs nothing', () => {
  using number = evaluate('1');
  const cases: [string, unknown, string][] = [
    ['made', { function: {} }, 'unknown key "function"'],
    ['made', null, 'must be a plain object'],
    ['made', { functions: { f: 1 } }, 'The definition of f must be a plain object'],
    ['made', { functions: { f() {} }, constants: { f: 1 } }, 'made.f is defined twice'],
    ['made', { constants: { c: [Symbol()] } }, 'constants.c[0]'],
    ['made', { exceptions: { E: 'int' } }, 'not an exception class'],
    ['made', { types: [number] }, 'must be classes'],
    ['made', { submodules: { 'a b': {} } }, 'not a name that Python can import'],
    ['made.child', {}, "No module named 'made'"],
    ['sys', {}, 'already imported'],
  ];
  for (const [name, definition, message] of cases) {
    expect(() => defineModule(name, definition as never)).toThrow(message);
  }
  expect(inPython("import sys\nreturn [n for n in sys.modules if n.startswith('made')]")).toEqual(
    [],
  );
});

test('defining a name again replaces the module and its submodules', () => {
  defineModule('made', { constants: { version: 1 }, submodules: { old: {} } }).dispose();
  defineModule('made', { constants: { version: 2 } }).dispose();
  expect(Simple.getAttribute('made', 'version')).toBe(2);
  expect(() => Simple.importModule('made.old')).toThrow('No module named');
});

test('defining, calling and dropping leave nothing behind', () => {
  const cycle = () => {
    for (let i = 0; i < 30; i++) {
      using Box = defineType('Box', {
        init: (value: unknown) => ({ value }),
        methods: { me: (self) => self },
      });
      using module = defineModule('made', {
        functions: { f: { signature: 'a=1', body: (a) => [a] } },
        types: [Box],
      });
      inPython('module.f(a=2.5); module.Box([1]).me()', { module });
    }
    forget();
    settle();
  };
  expect(growthOf(cycle)).toBeLessThan(20);
});
