/** The interpreters that the `py` launcher knows. */
import { QUIETLY, runCommand } from './commands.ts';

export interface Listed {
  readonly executable: string;
  /** Whether a bare `py` runs it. */
  readonly isDefault: boolean;
}

/**
 * Reads what `py -0p` prints. A line has a tag and a path, and the default has a star: before the
 * path since the launcher of Python 3.11, and after it until then.
 */
export function parseListing(listing: string): Listed[] {
  return listing.split(/\r?\n/).flatMap((line) => {
    const executable = /(?:[a-z]:\\|\\\\)[^"*]*\.exe/i.exec(line)?.[0];
    return executable === undefined ? [] : [{ executable, isDefault: line.includes('*') }];
  });
}

/** It only lists: asked to run a Python, the newest launcher may download one. */
export function askLauncher(launcher: string): Listed[] {
  return parseListing(runCommand(launcher, ['-0p'], QUIETLY).stdout ?? '');
}
