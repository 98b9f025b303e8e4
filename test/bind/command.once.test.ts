/** The command line of `cpython-ffi bind`, and how its output finds its module. */
import { appendFileSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf } from '../support/index.ts';
import { bind, project, runScript } from './support.ts';

const POWER = 'print("imported")\ndef power(n: int) -> int:\n    return 2 ** n\n';

test('--check fails once the module has changed, and writes nothing', () => {
  const folder = project({ 'model.py': POWER });
  const [args, file] = [['model.py', '--out', 'model.ts'], join(folder, 'model.ts')];
  expect(bind(folder, ...args, '--check')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is missing'),
  });
  const text = outputOf(bind(folder, 'model'));
  expect(text).not.toContain('imported');
  writeFileSync(file, text.replaceAll('\n', '\r\n'));
  expect(bind(folder, ...args, '--check').status).toBe(0);
  appendFileSync(join(folder, 'model.py'), 'def other(x): pass\n');
  const { status, stderr } = bind(folder, ...args, '--check');
  expect([status, stderr]).toEqual([1, expect.stringContaining('model.ts is stale')]);
  expect(readFileSync(file, 'utf8')).not.toContain('other');
  expect(bind(folder, ...args).stderr).toContain('other(x): unknown, since it has no annotation');
});

test('the output finds a file or a package relative to itself, after both have moved', () => {
  const folder = project({
    'old/py #1/model.py': POWER,
    'old/pack/__init__.py': '',
    'old/pack/shapes.py': 'import typing\nclass Size(typing.NamedTuple):\n    width: float\n',
    'old/pack/api.py':
      'from .shapes import Size\ndef show(size: Size) -> str:\n    return repr(size)\n',
    'old/main.ts': `import { power } from './out/model.cts';
      import { show } from './out/api.ts';
      console.log(power(60), show({ width: 1 }));`,
  });
  outputOf(bind(folder, 'old/py #1/model.py', '--out', 'old/out/model.cts', '--bigint'));
  outputOf(bind(folder, 'old/pack/api.py', '--out', 'old/out/api.ts'));
  renameSync(join(folder, 'old'), join(folder, 'new'));
  expect(outputOf(runScript(join(folder, 'new', 'main.ts')))).toContain(
    `${2n ** 60n}n Size(width=1.0)`,
  );
});

test('the help warns that the module is imported, and mistakes are named', () => {
  const folder = project({ 'broken.py': 'raise SystemExit("no")\n' });
  expect(outputOf(bind(folder, '--help'))).toContain('Binding imports the module');
  const mistakes: [string[], number, string][] = [
    [['absent.py'], 2, 'There is no file absent.py'],
    [['broken.py', '--out', 'broken.py'], 2, '--out needs a .ts'],
    [['broken.py', '--chek'], 2, '--chek'],
    [['broken.py'], 1, 'SystemExit: no'],
  ];
  for (const [args, status, message] of mistakes) {
    expect(bind(folder, ...args)).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
  }
});
