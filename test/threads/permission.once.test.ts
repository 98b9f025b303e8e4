import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  outputOf,
  root,
  run,
  skipForLackOf,
  skipOnWindows,
  writeScript,
} from '../support/index.ts';

test("asynchronous calls work under Node 26's permission model, without the network", (context) => {
  skipOnWindows(context, 'Linux build of Node 26');
  const node = join(root, 'test/package/runtimes/node_modules/node26/bin/node');
  if (!existsSync(node)) skipForLackOf(context, 'Node 26: run `npm run install-runtimes`');
  const script = writeScript(`import { Simple } from 'cpython-ffi';
    console.log(await Simple.callAsync('builtins', 'max', [[1, 2]], { key: (n) => -n }));
    console.log(await Simple.callAsync('asyncio', 'sleep', [0.1, 'slept']));`);
  const flags = ['--permission', '--allow-fs-read=*', '--allow-addons'];
  expect(outputOf(run(node, [...flags, script]))).toBe('1\nslept\n');
});
