/** `configureThreads`: the limits of the thread pool and of waiting for JavaScript. */
import { inSession } from '../runtime/switching.ts';
import { thread } from '../state/thread.ts';
import { isPlainObject } from '../types/calls/calling.ts';
import { describeValue } from '../types/values/values.ts';
import { resizePool } from './async/jobs.ts';
import { publishPatience } from './mailbox/mailbox.ts';
import { settings } from './settings.ts';

/** Limits for one JavaScript thread. Each Worker has its own. */
export interface ThreadOptions {
  /**
   * How many asynchronous calls run at once; the others wait their turn. Coroutines do not count.
   * The default is the number of processors plus 4, and at most 32.
   */
  readonly maxThreads?: number;
  /**
   * How many milliseconds a Python thread waits to call JavaScript that is stuck in a synchronous
   * Python call, before it gets a `RuntimeError`. The default is 2,000. It may be `Infinity`.
   */
  readonly blockedTimeout?: number;
}

function check(name: string, value: unknown): void {
  if (name !== 'maxThreads' && name !== 'blockedTimeout') {
    throw new TypeError(`Unknown option "${name}". Known: maxThreads, blockedTimeout.`);
  }
  if (typeof value !== 'number') {
    throw new TypeError(`${name} must be a number, but got ${describeValue(value)}.`);
  }
  if (value > 0 && (name === 'blockedTimeout' || Number.isSafeInteger(value))) return;
  const kind = name === 'maxThreads' ? 'integer' : 'number';
  throw new RangeError(`${name} must be a positive ${kind}, but got ${value}.`);
}

/** Changes the limits that are given, at any time. It does not start Python. */
export function configureThreads(options: ThreadOptions): void {
  if (!isPlainObject(options as unknown)) {
    throw new TypeError(
      `Expected options, such as { maxThreads: 4 }, but got ${describeValue(options)}.`,
    );
  }
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) check(name, value);
  Object.assign(settings, Object.fromEntries(given));
  for (const session of [...thread.sessions.values()]) {
    inSession(session, () => {
      resizePool();
      publishPatience();
    });
  }
}
