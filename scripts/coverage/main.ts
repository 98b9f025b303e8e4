/**
 * Runs the tests once and prints how many lines of `src` ran, in the tests' own process or in a
 * child. The arguments go to Vitest. The lines that never ran are listed in a file.
 */
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { cache, root, writeText } from '../build/layout.ts';
import { buildJavaScript } from '../build/steps.ts';
import { linesRunByChildren, withSmallMaps } from './children.ts';

const folder = join(cache, 'coverage');
const [own, children, missed] = ['own', 'children', 'missed.txt'].map((name) => join(folder, name));

function runTests(): number {
  const options = [
    'enabled',
    'reportOnFailure',
    'reporter=lcovonly',
    `reportsDirectory=${own}`,
    'include=src/**/*.ts',
    'exclude=**/generated/**',
  ];
  const vitest = join(root, 'node_modules', 'vitest', 'vitest.mjs');
  const args = [
    vitest,
    'run',
    ...options.map((each) => `--coverage.${each}`),
    ...process.argv.slice(2),
  ];
  // test/support passes this on to each child as NODE_V8_COVERAGE.
  const env = { ...process.env, CPYTHON_FFI_COVERAGE: children };
  return spawnSync(process.execPath, args, { cwd: root, env, stdio: 'inherit' }).status ?? 1;
}

interface Line {
  readonly file: string;
  readonly number: number;
  readonly ranInTests: boolean;
  readonly ran: boolean;
}

/** Every line on which a statement starts. */
function readLines(): Line[] {
  const inChildren = linesRunByChildren(children);
  let file = '';
  return readFileSync(join(own, 'lcov.info'), 'utf8')
    .split(/\r?\n/)
    .flatMap((record) => {
      if (record.startsWith('SF:')) file = record.slice(3);
      if (!record.startsWith('DA:')) return [];
      const [number, count] = record.slice(3).split(',').map(Number);
      const ran = count > 0 || inChildren.has(`${resolve(root, file)}:${number}`);
      return { file, number, ranInTests: count > 0, ran };
    });
}

function printSummary(lines: Line[]): void {
  const row = (...cells: string[]) =>
    console.log(
      cells[0].padEnd(12) +
        cells
          .slice(1)
          .map((cell) => cell.padStart(18))
          .join(''),
    );
  const summarize = (name: string, some: Line[]): void => {
    const share = (key: 'ran' | 'ranInTests') =>
      `${((100 * some.filter((line) => line[key]).length) / some.length).toFixed(1)}%`;
    row(name, String(some.length), share('ranInTests'), share('ran'));
  };
  const layerOf = ({ file }: Line): string => file.split(sep)[1];
  row('\nCoverage'.padEnd(13), 'Lines', 'Without children', 'With children');
  for (const layer of new Set(lines.map(layerOf))) {
    summarize(
      layer,
      lines.filter((line) => layerOf(line) === layer),
    );
  }
  summarize('All', lines);
}

rmSync(folder, { recursive: true, force: true });
await buildJavaScript();
process.exitCode = withSmallMaps(runTests);
const lines = readLines();
rmSync(children, { recursive: true, force: true });
printSummary(lines);
writeText(
  missed,
  lines
    .filter(({ ran }) => !ran)
    .map(({ file, number }) => `${file}:${number}\n`)
    .join(''),
);
console.log(`The lines that never ran are in ${relative(root, missed)}.`);
