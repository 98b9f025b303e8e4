/** Libraries that inspect their caller, or send functions to other processes on this machine. */
import { type PyObject, Simple } from 'cpython-ffi';
import { expect, test } from 'vitest';
import { runNodeJson, temporaryFolder } from '../support/index.ts';

test("pandas' query and eval find a caller, and the variables of __main__", async () => {
  using frame = Simple.call<PyObject>('pandas', 'DataFrame', [{ a: [1, 2, 3] }]);
  Simple.setAttribute('__main__', 'least', 2);
  const results = [
    Simple.call<PyObject>(frame, 'query', ['a > 1']),
    frame.callMethod('query', ['a >= @least']),
    await Simple.callAsync<PyObject>(frame, 'query', ['a >= @least']),
  ];
  for (using result of results) expect(Simple.call(result, 'a.tolist')).toEqual([2, 3]);
  expect(Simple.call('pandas', 'eval', ['least + 1'])).toBe(3);
});

/** Functions from a snippet, a script and two files. Each gives its origin and its process. */
const FUNCTIONS = `
  import { Python, Simple } from 'cpython-ffi';
  const snippet = Simple.def(\`
    import dataclasses, os
    @dataclasses.dataclass
    class Label: text: str
    label = Label('unset')
    def name(_): return label.text, os.getpid()
    def export():
        label.text = 'snippet'
        return name\`);
  const script = Python.execute('import os\\ndef name(_): return "script", os.getpid()');
  const fromFile = (path) => Simple.importFile(path).getAttr('name');
  const functions = [snippet(), script.getItem('name'), ...['a/model.py', 'b/model.py'].map(fromFile)];
  const report = (results) => console.log(JSON.stringify(results.map(([name, pid]) => pid !== process.pid && name)));`;

const file = (name: string) => `import os\ndef name(_): return "${name}", os.getpid()`;
const files = () =>
  temporaryFolder({ 'a/model.py': file('a'), 'b/model.py': file('b'), 'c/late.py': file('c') });

test("joblib's workers run them, and a file that was loaded after they started", () => {
  const source = `${FUNCTIONS}
    const run = Simple.def(\`
      from joblib import Parallel, delayed
      export = lambda functions: Parallel(n_jobs=2)(delayed(f)(0) for f in functions)\`);
    report([...run(functions), ...run([fromFile('c/late.py')])]);`;
  expect(runNodeJson(source, { cwd: files() })).toEqual(['snippet', 'script', 'a', 'b', 'c']);
});

test("Dask's workers run them, in a cluster on the loopback interface and in a pool", () => {
  const source = `${FUNCTIONS}
    report(Simple.def(\`
      import dask, distributed
      def export(functions):
          pooled = dask.compute(*(dask.delayed(f)(0) for f in functions), scheduler='processes', num_workers=1)
          with distributed.LocalCluster(
              n_workers=1, host='127.0.0.1', dashboard_address=None, worker_dashboard_address='127.0.0.1:0',
              scheduler_kwargs={'dashboard_address': '127.0.0.1:0'},
          ) as cluster, distributed.Client(cluster) as client:
              return [*pooled, *client.gather([client.submit(f, 0) for f in functions])]\`)(functions));`;
  const names = ['snippet', 'script', 'a', 'b'];
  expect(runNodeJson(source, { cwd: files(), timeout: 110_000 })).toEqual([...names, ...names]);
});

test('greenlets switch above the calling frame, and cloudpickle names a JavaScript function', () => {
  const source = `
    import { Simple } from 'cpython-ffi';
    const task = Simple.call('gevent', 'spawn', [Simple.getAttribute('gevent', 'sleep'), 0.01]);
    Simple.call(task, 'join');
    let refusal;
    try { Simple.call('cloudpickle', 'dumps', [() => {}]); } catch (error) { refusal = error.message; }
    console.log(JSON.stringify([Simple.call(task, 'successful'), Simple.call('builtins', 'eval', ['__name__']), refusal]));`;
  const refusal = expect.stringContaining('JavaScript function or object cannot be pickled');
  expect(runNodeJson(source)).toEqual([true, '__main__', refusal]);
});
