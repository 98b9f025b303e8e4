/** Everything about threads at once, for a bounded number of rounds. It prints `true` and exits with 0. */
export const STRESS = String.raw`
async function churn({ seed, rounds, endless }) {
  const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const pause = () => new Promise((resolve) => setTimeout(resolve, random(3)));
  const source = [
    'import asyncio, threading',
    'from concurrent.futures import ThreadPoolExecutor',
    'def pooled(f, n):',
    '    with ThreadPoolExecutor(3) as pool: return sum(pool.map(f, range(n)))',
    'async def gathered(f, n): return sum(await asyncio.gather(*map(f, range(n))))',
    'async def counted(n):',
    '    for item in range(n): yield await asyncio.sleep(0, item)',
    'def spin(f):',
    '    while True: f()',
    'def dropped(box): threading.Thread(target=box.clear).start()',
    'def haunt(f):',
    '    def forever():',
    '        try: spin(f)',
    '        except RuntimeError: pass',
    '    threading.Thread(target=forever, daemon=True).start()',
    'def method(instance): return instance.twice(4)',
    'export = lambda name, *args: globals()[name](*args)',
  ].join('\n');
  // A loaded machine may stall a thread for longer than the default.
  configureThreads({ maxThreads: 4, blockedTimeout: 60_000 });
  const [now, later] = [Simple.def(source), Simple.defAsync(source)];
  const Doubler = py.defineType('Doubler', { init: () => ({}), methods: { twice: (_, n) => 2 * n } });
  now('haunt', () => {});

  const chores = [
    async () => assert.equal(await later('pooled', (n) => n, 10), 45),
    async () => assert.equal(await later('gathered', async (n) => (await pause(), n), 5), 10),
    async () => assert.equal(await later('method', Doubler.call()), 8),
    async () => now('dropped', [() => {}, pause(), Doubler.call()]),
    async () => assert.equal(Simple.call('builtins', 'max', [[1, 3, 2]], { key: (n) => -n }), 1),
    async () => {
      const mine = new Error('mine');
      await assert.rejects(later('pooled', () => { throw mine; }, 3), (error) => error === mine);
    },
    async () => {
      const signal = AbortSignal.timeout(random(4));
      const call = random(2)
        ? later.withSignal(signal)('spin', () => {})
        : Simple.callAsync('asyncio', 'sleep', [1000], {}, { signal });
      await assert.rejects(call, { name: 'TimeoutError' });
    },
    async () => {
      let total = 0;
      for await (const n of Simple.iterateAsync(now('counted', 9))) if ((total += n) > 5) break;
      assert.equal(total, 6);
    },
    // Only the thread that started Python can serve calls while it is blocked, and not on Windows.
    async () => typeof parentPort === 'undefined' && process.platform !== 'win32' && assert.equal(now('pooled', (n) => n, 5), 10),
  ];
  const sub = SubInterpreter.create();
  chores.push(async () => {
    const sum = sub.run(() => Simple.callAsync('functools', 'reduce', [(a, b) => a + b, [1, 2, 3]]));
    assert.equal(await sum, 6);
  });
  if (endless) {
    // koffi aborts if a Worker is terminated while it declares a function, as on each first call.
    for (let pass = 0; pass < 3; pass++) await Promise.all(chores.map((chore) => chore()));
    parentPort.postMessage('running');
  }
  for (let round = 0; endless || round < rounds; round++) {
    await Promise.all(Array.from({ length: 8 }, () => chores[random(chores.length)]()));
    if (random(8) === 0) gc();
  }
  sub.dispose();
  return true;
}

const seed = Number(process.argv[2]);
py.initialize();
const doomed = inWorker(churn, { seed: seed + 1, endless: true });
const outcomes = await Promise.all([
  churn({ seed, rounds: 12 }),
  answerOf(inWorker(churn, { seed: seed + 2, rounds: 8 })),
  answerOf(doomed).then(() => sleep((seed * 37) % 150)).then(() => doomed.terminate()).then(() => true),
]);
report(outcomes.every(Boolean));
`;
