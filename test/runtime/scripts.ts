/** What the child processes of the start-up tests share. */
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import {
  childEnvironment,
  outputOf,
  python,
  run,
  temporaryFolder,
  unixLines,
  writeScript,
} from '../support/index.ts';

type RunOptions = NonNullable<Parameters<typeof childEnvironment>[0]>;

/**
 * A script with the package imported. `py(source)` runs Python statements in `__main__`,
 * `value(expression)` gives a result through JSON, and `failure(fn)` describes what `fn` throws.
 */
export function script(body: string): string {
  return `
    import * as C from 'cpython-ffi/capi';
    import { finalize, initialize, isInitialized, pythonInfo, Simple } from 'cpython-ffi';
    const py = (source) => Simple.call('builtins', 'exec', [source, main()]);
    const main = () => Simple.importModule('__main__').getAttr('__dict__');
    const value = (source) =>
      JSON.parse(Simple.call('builtins', 'eval', ['__import__("json").dumps(' + source + ')', main()]));
    const show = (result) => console.log(JSON.stringify(result));
    const failure = (action) => {
      try { action(); } catch ({ name, code, message }) { return { name, code, message }; }
      return null;
    };
    ${body}`;
}

export interface Failure {
  name: string;
  code?: string;
  message: string;
}

/** Python source as a JavaScript string literal, without its common indentation. */
export function quoted(source: string): string {
  const indent = /^\n( *)/.exec(source)?.[1] ?? '';
  return JSON.stringify(source.replaceAll(`\n${indent}`, '\n').trim());
}

/** A new virtual environment, and the folder for its packages. */
export function makeVenv(
  name = 'env',
  switches: string[] = [],
  base: { executable: string; minor: number } = python,
): { folder: string; executable: string; packages: string } {
  const folder = join(temporaryFolder(), name);
  outputOf(run(base.executable, ['-m', 'venv', '--without-pip', ...switches, folder]));
  if (process.platform === 'win32') {
    const executable = join(folder, 'Scripts', 'python.exe');
    return { folder, executable, packages: join(folder, 'Lib', 'site-packages') };
  }
  const packages = join(folder, 'lib', `python3.${base.minor}`, 'site-packages');
  return { folder, executable: join(folder, 'bin', 'python'), packages };
}

export interface Ending {
  status: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

/** Starts a script. `printed(text)` waits until it has printed that. It is killed after the test. */
export function launch(source: string, options: RunOptions = {}) {
  const child = spawn(process.execPath, [writeScript(source)], { env: childEnvironment(options) });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name]
      .setEncoding('utf8')
      .on('data', (text: string) => (output[name] = unixLines(output[name] + text)));
  }
  const ended = new Promise<Ending>((resolve) => {
    child.on('close', (status, signal) => resolve({ status, signal, ...output }));
  });
  const printed = (text: string, stream: 'stdout' | 'stderr' = 'stdout'): Promise<void> =>
    new Promise((resolve, reject) => {
      const check = (): void => void (output[stream].includes(text) && resolve());
      child[stream].on('data', check);
      check();
      void ended.then((ending) => reject(new Error(`No "${text}" in ${JSON.stringify(ending)}`)));
    });
  return { child, ended, printed };
}
