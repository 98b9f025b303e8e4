// One seed's run: `node --expose-gc --import tsx test/soak/child.ts SEED OPERATIONS [--verbose]`.
import { Soak } from './soak.ts';

const [seed, operations, flag] = process.argv.slice(2);
const soak = new Soak(Number(seed), flag === '--verbose');
await soak.run(Number(operations));
console.log(JSON.stringify(soak.tally));
