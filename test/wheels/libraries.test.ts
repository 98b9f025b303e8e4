/** Libraries with native code of their own, each doing its job from `jobs.py` inside Node. */
import { expect, test } from 'vitest';
import { runNodeJson } from '../support/index.ts';

const answers = {
  numpy: 300,
  pandas: { Lima: 3, Oslo: 7 },
  scipy: [1, 3],
  scikit_learn: [1, 11],
  pyarrow: [true, false, null],
  polars: 18,
  duckdb: 4_999_950_000,
  grpcio: 'HELLO',
  cryptography: 'sealed',
  opencv: [5, 10, 10, 20],
  onnxruntime: 30,
};

function runJobs(names: string[]): unknown {
  return runNodeJson(
    `import { Simple } from 'cpython-ffi';
    const answers = process.argv.slice(2).map((name) => [name, Simple.call('jobs', name, [])]);
    console.log(JSON.stringify(Object.fromEntries(answers)));`,
    {
      args: names,
      env: { PYTHONPATH: import.meta.dirname, ORT_DISABLE_TELEMETRY: '1' },
      timeout: 110_000,
    },
  );
}

test.for(Object.entries(answers))('%s does its job in a process of its own', ([name, answer]) => {
  expect(runJobs([name])).toEqual({ [name]: answer });
});

test('all the libraries do their jobs in one process', () => {
  expect(runJobs(Object.keys(answers))).toEqual(answers);
});
