/** `for await` over a Python iterable: an asynchronous one on the asyncio loop, any other on the pool. */
import { asHousekeeping } from '../../capi/dispatch.ts';
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { operation } from '../../runtime/operation.ts';
import { inSession } from '../../runtime/switching.ts';
import { own } from '../../types/errors/results.ts';
import { getAttribute, type PyObject } from '../../types/object.ts';
import { checkUsable } from '../../types/ownership/reference.ts';
import { safePoint } from '../../types/ownership/safe-point.ts';
import { withNew } from '../../types/values/values.ts';
import { callHelper } from '../helper-calls.ts';
import { checkSignal } from './abort.ts';
import { type JobPlan, jobsHelper, loopHelper, runJob } from './jobs.ts';

function step<Result>(
  steps: PyObject,
  method: 'next' | 'close',
  plan: Omit<JobPlan<Result>, 'start'>,
): Promise<Result> {
  if (!steps.session.alive) checkUsable(steps);
  return inSession(steps.session, () =>
    withNew(getAttribute(steps.pointer, method), (bound) =>
      runJob(bound, { ...plan, maker: 'next_step', start: callHelper }),
    ),
  );
}

async function* follow<Item>(
  steps: PyObject,
  signal: AbortSignal | undefined,
  readItem: (item: PyObjectPointer) => Item,
): AsyncGenerator<Item, void, undefined> {
  // False while Python is inside a step, and after it has said that there are no more.
  let suspended = false;
  const read = (tuple: PyObjectPointer): Item[] => {
    suspended = C.PyTuple_GET_SIZE(tuple) !== 0;
    return suspended ? [readItem(C.PyTuple_GET_ITEM(tuple, 0)!)] : [];
  };
  try {
    for (;;) {
      checkSignal(signal);
      suspended = false;
      const found = await step(steps, 'next', { signal, read });
      if (found.length === 0) return;
      yield found[0];
    }
  } finally {
    try {
      if (suspended && !steps.disposed)
        await step(steps, 'close', { signal: undefined, read() {} });
    } finally {
      steps.dispose();
    }
  }
}

/** The iterator has its own reference to the iterable. Leaving the loop early closes a generator. */
export function iterate<Item>(
  iterable: PyObject,
  signal: AbortSignal | undefined,
  readItem: (item: PyObjectPointer) => Item,
): AsyncGenerator<Item, void, undefined> {
  checkUsable(iterable);
  return operation(() => {
    safePoint();
    const isAsync = C.PyObject_HasAttrString(C.Py_TYPE(iterable.pointer)!, '__aiter__') === 1;
    const type = isAsync ? loopHelper('AsyncSteps') : jobsHelper('Steps');
    const steps = asHousekeeping(() => own(callHelper(type, iterable.pointer)));
    return follow(steps, signal, readItem);
  });
}
