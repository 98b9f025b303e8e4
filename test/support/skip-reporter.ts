import type { Reporter, TestModule } from 'vitest/node';

/** Lists the skipped tests with their reasons, which the default reporter only counts. */
export const skipReporter: Reporter = {
  onTestRunEnd(modules: readonly TestModule[]): void {
    for (const module of modules) {
      for (const test of module.children.allTests('skipped')) {
        const result = test.result();
        if (result.state === 'skipped' && result.note) {
          console.log(`Skipped (${result.note}): ${test.fullName}`);
        }
      }
    }
  },
};
