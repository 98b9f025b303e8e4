/** Random operations on a pool of wrappers, in rounds that must each leave nothing behind. */
import { readFileSync, writeSync } from 'node:fs';
import {
  PyContext,
  PyList,
  PyMemoryView,
  PyModule,
  PyObject,
  PythonError,
  scope,
  Simple,
} from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { CLASSES, GROUPS, type Operation } from './operations.ts';
import { Random } from './random.ts';
import { chooseKind, makeValue, type Surroundings } from './values.ts';

/** What a run did. */
export interface Tally {
  operations: number;
  /** Operations that returned, and did not throw. */
  returned: number;
  /** Operations that ran inside another, from a special method, a getter or a callback. */
  nested: number;
  collections: number;
}

const ROUND = 500;
const FEWEST_FIXTURES = 30;
const MOST_RESULTS = 60;
const DEEPEST = 3;
const FUEL = 60;

/** These take time or memory in proportion to an argument's value. */
const SLOW_WITH_EXTREMES = /pow|shift|range/i;

export class Soak implements Surroundings {
  readonly random: Random;
  readonly tally: Tally = { operations: 0, returned: 0, nested: 0, collections: 0 };
  readonly #python: PyModule;
  readonly #verbose: boolean;
  /** The kinds of arguments that each operation has accepted, which it mostly gets again. */
  readonly #accepted = new Map<Operation, string[][]>();
  /** The arguments of the operations that are running. */
  readonly #inUse: unknown[][] = [];
  /** Objects from objects.py, most of which call back. They are kept apart so results do not oust them. */
  #fixtures: PyObject[] = [];
  #results: PyObject[] = [];
  #active = false;
  #budget = 0;
  #fault: Error | undefined;

  constructor(seed: number, verbose: boolean) {
    this.random = new Random(seed);
    this.#verbose = verbose;
    const source = readFileSync(new URL('objects.py', import.meta.url), 'utf8');
    this.#python = PyModule.fromSource('soak', source);
    Simple.setAttribute(this.#python, 'hook', () => {
      this.interfere();
      return this.#active ? this.random.below(4) : 1;
    });
    Simple.call(this.#python, 'prepare');
  }

  wrapper(className = 'PyObject'): PyObject {
    const Class = CLASSES.get(className)!;
    const pools = [this.#fixtures, this.#results];
    if (this.random.oneIn(4)) pools.reverse();
    const fitting = pools.map((pool) => pool.filter((each) => each instanceof Class));
    const chosen = this.random.pick(fitting.find((pool) => pool.length > 0) ?? this.#fixtures);
    if (chosen instanceof PyMemoryView && !this.#isUsable(chosen)) chosen.dispose();
    return chosen;
  }

  interfere(): void {
    const { random } = this;
    if (!this.#active || this.#inUse.length > DEEPEST || this.#budget-- <= 0) return;
    const victims = this.#inUse.flat(2).filter((each) => each instanceof PyObject);
    const victim = victims.length > 0 ? random.pick(victims) : this.wrapper();
    const choice = random.below(12);
    this.#log(`interference ${choice} with a ${victim.constructor.name}`);
    if (choice === 0) throw new Error('interference');
    if (choice === 1) victim.dispose();
    else if (choice === 2) this.#attempt(() => victim.callMethod('clear').dispose());
    else if (choice === 3) this.#attempt(() => victim.callMethod('release').dispose());
    else if (choice === 4)
      this.#attempt(() => victim.callMethod('extend', ['grow'.repeat(9)]).dispose());
    else if (choice === 5) this.#collect();
    else for (let steps = 1 + random.below(4); steps > 0; steps--) this.#step();
  }

  async run(operations: number): Promise<void> {
    while (this.tally.operations < operations) {
      const end = Math.min(operations, this.tally.operations + ROUND);
      using context = PyContext.create();
      // Half of the rounds leave their wrappers to the garbage collector.
      context.run(() => (this.random.oneIn(2) ? scope(() => this.#round(end)) : this.#round(end)));
      context.dispose();
      if (this.#fault !== undefined) throw this.#fault;
      await this.#expectNoSurvivors();
    }
    Simple.call(this.#python, 'finish');
  }

  #round(end: number): void {
    while (this.tally.operations < end && this.#fault === undefined) {
      this.#python.setAttr('fuel', FUEL);
      this.#budget = FUEL;
      if (this.#fixtures.length < FEWEST_FIXTURES) this.#refill();
      this.#active = true;
      this.#step();
      if (this.random.oneIn(8)) this.wrapper().dispose();
      if (this.random.oneIn(50)) this.#collect();
      this.#active = false;
      this.#fixtures = this.#fixtures.filter((each) => !each.disposed);
      this.#results = this.#results.filter((each) => !each.disposed);
    }
    [this.#fixtures, this.#results] = [[], []];
  }

  #refill(): void {
    const mask = (): number => this.random.below(2 ** 23) & this.random.below(2 ** 23);
    using choices = PyList.from(Array.from({ length: 8 }, mask));
    using fixtures = this.#python.callMethod('fixtures', [choices]);
    this.#fixtures.push(...fixtures);
  }

  #step(): void {
    const { random, tally } = this;
    const operation = random.pick(random.pick(GROUPS));
    const accepted = this.#accepted.get(operation) ?? [];
    const kinds =
      accepted.length > 0 && !random.oneIn(3) ? random.pick(accepted) : this.#guess(operation);
    const args = kinds.map((kind) => makeValue(kind, this));
    this.#log(`${operation.name}(${kinds.join(', ')})`, args);
    tally.operations++;
    if (this.#inUse.length > 0) tally.nested++;
    this.#inUse.push(args);
    this.#attempt(() => {
      const result = operation.run(...args);
      this.#expectNoPendingError(operation);
      this.#admit(result);
      tally.returned++;
      this.#accepted.set(operation, [...accepted.slice(-7), kinds]);
    });
    this.#inUse.pop();
    this.#expectNoPendingError(operation);
    // An operation may have made its arguments grow.
    for (const each of args) if (each instanceof PyObject && !this.#isUsable(each)) each.dispose();
  }

  #expectNoPendingError({ name }: Operation): void {
    if (C.PyErr_Occurred() === null) return;
    C.PyErr_Clear();
    this.#fault ??= new Error(`${name} left the error indicator set.`);
  }

  #guess({ name, arity, receiver }: Operation): string[] {
    const count = arity + (this.random.oneIn(3) ? this.random.below(3) : 0);
    return Array.from({ length: count }, (_, position) => {
      const kind = position === 0 && receiver !== undefined ? receiver : chooseKind(this);
      return kind === 'extreme' && SLOW_WITH_EXTREMES.test(name) ? 'integer' : kind;
    });
  }

  #attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      // The interpreter says this when C code breaks its rules.
      if (
        error instanceof PythonError &&
        /without (setting|raising)|with an (error|exception) set/.test(error.message)
      ) {
        this.#fault ??= new Error(error.stack);
      }
      if (error instanceof PythonError && this.random.oneIn(20)) error.dispose();
    }
  }

  #isUsable(wrapper: PyObject): boolean {
    if (wrapper.disposed) return false;
    // The call may run destructors that were waiting, which must not interfere with the question.
    const wasActive = this.#active;
    this.#active = false;
    using verdict = this.#python.callMethod('is_usable', [wrapper]);
    this.#active = wasActive;
    return verdict.toBoolean();
  }

  /** Puts a result's wrappers in the pool. One that is pushed out is forgotten, not disposed of. */
  #admit(result: unknown): void {
    if (result instanceof PyObject) {
      if (!this.#isUsable(result)) return;
      const { length } = this.#results;
      this.#results[length < MOST_RESULTS ? length : this.random.below(length)] = result;
    } else if (Array.isArray(result)) {
      for (const item of result.slice(0, 2)) if (item instanceof PyObject) this.#admit(item);
    } else if (
      typeof result === 'object' &&
      result !== null &&
      Symbol.dispose in result &&
      'next' in result
    ) {
      const iteration = result as unknown as Iterator<unknown>;
      for (let step = this.random.below(4); step > 0; step--) {
        this.#admit(iteration.next().value);
        this.interfere();
      }
      if (this.random.oneIn(2)) iteration.return?.();
    }
  }

  #collect(): void {
    this.tally.collections++;
    if (this.random.oneIn(20)) gc!();
    else Simple.call('gc', 'collect');
  }

  async #expectNoSurvivors(): Promise<void> {
    let survivors: unknown[] = [];
    // Each pass frees one more link of a chain that goes back and forth between the two heaps.
    for (let pass = 0; pass < 20; pass++) {
      await new Promise(setImmediate);
      gc!();
      await new Promise((resolve) => setTimeout(resolve));
      this.tally.collections++;
      survivors = Simple.call(this.#python, 'survivors') as unknown[];
      if (survivors.length === 0) return;
    }
    throw new Error(
      `After ${this.tally.operations} operations these leaked: ${survivors.join(' ')}`,
    );
  }

  #log(line: string, args: readonly unknown[] = []): void {
    if (!this.#verbose) return;
    const shown = args.map((each) =>
      each instanceof PyObject
        ? each.disposed
          ? 'disposed'
          : each.typeName
        : typeof each === 'object' || typeof each === 'function'
          ? '_'
          : String(each as string),
    );
    writeSync(
      2,
      `${'  '.repeat(this.#inUse.length)}${this.tally.operations} ${line} ${JSON.stringify(shown)}\n`,
    );
  }
}
