// Python's `random`, with results that are checked at run time and typed at compile time.
import { Simple } from 'cpython-ffi';

const { as } = Simple;

using generator = Simple.call('random', 'Random', [2026], {}, { returns: as.handle });

const die = Simple.call(generator, 'randint', [1, 6], {}, { returns: as.number });
const key = Simple.call(generator, 'getrandbits', [128], {}, { returns: as.bigint });
const suits = ['clubs', 'diamonds', 'hearts', 'spades'];
const hand = Simple.call(generator, 'choices', [suits], { k: 3 }, { returns: as.array(as.string) });

console.log(`A die shows ${die.toFixed()}.`);
console.log(`A key: ${key.toString(16)}`);
console.log(`A hand: ${hand.join(', ')}`);
