/** Rounds in which several threads at once call, link, drop and collect the objects of world.py. */
import { buildSync } from 'esbuild';
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { configureThreads, Simple, SubInterpreter } from 'cpython-ffi';
import { writeScript } from '../../support/child.ts';
import { Random } from '../random.ts';
import type { Tally } from '../soak.ts';
import { Extensions } from './extensions.ts';

/** The rounds that are not plain: two endings of a Worker, and one more. Every run starts with these. */
const KINDS = ['terminate', 'exit', 'sub-interpreter'] as const;
const ACTIONS_PER_ROUND = 60;
const MOST_STEPS = 40;
const MOST_PENDING = 4;
/** Short, since two JavaScript threads often wait for each other, which ends only with this. */
const BLOCKED_TIMEOUT = 20;
/** A round that takes longer has hung. Python then prints its threads' stacks, and ends the process. */
const ROUND_SECONDS = 120;

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** A Worker starts much sooner from one plain file. */
function workerScript(): string {
  const { outputFiles } = buildSync({
    entryPoints: [here('worker.ts')],
    external: ['cpython-ffi'],
    platform: 'node',
    format: 'esm',
    target: 'node20',
    bundle: true,
    write: false,
  });
  return writeScript(outputFiles[0].text, { typescript: false });
}

export class ThreadSoak {
  readonly tally: Tally = { operations: 0, returned: 0, nested: 0, collections: 0 };
  readonly #random: Random;
  readonly #verbose: boolean;
  readonly #extensions = new Extensions(() => this.#interfere());
  readonly #pending = new Set<Promise<unknown>>();
  readonly #script = workerScript();
  /** Runs a function in the interpreter of this round. */
  #inside = <Result>(body: () => Result): Result => body();
  #depth = 0;
  #isActive = false;

  constructor(seed: number, verbose: boolean) {
    this.#random = new Random(seed);
    this.#verbose = verbose;
  }

  async run(operations: number): Promise<void> {
    configureThreads({ blockedTimeout: BLOCKED_TIMEOUT });
    this.#prepare();
    const inMain = this.#inside;
    for (let round = 0; round < KINDS.length || this.tally.operations < operations; round++) {
      Simple.call('faulthandler', 'dump_traceback_later', [ROUND_SECONDS], { exit: true });
      const kind = KINDS.at(round) ?? (this.#random.oneIn(4) ? this.#random.pick(KINDS) : 'plain');
      this.#log(`round ${round}, of kind ${kind}`);
      if (kind === 'sub-interpreter') {
        using interpreter = SubInterpreter.create();
        this.#inside = (body) => interpreter.run(body);
        this.#prepare();
        await this.#round();
        this.#inside(() => Simple.call('gc', 'unfreeze'));
        this.#inside = inMain;
      } else await this.#round(kind === 'plain' ? undefined : kind);
    }
    Simple.call('faulthandler', 'cancel_dump_traceback_later');
    Simple.call('gc', 'unfreeze');
  }

  #prepare(): void {
    this.#inside(() => {
      Simple.def<[string]>('import sys\nexport = lambda path: sys.path.append(path)')(here('.'));
      this.#extensions.offer(0);
      Simple.call('world', 'prepare');
    });
  }

  #world(name: string, ...args: unknown[]): unknown {
    return this.#inside(() => Simple.call('world', name, args));
  }

  #worldAsync(name: string, args: unknown[], signal?: AbortSignal): Promise<unknown> {
    return this.#inside(() => Simple.callAsync('world', name, args, {}, signal && { signal }));
  }

  #someSteps(most = MOST_STEPS): [seed: number, count: number] {
    return [this.#random.below(2 ** 30), 1 + this.#random.below(most)];
  }

  #interfere(): void {
    if (!this.#isActive || this.#depth >= 2) return;
    const choice = this.#random.below(16);
    if (choice === 0) throw new Error('interference');
    if (choice > 2) return;
    this.#depth++;
    try {
      const args = this.#someSteps(3);
      this.tally.nested += args[1];
      Simple.call('world', 'steps', args);
    } finally {
      this.#depth--;
    }
  }

  /** `ending` asks for a Worker, and says how it ends, which is in the middle of the round. */
  async #round(ending?: 'exit' | 'terminate'): Promise<void> {
    const [operations, refusals] = this.#world('totals') as number[];
    const endWorker = ending && (await this.#startWorker(ending));
    this.#isActive = true;
    for (let action = 0; action < ACTIONS_PER_ROUND; action++) {
      if (endWorker && action === ACTIONS_PER_ROUND - 15) this.#track(endWorker());
      this.#act();
      if (this.#pending.size >= MOST_PENDING) await Promise.race(this.#pending);
      else if (this.#random.oneIn(2)) await setImmediate();
    }
    await Promise.all(this.#pending);
    await this.#worldAsync('join_threads', []);
    this.#isActive = false;
    await this.#expectAllFreed();
    // Reading the counters advances them.
    const [done, refused] = (this.#world('totals') as number[]).map((each) => each - 1);
    this.tally.operations += done - operations;
    this.tally.returned += done - operations - (refused - refusals);
  }

  async #startWorker(ending: 'exit' | 'terminate'): Promise<() => Promise<unknown>> {
    const workerData = { owner: 1 + this.#random.below(2 ** 30), blockedTimeout: BLOCKED_TIMEOUT };
    const worker = new Worker(this.#script, { workerData, execArgv: [] });
    await once(worker, 'message');
    const ended = once(worker, 'exit');
    return () => {
      this.#log(`the Worker is to ${ending}`);
      if (ending === 'exit') worker.postMessage('stop');
      else void worker.terminate();
      return ended;
    };
  }

  #track(work: Promise<unknown>): void {
    const tracked = work.finally(() => this.#pending.delete(tracked));
    this.#pending.add(tracked);
  }

  #act(): void {
    const choice = this.#random.below(12);
    const args = this.#someSteps();
    this.#log(`action ${choice} with ${args.join(', ')}`);
    const check = (answer: unknown): void => {
      if (answer !== args[0]) throw new Error('A call gave the result of another.');
    };
    if (choice < 4) check(this.#world('steps', ...args));
    else if (choice < 7) this.#track(this.#worldAsync('steps', args).then(check));
    else if (choice === 7) this.#track(this.#worldAsync('steps_in_task', args).then(check));
    else if (choice === 8) this.#track(this.#abortSoon(args));
    else if (choice < 11) this.#world('start_thread', ...args, this.#random.oneIn(8));
    else if (this.#random.oneIn(8)) {
      this.tally.collections++;
      gc!();
    }
  }

  async #abortSoon(args: unknown[]): Promise<void> {
    const signal = AbortSignal.timeout(this.#random.below(4));
    try {
      await this.#worldAsync('steps', args, signal);
    } catch (error) {
      if (error !== signal.reason) throw error;
    }
  }

  async #expectAllFreed(): Promise<void> {
    const { alive, faults } = this.#extensions;
    // An aborted call may run on for a while after its promise has settled.
    for (let pass = 0; pass < 50; pass++) {
      this.#world('empty');
      this.tally.collections++;
      await setTimeout(pass * 2);
      if (Object.values(alive).every((count) => count === 0)) break;
      if (pass > 0) gc!();
    }
    const found = this.#inside(() => Simple.getAttribute('world', 'faults')) as string[];
    const left = Object.entries(alive).filter(([, count]) => count !== 0);
    const all = [...faults, ...found, ...left.map(([kind, count]) => `${count} of ${kind} leaked`)];
    if (all.length > 0) throw new Error([...new Set(all)].join('\n'));
  }

  #log(line: string): void {
    if (this.#verbose) writeSync(2, `${line}\n`);
  }
}
