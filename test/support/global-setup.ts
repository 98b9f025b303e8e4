/** Runs once before the tests: builds `dist` for child processes, and settles which Python is tested. */
import { buildJavaScript } from '../../scripts/build/steps.ts';
import { defaultPython, label } from '../../scripts/matrix/pythons.ts';
import type { TestProject } from 'vitest/node';

export default async function setup(project: TestProject): Promise<void> {
  await buildJavaScript();
  project.onTestsRerun(buildJavaScript);
  const python = defaultPython();
  // The real path spares each child process a search, and pyenv's slow shim.
  process.env.CPYTHON_FFI_PYTHON = python.executable;
  process.env.CPYTHON_FFI_TESTED = JSON.stringify(python);
  console.log(`Python ${label(python)} (${python.executable}), Node ${process.version}`);
}
