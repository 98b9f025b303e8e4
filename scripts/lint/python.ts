/** Runs ruff and mypy, which it installs on first use. With `--fix`, ruff mends what it can. */
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, relative, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../build/layout.ts';
import { defaultPython } from '../matrix/pythons.ts';

/** Newer versions of mypy cannot check code for Python 3.9. */
const TOOLS = ['ruff==0.17.8', 'mypy==1.19.1'];

const { executable, version } = defaultPython();
const caches = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
const tools = join(caches, 'cpython-ffi', ['lint', version, ...TOOLS].join('-'));
const options = { cwd: root, env: { ...process.env, PYTHONPATH: tools } };

function install(): void {
  const partial = `${tools}.${process.pid}`;
  const args = ['-m', 'pip', 'install', '--quiet', '--target', partial, ...TOOLS];
  execFileSync(executable, args, { stdio: 'inherit' });
  renameSync(partial, tools);
}

function check(...args: string[]): void {
  const { status } = spawnSync(executable, ['-m', ...args], { ...options, stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}

function filesToType(): string[] {
  const args = ['-m', 'ruff', 'check', '--show-files'];
  return execFileSync(executable, args, { ...options, encoding: 'utf8' })
    .split(/\r?\n/)
    .filter((path) => path.endsWith('.py'))
    .map((path) => relative(root, path))
    .filter((path) => !path.startsWith(`test${sep}`));
}

const { fix } = parseArgs({ options: { fix: { type: 'boolean' } } }).values;
if (!existsSync(tools)) install();
check('ruff', 'check', ...(fix ? ['--fix'] : []));
check('ruff', 'format', ...(fix ? [] : ['--check']));
// One at a time, since each is a module of its own and two may share a name.
const files = filesToType();
for (const path of files) check('mypy', '--no-error-summary', path);
console.log(`mypy checked ${files.length} files.`);
