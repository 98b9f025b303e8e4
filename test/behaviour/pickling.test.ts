import { type PyObject, Python, scope, Simple } from 'cpython-ffi';
import { expect, test } from 'vitest';
import { evaluate } from '../convert/support.ts';
import { posixOnly, runNodeJson, temporaryFolder } from '../support/index.ts';

test('execute runs as __main__, and what it defines pickles during the run and after it', () => {
  scope(() => {
    const names = Python.execute(`
import dataclasses, pickle, typing
@dataclasses.dataclass
class Point:
    next: 'typing.Optional[Point]' = None
if __name__ == '__main__':
    during = pickle.loads(pickle.dumps(Point())) == Point()
    hinted = typing.get_type_hints(Point)['next'] == typing.Optional[Point]`);
    const after = 'during, hinted, pickle.loads(pickle.dumps(Point())) == Point()';
    expect(Simple.fromPy(Python.evaluate(after, { globals: names }))).toEqual([true, true, true]);
    expect(Python.execute('').contains('Point')).toBe(false);
    expect(String(Python.evaluate('__name__'))).toBe('__main__');
    expect(String(Python.evaluate('__name__', { globals: { __name__: 'mine' } }))).toBe('mine');
  });
});

test('execute puts __main__ back and holds nothing, whether or not it fails', () => {
  using held = evaluate('[]');
  using main = Simple.importModule('__main__');
  Python.execute('import __main__', { globals: { held } }).dispose();
  expect(held.refcount).toBe(1);
  expect(() => Python.execute('1 / 0')).toThrow('division');
  using now = Simple.importModule('__main__');
  expect(now.is(main)).toBe(true);
});

test("a snippet's classes pickle, and a JavaScript function's parts say why they do not", () => {
  using trip = Simple.def(`
    import pickle
    class Point: pass
    export = lambda: type(pickle.loads(pickle.dumps(Point()))) is Point`);
  expect(trip()).toBe(true);
  using parts = Simple.def<[() => void], PyObject>(`
    import pickle
    def parts(value):
        cells = getattr(value, '__closure__', None)
        return [parts(cell.cell_contents) for cell in cells] if cells else value
    export = lambda f: pickle.dumps(parts(f))`);
  expect(() => parts(() => {})).toThrow('A JavaScript function or object cannot be pickled');
});

test("a snippet's class pickles after the snippet is released, whose name goes with the class", () => {
  using make = Simple.def<[], PyObject>('class Point: pass\nexport = lambda: Point');
  using point = make();
  const module = Simple.getAttribute(point, '__module__');
  make.dispose();
  const isThere = () => {
    Simple.call('gc', 'collect');
    return Simple.call('sys', 'modules.__contains__', [module]);
  };
  expect(isThere()).toBe(true);
  using again = Simple.call<PyObject>('pickle', 'loads', [Simple.call('pickle', 'dumps', [point])]);
  expect(again.is(point)).toBe(true);
  for (const wrapper of [again, point]) wrapper.dispose();
  expect(isThere()).toBe(false);
});

const POOLS = `
  import { defineModule, Python, Simple } from 'cpython-ffi';
  const open = (method) => Simple.call(Simple.call('multiprocessing', 'get_context', [method]), 'Pool', [1]);
  const fromSnippet = Simple.def('def name(_): return "snippet"\\nexport = lambda: name');
  const fromScript = () => Python.execute('def name(_): return "script"').getItem('name');
  const fromFile = (path) => Simple.importFile(path).getAttr('name');
  const ask = (pool, f) => {
    try { return Simple.call(pool, 'apply', [f, [0]]); } catch (error) { return String(error); }
  };
  const finish = (pool, answers) => {
    Simple.call(pool, 'terminate');
    console.log(JSON.stringify(answers));
  };`;

const files = () =>
  temporaryFolder({
    'a/model.py': 'def name(_): return "a"',
    'b/model.py': 'def name(_): return "b"',
    'c/my.model.txt': 'def name(_): return "c"',
    'd/late.py': 'def name(_): return "d"',
  });

test('a spawn pool finds renamed and hidden files, and refuses at once what it cannot find', () => {
  const source = `${POOLS}
    const functions = ['a/model.py', 'b/model.py', 'c/my.model.txt'].map(fromFile);
    const inJavaScript = defineModule('host', { functions: { name: () => 'js' } }).getAttr('name');
    functions.push(fromSnippet(), fromScript(), inJavaScript);
    const pool = open('spawn');
    finish(pool, [...functions, fromFile('d/late.py')].map((f) => ask(pool, f)));`;
  const noFile = expect.stringMatching(/PicklingError: .*no file for a spawned process/);
  const late = expect.stringMatching(/PicklingError: .*started before it was defined/);
  expect(runNodeJson(source, { cwd: files() })).toEqual([
    'a',
    'b',
    'c',
    noFile,
    noFile,
    noFile,
    late,
  ]);
});

posixOnly('fork').test('a fork pool has all that was defined before it started', () => {
  const source = `${POOLS}
    const functions = [fromSnippet(), fromScript()];
    const pool = open('fork');
    const answers = functions.map((f) => ask(pool, f));
    const late = Simple.def('def name(_): pass\\nexport = lambda: name');
    finish(pool, [...answers, ask(pool, late()), ask(pool, fromScript())]);`;
  const late = expect.stringMatching(/started before it was defined/);
  expect(runNodeJson(source)).toEqual(['snippet', 'script', late, late]);
});
