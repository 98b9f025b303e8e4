/**
 * Runs `test/wheels` with the environment of real libraries as the Python under test. `--install`
 * makes the environment, prints its folder and stops. Other arguments go to Vitest, so
 * `--mode=NAME` runs another suite in the same environment.
 */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../build/layout.ts';
import { wheelsEnvironment } from './environment.ts';

const args = process.argv.slice(2);
const folder = wheelsEnvironment();
if (args.includes('--install')) {
  console.log(folder);
} else {
  const vitest = join(root, 'node_modules', 'vitest', 'vitest.mjs');
  const mode = args.some((arg) => arg.startsWith('--mode=')) ? [] : ['--mode=wheels'];
  const { status } = spawnSync(process.execPath, [vitest, 'run', ...mode, ...args], {
    cwd: root,
    // uv installs no bytecode, and compiling these libraries at each import takes most of the time.
    env: {
      ...process.env,
      CPYTHON_FFI_PYTHON: folder,
      PYTHONDONTWRITEBYTECODE: undefined,
      PYTHONPYCACHEPREFIX: join(folder, 'bytecode'),
    },
    stdio: 'inherit',
  });
  process.exitCode = status ?? 1;
}
