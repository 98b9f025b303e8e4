/** Runs scripts in child processes, against the built package. */
import { transformSync } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { cache, root, writeText } from '../../scripts/build/layout.ts';

export interface ScriptOptions {
  /** Run as CommonJS. The default is an ES module. */
  commonjs?: boolean;
  /** Compile as TypeScript first, which moves lines. It is implied by a `using` declaration. */
  typescript?: boolean;
}

export interface RunOptions {
  /** Added to this process's environment. `undefined` removes a variable. */
  env?: NodeJS.ProcessEnv;
  /** The Python to load in place of the one under test. */
  python?: string | { executable: string };
  cwd?: string;
  input?: string | Uint8Array;
  /** Milliseconds until the child is killed and the call throws. The default is a minute. */
  timeout?: number;
}

export interface NodeOptions extends ScriptOptions, RunOptions {
  /** The script's arguments. */
  args?: string[];
  /** Node's own arguments. `--expose-gc` is always among them. */
  nodeArgs?: string[];
}

export interface Outcome {
  /** Null if a signal ended the child. */
  status: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

/** The environment for a child, without settings that would hide what a user sees. */
export function childEnvironment({ env, python }: RunOptions = {}): NodeJS.ProcessEnv {
  const chosen = typeof python === 'object' ? python.executable : python;
  return {
    ...process.env,
    PYTHONUNBUFFERED: undefined,
    FORCE_COLOR: undefined,
    NODE_PATH: undefined,
    // Set by `npm run coverage`.
    NODE_V8_COVERAGE: process.env.CPYTHON_FFI_COVERAGE,
    ...(chosen === undefined ? {} : { CPYTHON_FFI_PYTHON: chosen }),
    ...env,
  };
}

/** Saves a script where `cpython-ffi` and `koffi` resolve, and returns its path. */
export function writeScript(source: string, options: ScriptOptions = {}): string {
  const compile = options.typescript ?? /\busing \w+ =/.test(source);
  const text = compile ? transformSync(source, { loader: 'ts', target: 'node20' }).code : source;
  const name = createHash('sha256').update(text).digest('hex').slice(0, 16);
  const path = join(cache, 'scripts', `${name}.${options.commonjs ? 'cjs' : 'mjs'}`);
  if (!existsSync(path)) {
    // Runs on other Pythons may be reading the same script.
    writeText(`${path}.${process.pid}`, text);
    renameSync(`${path}.${process.pid}`, path);
  }
  return path;
}

/** Python's text with Node's line ends. On Windows, Python ends a line with two characters. */
export function unixLines(text: string): string {
  return process.platform === 'win32' ? text.replaceAll('\r\n', '\n') : text;
}

/** Runs a command to its end. Throws only if it cannot start or runs out of time. */
export function run(command: string, args: string[], options: RunOptions = {}): Outcome {
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, {
    cwd: options.cwd ?? root,
    env: childEnvironment(options),
    input: options.input,
    timeout: options.timeout ?? 60_000,
    killSignal: 'SIGKILL',
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (error) throw new Error(`${command}: ${error.message}\n${stdout ?? ''}\n${stderr ?? ''}`);
  return { status, signal, stdout: unixLines(stdout), stderr: unixLines(stderr) };
}

/** The standard output of a child that exited with 0. Otherwise throws, with all that it printed. */
export function outputOf({ status, signal, stdout, stderr }: Outcome): string {
  if (status === 0) return stdout;
  throw new Error(`The child ended with ${signal ?? `status ${status}`}\n${stdout}\n${stderr}`);
}

/** Runs a script in a new Node process. */
export function runNode(source: string, options: NodeOptions = {}): Outcome {
  const { nodeArgs = [], args = [] } = options;
  const script = writeScript(source, options);
  return run(process.execPath, ['--expose-gc', ...nodeArgs, script, ...args], options);
}

/** Runs a script that must succeed, and parses the last line that it printed as JSON. */
export function runNodeJson<T = unknown>(source: string, options: NodeOptions = {}): T {
  return JSON.parse(outputOf(runNode(source, options)).trimEnd().split('\n').at(-1)!) as T;
}
