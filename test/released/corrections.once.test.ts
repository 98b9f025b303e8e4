import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cache } from '../../scripts/build/layout.ts';
import { buildTypes } from '../../scripts/build/steps.ts';
import { problemsIn } from '../package/compiler.ts';
import { writeFiles } from '../support/index.ts';
import { corrections } from './corrections.ts';

test('each corrected type refuses what went wrong, and takes what worked', async () => {
  await buildTypes();
  const lines = corrections.flatMap(({ refused, accepted }) => [
    ...refused.map((code) => `// @ts-expect-error\n{ ${code} }`),
    ...accepted.map((code) => `{ ${code} }`),
  ]);
  const head = `import * as C from 'cpython-ffi/capi';
    declare const object: C.PyObjectPointer, text: string;`;
  const folder = join(cache, 'corrections');
  writeFiles(folder, { 'uses.mts': [head, ...lines].join('\n') });
  const settings = { module: 'nodenext', types: ['node'], skipLibCheck: true };
  expect(problemsIn([join(folder, 'uses.mts')], settings)).toEqual([]);
});
