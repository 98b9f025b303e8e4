/** The environment that Python reads as it starts. */
import { system } from '../loader/system.ts';
import { getVariable, putVariable, refreshCopy } from '../loader/windows/environment.ts';

/** Python sets this when it leaves the C locale. `os.environ` keeps it; Node's children should not. */
const SET_BY_PYTHON = 'LC_CTYPE';

/** A Worker's `process.env` may lack these on purpose. Removing any other could harm other threads. */
const START_UP_VARIABLES =
  'PYTHONHOME PYTHONPATH PYTHONWARNINGS PYTHONUNBUFFERED PYTHONIOENCODING PYTHONUTF8 PYTHONOPTIMIZE';

const IS_WINDOWS = process.platform === 'win32';

function getenv(name: string): string | null {
  return IS_WINDOWS ? getVariable(name) : system('getenv')(name);
}

function put(name: string, value: string | null): void {
  if (IS_WINDOWS) putVariable(name, value);
  else if (value === null) system('unsetenv')(name);
  else system('setenv')(name, value, 1);
}

/**
 * Runs `start` with `process.env` as the C environment, and leaves the latter as it was. The two
 * differ in a Worker and under Jest, where `process.env` is a copy.
 */
export function withNodesEnvironment<Result>(start: () => Result): Result {
  const wanted = { ...process.env };
  if (IS_WINDOWS) refreshCopy();
  const before = new Map([[SET_BY_PYTHON, getenv(SET_BY_PYTHON)]]);
  for (const name of new Set([...Object.keys(wanted), ...START_UP_VARIABLES.split(' ')])) {
    const [value, actual] = [
      wanted[name] === undefined ? null : String(wanted[name]),
      getenv(name),
    ];
    if (value === actual) continue;
    before.set(name, actual);
    put(name, value);
  }
  try {
    return start();
  } finally {
    for (const [name, value] of before) if (getenv(name) !== value) put(name, value);
  }
}
