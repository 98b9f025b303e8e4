import { type Outcome, run, type RunOptions } from '../support/child.ts';

/** The command that runs one seed. Adding `--verbose` prints each operation before it runs. */
export function commandFor(seed: number, operations: number): string[] {
  return ['--expose-gc', '--import', 'tsx', 'test/soak/child.ts', `${seed}`, `${operations}`];
}

/** Runs one seed in a child process, with Python's allocator checking for misuse. */
export function runSoak(seed: number, operations: number, python?: RunOptions['python']): Outcome {
  const options = { python, env: { PYTHONMALLOC: 'debug' }, timeout: 60_000 + 10 * operations };
  return run(process.execPath, commandFor(seed, operations), options);
}
