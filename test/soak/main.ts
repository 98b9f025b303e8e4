// `npm run soak -- [--operations 1000000] [--seed 1] [--part wrappers|threads] [--python PATH]`
import { parseArgs } from 'node:util';
import { commandFor, PARTS, runSoak } from './launch.ts';
import type { Tally } from './soak.ts';

/** Each seed gets a process of its own, so that a failure takes seconds to run again. */
const PER_SEED = 25_000;

const { values } = parseArgs({
  options: {
    operations: { type: 'string', default: '1000000' },
    seed: { type: 'string', default: '1' },
    part: { type: 'string' },
    python: { type: 'string' },
  },
});
const [wanted, firstSeed] = [values.operations, values.seed].map(Number);
if (![wanted, firstSeed].every((each) => Number.isSafeInteger(each) && each > 0)) {
  console.error('--operations and --seed take positive whole numbers.');
  process.exit(2);
}
const parts = PARTS.filter((each) => each === (values.part ?? each));
if (parts.length === 0) {
  console.error(`--part takes ${PARTS.join(' or ')}.`);
  process.exit(2);
}

const total: Tally = { operations: 0, returned: 0, nested: 0, collections: 0 };
let failures = 0;
for (let seed = firstSeed, left = wanted; left > 0; seed++, left -= PER_SEED) {
  const run = { part: parts[seed % parts.length], seed, operations: Math.min(left, PER_SEED) };
  const { status, signal, stdout, stderr } = runSoak(run, values.python);
  if (status === 0) {
    const tally = JSON.parse(stdout) as Tally;
    for (const key of Object.keys(total) as (keyof Tally)[]) total[key] += tally[key];
    console.log(`seed ${seed}, ${run.part}: passed`);
  } else {
    failures++;
    const command = `PYTHONMALLOC=debug node ${commandFor(run).join(' ')} --verbose`;
    console.log(`seed ${seed}, ${run.part}: ended with ${signal ?? `status ${status}`}\n${stderr}`);
    console.log(`To see its operations, with the same Python in CPYTHON_FFI_PYTHON: ${command}`);
  }
}
console.log(
  `${total.operations} operations passed: ${total.returned} returned and the rest threw, ` +
    `${total.nested} ran inside another. ${total.collections} collections. ${failures} seeds failed.`,
);
process.exitCode = failures === 0 ? 0 : 1;
