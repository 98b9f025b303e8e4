/** `callAsync` and `for await` on wrappers. */
import { installAsyncHooks } from '../types/async-hooks.ts';
import { callObject } from '../types/calling.ts';
import { knownOptions } from '../types/options.ts';
import { borrow } from '../types/results.ts';
import { safePoint } from '../types/safe-point.ts';
import { newReference } from '../types/values.ts';
import { checkSignal } from './abort.ts';
import { iterate } from './iteration.ts';
import { runJob } from './jobs.ts';

installAsyncHooks({
  call(callee, args, kwargs, options) {
    if (options !== undefined) knownOptions(options, 'signal');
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
