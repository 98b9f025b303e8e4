/** `callAsync` and `for await` on wrappers. */
import { installAsyncHooks } from '../types/async-hooks.ts';
import { callObject, isPlainObject } from '../types/calling.ts';
import { borrow } from '../types/results.ts';
import { safePoint } from '../types/safe-point.ts';
import { describeValue, newReference } from '../types/values.ts';
import { checkSignal } from './abort.ts';
import { iterate } from './iteration.ts';
import { runJob } from './jobs.ts';

function checkOptions(options: unknown): void {
  if (options === undefined) return;
  if (!isPlainObject(options)) {
    throw new TypeError(`Expected options, such as { signal }, but got ${describeValue(options)}.`);
  }
  const unknown = Object.keys(options).find((name) => name !== 'signal');
  if (unknown !== undefined) throw new TypeError(`Unknown option "${unknown}". Known: signal.`);
}

installAsyncHooks({
  call(callee, args, kwargs, options) {
    checkOptions(options);
    checkSignal(options?.signal);
    void callee.pointer;
    safePoint();
    return runJob(callee.pointer, {
      signal: options?.signal,
      start: (job) => callObject(job, args, kwargs, newReference),
      read: borrow,
    });
  },
  iterate: (iterable) => iterate(iterable, undefined, borrow),
});
