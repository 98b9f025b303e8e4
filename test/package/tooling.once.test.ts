import { ESLint } from 'eslint';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf, python, root, run, temporaryFolder } from '../support/index.ts';

async function lint(files: Record<string, string>): Promise<string[]> {
  const eslint = new ESLint({
    cwd: temporaryFolder(files),
    overrideConfigFile: join(root, 'eslint.config.js'),
  });
  const results = await eslint.lintFiles('src');
  return results.flatMap(({ messages }) => messages.map(({ message }) => message)).sort();
}

test('the linter refuses an import from a later layer, even of a type', async () => {
  const messages = await lint({
    'src/capi/a.ts': "export type { B } from '../types/b.ts';",
    'src/types/b.ts': "export * from '../capi/a.ts';",
    'src/stray/c.ts': "export * from '../capi/a.ts';",
  });
  expect(messages).toEqual([
    'src/capi comes before src/types in the layers.',
    'src/stray has no place in the list of layers.',
  ]);
});

test('the linter refuses a cycle of values, and allows one of types', async () => {
  const messages = await lint({
    'src/types/a.ts': "import {\n  b,\n} from './b.ts';\nexport const a = b;",
    'src/types/b.ts': "export * from './a.ts';\nexport type { C } from './c.ts';",
    'src/types/c.ts': "export * from './b.ts';",
  });
  expect(messages.map((message) => message.replaceAll('\\', '/'))).toEqual([
    'Import cycle: src/types/a.ts > src/types/b.ts > src/types/a.ts',
    'Import cycle: src/types/b.ts > src/types/a.ts > src/types/b.ts',
  ]);
});

function matrix(...args: string[]) {
  return run(process.execPath, ['--import', 'tsx', 'scripts/matrix/main.ts', ...args]);
}

test('the matrix lists the Python that it is given', () => {
  expect(outputOf(matrix('--list', python.executable))).toContain(python.version);
});

test('the matrix refuses a Python that it cannot run, and does not go on without it', () => {
  expect(matrix(python.executable, 'no-such-python')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('no-such-python'),
  });
});

test('the matrix fails when a run fails', () => {
  expect(matrix('--filter', 'no-such-test-file', python.executable)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(`FAILED ${python.version}`),
  });
});
