import { expect, test } from 'vitest';
import { runNodeJson, writeScript } from '../support/index.ts';

test.for(['call', 'callAsync'])(
  'Piscina with its defaults runs every task of Simple.%s',
  (call) => {
    const filename = writeScript(`import { Simple } from 'cpython-ffi';
    export default (n) => Simple.${call}('math', 'factorial', [n]);`);
    const results = runNodeJson<number[]>(`import { Piscina } from 'piscina';
    const pool = new Piscina({ filename: ${JSON.stringify(filename)}, minThreads: 2, maxThreads: 2 });
    const tasks = Array.from({ length: 40 }, (_, index) => pool.run(index % 5));
    console.log(JSON.stringify(await Promise.all(tasks)));
    await pool.destroy();`);
    expect(results).toEqual(Array(8).fill([1, 1, 2, 6, 24]).flat());
  },
);
