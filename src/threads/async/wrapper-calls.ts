/** `callAsync` and `for await` on wrappers. */
import { callConverting } from '../../convert/arguments.ts';
import type { AsyncCalls } from '../../types/calls/async-options.ts';
import { borrow } from '../../types/errors/results.ts';
import { checkUsable } from '../../types/ownership/reference.ts';
import { knownOptions } from '../../types/values/options.ts';
import { checkSignal } from './abort.ts';
import { iterate } from './iteration.ts';
import { runJob, startJob } from './jobs.ts';

export const asyncCalls: AsyncCalls = {
  call(callee, args, kwargs, options) {
    if (options !== undefined) knownOptions(options, 'signal');
    checkSignal(options?.signal);
    checkUsable(callee);
    return startJob((caller) =>
      runJob(callee.pointer, {
        caller,
        signal: options?.signal,
        start: (job) => callConverting(job, args, kwargs),
        read: borrow,
      }),
    );
  },
  iterate: (iterable) => iterate(iterable, undefined, borrow),
};
