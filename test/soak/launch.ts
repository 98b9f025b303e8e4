import { type Outcome, run, type RunOptions } from '../support/child.ts';

export const PARTS = ['wrappers', 'threads'] as const;

/** One process of the soak. */
export interface Run {
  readonly part: (typeof PARTS)[number];
  readonly seed: number;
  readonly operations: number;
}

/** Node's arguments for it. Adding `--verbose` prints each operation before it runs. */
export function commandFor({ part, seed, operations }: Run): string[] {
  return ['--expose-gc', '--import', 'tsx', 'test/soak/child.ts', part, `${seed}`, `${operations}`];
}

/** Runs it with Python's allocator checking for misuse. A child that hangs is killed, and has failed. */
export function runSoak(wanted: Run, python?: RunOptions['python']): Outcome {
  const env = { PYTHONMALLOC: 'debug', PYTHONDONTWRITEBYTECODE: '1' };
  const timeout = 150_000 + 10 * wanted.operations;
  try {
    return run(process.execPath, commandFor(wanted), { python, env, timeout });
  } catch (error) {
    return { status: null, signal: 'SIGKILL', stdout: '', stderr: String(error) };
  }
}
