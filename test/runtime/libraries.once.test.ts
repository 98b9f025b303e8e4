import { expect, test } from 'vitest';
import { needs, runNodeJson } from '../support/index.ts';
import { makeVenv, quoted, script } from './scripts.ts';

/** Runs in a fresh venv that is found as `.venv` in the working folder, and gives `result`. */
function inFreshVenv(source: string, base?: Parameters<typeof makeVenv>[2]): unknown {
  const { folder } = makeVenv('.venv', ['--system-site-packages'], base);
  const env = { CPYTHON_FFI_PYTHON: undefined, VIRTUAL_ENV: undefined, CONDA_PREFIX: undefined };
  const check = script(`py(${quoted(source)}); show([pythonInfo().prefix, value('result')]);`);
  const [prefix, result] = runNodeJson<unknown[]>(check, { cwd: `${folder}/..`, env });
  expect(prefix).toBe(folder);
  return result;
}

needs('numpy').test('numpy inverts a 600 by 600 matrix', ({ python }) => {
  const source = `
    import numpy
    matrix = numpy.random.default_rng(1).random((600, 600)) + 600 * numpy.eye(600)
    result = bool(numpy.allclose(numpy.linalg.inv(matrix) @ matrix, numpy.eye(600)))`;
  expect(inFreshVenv(source, python)).toBe(true);
});

needs('pandas').test('pandas groups what it reads from SQLite', ({ python }) => {
  const source = `
    import io, sqlite3, pandas
    database = sqlite3.connect(":memory:")
    pandas.read_csv(io.StringIO("k,v\\na,1\\nb,2\\na,3")).to_sql("t", database)
    result = pandas.read_sql("select * from t", database).groupby("k").v.sum().to_dict()`;
  expect(inFreshVenv(source, python)).toEqual({ a: 4, b: 2 });
});

test('sqlite3, asyncio, subprocess and a process pool work, and children are in the venv too', () => {
  const source = `
    import asyncio, concurrent.futures, math, sqlite3, subprocess, sys
    async def child():
        process = await asyncio.create_subprocess_exec(
            sys.executable, "-c", "import sys; print(sys.prefix)", stdout=subprocess.PIPE)
        return (await process.communicate())[0].decode().strip() == sys.prefix
    with concurrent.futures.ProcessPoolExecutor(2) as pool:
        factorials = list(pool.map(math.factorial, [3, 4]))
    result = [sqlite3.connect(":memory:").execute("select 6 * 7").fetchone()[0], asyncio.run(child()),
              subprocess.run([sys.executable, "-c", "raise SystemExit(3)"]).returncode, factorials]`;
  expect(inFreshVenv(source)).toEqual([42, true, 3, [6, 24]]);
});
