// One seed's run: `node --expose-gc --import tsx test/soak/child.ts PART SEED OPERATIONS [--verbose]`.
import { Soak } from './soak.ts';
import { ThreadSoak } from './threads/rounds.ts';

const [part, seed, operations, flag] = process.argv.slice(2);
const soak = new (part === 'threads' ? ThreadSoak : Soak)(Number(seed), flag === '--verbose');
await soak.run(Number(operations));
console.log(JSON.stringify(soak.tally));
