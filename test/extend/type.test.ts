import {
  defineType,
  NotImplemented,
  type PyObject,
  type PyType,
  Python,
  Simple,
} from 'cpython-ffi';
import { afterEach, expect, test, vi } from 'vitest';
import { evaluate, raised } from '../convert/support.ts';
import { inPython, settle } from './support.ts';

class Vector {
  constructor(
    public x: number,
    public y: number,
  ) {}
}

/** A wrapper that a function returns is still the function's. */
const made: PyObject[] = [];
afterEach(() => made.splice(0).forEach((each) => each.dispose()));

const defineVector = () =>
  defineType('geometry.Vector', {
    doc: 'A point in the plane.',
    class: Vector,
    init: { signature: 'x, y=0', body: (x: number, y: number) => new Vector(x, y) },
    methods: {
      __repr__: (self) => `Vector(${self.x}, ${self.y})`,
      __str__: (self) => `(${self.x}, ${self.y})`,
      __hash__: (self) => self.x * 31 + self.y,
      __eq__: (self, other: unknown) =>
        other instanceof Vector ? self.x === other.x : NotImplemented,
      __lt__: (self, other: unknown) =>
        other instanceof Vector ? self.x < other.x : NotImplemented,
      __add__: (self, other: unknown) =>
        other instanceof Vector ? new Vector(self.x + other.x, self.y + other.y) : NotImplemented,
      __rmul__: (self, factor: number) => new Vector(factor * self.x, factor * self.y),
      __iadd__: (self, other: Vector) => Object.assign(self, { x: self.x + other.x }),
      __divmod__: (self) => [self.x, self.y],
      __float__: (self) => Math.hypot(self.x, self.y),
      __bool__: (self) => self.x !== 0,
      __call__: (self, scale: number) => self.x * scale,
      __iter__: (self) => [self.x, self.y],
      scaled: {
        signature: 'by=2',
        doc: 'Scales it.',
        body: (self, by: number) => new Vector(self.x * by, self.y * by),
      },
    },
    properties: {
      x: { get: (self) => self.x, set: (self, x: number) => void (self.x = x), doc: 'Across.' },
      y: (self) => self.y,
    },
    classMethods: {
      unit(type: PyType) {
        made.push(type.call([1]));
        return made.at(-1);
      },
    },
    staticMethods: { dimensions: () => 2 },
    constants: { AXES: 'xy' },
  });

test('a type has a constructor, methods, properties, and class and static members', () => {
  using V = defineVector();
  const body = `
    v = V(y=4, x=1)
    v.x = 3
    return [repr(v), str(v), repr(v.scaled(by=3)), v.y, repr(V.unit()), v.dimensions(), V.AXES, v(10), list(v),
            V.__module__, bool(V.__flags__ & (1 << 9)), hasattr(v, '__dict__')]`;
  expect(inPython(body, { V })).toEqual([
    ...['Vector(3, 4)', '(3, 4)', 'Vector(9, 12)', 4, 'Vector(1, 0)', 2, 'xy', 30, [3, 4]],
    ...['geometry', true, false],
  ]);
  expect(raised(() => inPython('V(1).y = 2', { V })).typeName).toBe('AttributeError');
  const help = inPython('import pydoc\nreturn pydoc.plain(pydoc.render_doc(V))', { V });
  for (const text of ['Vector(x, y=0)', 'A point in the plane.', 'scaled(self, by=2)', 'Across.']) {
    expect(help).toContain(text);
  }
});

test('operators and comparisons fall back on NotImplemented', () => {
  using V = defineVector();
  const body = `
    a = same = V(3, 4)
    a += V(0)
    return [repr(a + a), repr(2 * a), a is same, repr(float(a)), repr(divmod(a, 1)), bool(V(0)),
            a == V(3), a != V(3), a == 'a', V(9) > a, len({a, V(3, 4)})]`;
  expect(inPython(body, { V })).toEqual([
    ...['Vector(6, 8)', 'Vector(6, 8)', true, '5.0', '(3, 4)', false],
    ...[true, false, false, true, 1],
  ]);
  expect(raised(() => inPython('V(1) + 1', { V })).message).toContain('unsupported operand');
  expect(raised(() => inPython('V(1) < 1', { V })).message).toContain('not supported');
});

test('the sequence, mapping, attribute and context-manager protocols work', () => {
  const exits: unknown[] = [];
  using Store = defineType('Store', {
    init: () => ({ items: new Map<unknown, unknown>() }),
    methods: {
      __len__: ({ items }) => items.size,
      __contains__: ({ items }, key: string) => items.has(key),
      __getitem__: ({ items }, key: string) => items.get(key) ?? Python.raise('KeyError', key),
      __setitem__: ({ items }, key: string, value: unknown) => void items.set(key, value),
      __delitem__: ({ items }, key: string) => void items.delete(key),
      __iter__: ({ items }) => items.keys(),
      __getattr__: ({ items }, name: string) =>
        items.get(name) ?? Python.raise('AttributeError', name),
      __setattr__: ({ items }, name: string, value: unknown) => void items.set(name, value),
      __delattr__: ({ items }, name: string) => void items.delete(name),
      __enter__: (self) => self,
      __exit__: { arguments: 'wrappers', body: (_, type: PyObject) => exits.push(type.repr()) > 0 },
      nested: (self) => ({ selves: [self] }),
    },
  });
  const body = `
    store = Store()
    with store as entered:
        store['a'], store.b, store[0], store.c = 1, 2, 3, 4
        del store[0], store.c
        store['missing']
    return [entered is store, store.nested()['selves'][0] is store, len(store), 'a' in store, store.a,
            hasattr(store, 'c'), {key: store[key] for key in store}]`;
  expect(inPython(body, { Store })).toEqual([true, true, 2, true, 1, false, { a: 1, b: 2 }]);
  expect(exits).toEqual(["<class 'KeyError'>"]);
});

test('an instance can be its own iterator', () => {
  using Down = defineType('Down', {
    init: (left: number) => ({ left }),
    methods: {
      __iter__: (self) => self,
      __next__: (self) => self.left-- || Python.raise('StopIteration'),
    },
  });
  expect(inPython('return list(Down(3))', { Down })).toEqual([3, 2, 1]);
});

test('Python subclasses it, and one that skips __init__ is told so', () => {
  using V = defineVector();
  const body = `
    class Named(V):
        def __init__(self, name):
            super().__init__(len(name))
            self.name = name
        def __str__(self): return self.name + super().__str__()
    class Lazy(V):
        def __init__(self): pass
    try: repr(Lazy())
    except TypeError as error: return [str(Named('ab')), Named('a') == V(1), str(error)]`;
  expect(inPython(body, { V })).toEqual([
    'ab(2, 0)',
    true,
    expect.stringContaining('whose __init__ has run'),
  ]);
  expect(raised(() => inPython('V.scaled(1)', { V })).typeName).toBe('TypeError');
  expect(raised(() => inPython('V.__repr__()', { V })).typeName).toBe('TypeError');
  const tampered = 'v = V(1)\nv._javascript_state = 5\nrepr(v)';
  expect(raised(() => inPython(tampered, { V })).typeName).toBe('TypeError');
});

test('it inherits from Python classes and from other defined types', () => {
  using Base = evaluate(
    'Base',
    'class Base:\n def __init__(self, name): self.name = name\n def hello(self): return self.name + self.mark()',
  );
  using error = Python.builtin('KeyError');
  using int = Python.builtin('int');
  using Greeter = defineType('Greeter', {
    base: Base,
    init: (count: number) => ({ count }),
    baseArguments: (self) => [`n${self.count}`],
    methods: { mark: (self) => '!'.repeat(self.count) },
  });
  using Coded = defineType('Coded', {
    base: error,
    init: (code: number) => ({ code }),
    properties: { code: (self) => self.code },
  });
  using Whole = defineType('Whole', { base: int, methods: { me: (self) => self } });
  using V = defineVector();
  using Long = defineType<Vector>('Long', {
    base: V,
    properties: { sum: (self) => self.x + self.y },
  });
  const body = `
    whole = Whole(7)
    try: raise Coded(404)
    except KeyError as error:
        return [Greeter(2).hello(), error.code, error.args, whole + 1, whole.me() is whole, Long(1, 2).sum, repr(Long(5))]`;
  expect(inPython(body, { Greeter, Coded, Whole, Long })).toEqual([
    'n2!!',
    404,
    [404],
    8,
    true,
    3,
    'Vector(5, 0)',
  ]);
});

test('JavaScript reaches the state of an instance, and the instance of a state', () => {
  using V = defineVector();
  using Other = defineType('Other');
  const state = new Vector(1, 2);
  using instance = V.wrap(state);
  using again = V.wrap(state);
  expect([again.is(instance), instance.refcount, instance.repr()]).toEqual([
    true,
    2,
    'Vector(1, 2)',
  ]);
  expect(V.stateOf(instance)).toBe(state);
  expect(() => Other.stateOf(instance)).toThrow(TypeError);
  expect(raised(() => Simple.call('copy', 'copy', [instance])).message).toContain(
    'its state is in JavaScript',
  );
});

test('state is released with the instance: by count, in a cycle, and on another thread', async () => {
  const released: string[] = [];
  using Held = defineType('Held', {
    init: (name: string) => ({ name }),
    release: ({ name }) => released.push(name),
    properties: { name: (self) => self.name },
  });
  const body = `
    import weakref
    class Looped(Held): pass
    looped = Looped('cycle')
    looped.me = looped
    held = Held('count')
    weak = weakref.ref(held)
    alive = weak() is held
    del held
    return alive, weak()`;
  expect(inPython(body, { Held })).toEqual([true, null]);
  settle();
  expect(released).toEqual(['count', 'cycle']);
  using elsewhere = Simple.defAsync('export = lambda Held: Held("thread").name');
  expect(await elsewhere(Held)).toBe('thread');
  await vi.waitFor(() => expect(released).toContain('thread'), { timeout: 30_000 });
});

test('what release throws goes to the unraisable hook', () => {
  using Faulty = defineType('Faulty', {
    release() {
      throw new Error('in release');
    },
  });
  const body = `
    import sys
    seen, before = [], sys.unraisablehook
    sys.unraisablehook = lambda report: seen.append(str(report.exc_value))
    try:
        Faulty()
        notice()
    finally: sys.unraisablehook = before
    return seen`;
  expect(inPython(body, { Faulty, notice: settle })).toEqual(['Error: in release']);
});

test('a bad definition is refused by name', () => {
  using final = Python.builtin('bool');
  using notAClass = evaluate('[]');
  const cases: [unknown, string][] = [
    [{ repr() {} }, 'unknown key "repr"'],
    [{ methods: { __init__() {} } }, 'Use init'],
    [{ methods: { a() {} }, constants: { a: 1 } }, 'T.a is defined twice'],
    [{ properties: { a: { set() {} } } }, 'T.a must be'],
    [{ base: 'int' }, 'must be a wrapper'],
    [{ base: notAClass }, 'must be a class'],
    [{ base: final }, 'not an acceptable base'],
  ];
  for (const [definition, message] of cases) {
    expect(() => defineType('T', definition as never)).toThrow(message);
  }
  using Stateless = defineType('T', { init: (() => 1) as never });
  expect(() => Stateless.call()).toThrow('must be a JavaScript object');
});
