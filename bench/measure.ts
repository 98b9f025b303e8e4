/** Timing. */

const SAMPLES = 15;
const SAMPLE_NANOSECONDS = 20e6;
const WARM_UP_NANOSECONDS = 150e6;
/** An asynchronous call is slow enough that V8 takes longer to see it often, and optimise it. */
const ASYNCHRONOUS_WARM_UP_NANOSECONDS = 900e6;
/** A workload that has taken this long stops after the sample it is in. */
const PATIENCE_NANOSECONDS = 1e9;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Runs the operation `count` times. Each workload has a loop of its own, for V8 to optimise alone. */
export type Loop = (count: number) => unknown;

async function time(loop: Loop, count: number): Promise<number> {
  const start = process.hrtime.bigint();
  const running = loop(count);
  if (running instanceof Promise) await running;
  return Number(process.hrtime.bigint() - start);
}

/** The median time of one operation in nanoseconds. Finalizers get a turn between samples. */
export async function measure(loop: Loop): Promise<number> {
  let count = 1;
  let last = 0;
  const first = loop(1);
  const warmUp = first instanceof Promise ? ASYNCHRONOUS_WARM_UP_NANOSECONDS : WARM_UP_NANOSECONDS;
  await first;
  for (let spent = 0; spent < warmUp; spent += last) {
    last = await time(loop, count);
    if (last < SAMPLE_NANOSECONDS) count *= 2;
  }
  if (last > PATIENCE_NANOSECONDS) return last / count;
  const samples: number[] = [];
  for (let spent = 0; samples.length < SAMPLES && spent < PATIENCE_NANOSECONDS; spent += last) {
    await new Promise(setImmediate);
    last = await time(loop, count);
    samples.push(last / count);
  }
  return median(samples);
}
