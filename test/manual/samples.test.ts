/**
 * Runs every TypeScript and JavaScript sample of the README, of `docs` and of the source's
 * `@example` blocks: `npm run test:manual`. Each runs against the built package, with the Python of
 * `test/wheels`, in its own process and its own temporary folder, and must exit with status 0.
 *
 * - A block whose first line is a comment with a file's name, such as `# model.py` or
 *   `// worker.mjs`, is saved under that name for all the samples of its page.
 * - `<!-- not run: the reason -->` above a sample leaves it out. It is still type-checked.
 * - `<!-- output -->` above a block says that the sample before it prints exactly that.
 * - A comment that ends a statement and is only a JavaScript literal, such as `// [1, 2]`, must
 *   equal the statement's value. Any other comment after `console.log(...)` must be what it prints.
 */
import { describe, expect, test } from 'vitest';
import { outputOf } from '../support/index.ts';
import {
  blocksOf,
  examplePages,
  filesOf,
  isSample,
  manualPages,
  nameOf,
  sampleName,
} from './pages.ts';
import { runSample } from './project.ts';

for (const page of [...manualPages(), ...examplePages()]) {
  const blocks = blocksOf(page);
  for (const [index, sample] of blocks.entries()) {
    if (!isSample(sample) || /^not run: \S/.test(sample.note ?? '')) continue;
    const next = blocks
      .slice(index + 1)
      .find((block) => isSample(block) || block.note === 'output');

    test(`${nameOf(page)}:${sample.line}`, () => {
      const outcome = runSample(sampleName(sample), sample.code, filesOf(page));
      expect(outcome.status, outcome.stderr).toBe(0);
      if (next?.note === 'output') expect(outcome.stdout).toBe(next.code);
    });
  }
}

describe('the comments of a sample', () => {
  test.for([
    '[1, 2].map((n) => n * 2); // [2, 5]',
    'const record = await Promise.resolve({ a: 1n }); // { a: 1 }',
    "(() => {\n  'a'.repeat(2); // 'a'\n})();",
    'console.log(-1); // 1',
    "console.log('a', 1); // a 2",
  ])('fail it when they are wrong: %s', (code) => {
    expect(runSample('main.mts', code, {}).stderr).toContain('AssertionError');
  });

  test('change nothing when they are right, or are prose', () => {
    const code = `const pair = [1, 2]; // [1, 2]
      pair.pop(); // 1 is left
      console.log('left:', pair); // left: [ 1 ]`;
    expect(outputOf(runSample('main.mts', code, {}))).toBe('left: [ 1 ]\n');
  });
});
