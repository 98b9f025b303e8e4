import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf, root, runNode } from '../../support/index.ts';

test.each([
  ['module', "('desserts', 1) ababab\nError('nothing to reverse')\n"],
  ['type', '3.0 5.0\nfreed: 1\n'],
  ['fastcall', "[3] 1: seat='A'\nEBUSY\n"],
  ['buffer', 'd [0.0, 0.5, 0.0]\nthe samples are in use\n32\n'],
  ['capsule', 'version 1 gives 42\nthe table is freed\n'],
])('the raw %s example runs on this Python', (name, expected) => {
  const source = readFileSync(join(root, 'examples', `raw-${name}.ts`), 'utf8');
  const outcome = runNode(source, { typescript: true, env: { PYTHONMALLOC: 'debug' } });
  expect([outputOf(outcome), outcome.stderr]).toEqual([expected, '']);
});
