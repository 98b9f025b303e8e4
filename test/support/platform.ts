/** Tests of what only some systems have. */
import { test, type TestContext } from 'vitest';
import { glibcVersion } from '../../src/loader/system.ts';

export const isWindows = process.platform === 'win32';

/** Skips the running test on Windows, which has no `feature`. */
export function skipOnWindows(context: TestContext, feature: string): void {
  if (isWindows) context.skip(`Windows has no ${feature}`);
}

/** Declares tests that need what Windows lacks, as in `posixOnly('fork').test(...)`. */
export function posixOnly(feature: string) {
  return {
    test(name: string, body: (context: TestContext) => unknown, timeout?: number): void {
      test(name, timeout === undefined ? {} : { timeout }, async (context) => {
        skipOnWindows(context, feature);
        await body(context);
      });
    },
  };
}

/** For tests in which a Python thread calls JavaScript while a synchronous call waits for it. */
export const servingWhileBlocked = posixOnly("way to end Python's wait for a lock");

/** Declares tests of how glibc loads libraries. Elsewhere, one skipped test stands for them. */
export function withGlibc(declare: () => void): void {
  if (glibcVersion() !== undefined) declare();
  else test("the tests of glibc's loader", (context) => context.skip('this system has no glibc'));
}
