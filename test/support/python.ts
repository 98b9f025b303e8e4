import type { Python } from '../../scripts/matrix/pythons.ts';
import { outputOf, run } from './child.ts';

/** The Python under test. This process and its children load it by default. */
export const python = JSON.parse(process.env.CPYTHON_FFI_TESTED!) as Python;

/** Runs source under the interpreter's own command, for comparison, and returns what it printed. */
export function runPython(source: string, interpreter: Python = python): string {
  return outputOf(run(interpreter.executable, ['-c', source], { cwd: process.cwd() }));
}
