/** Whether Python has an audit hook, which would see the fast path's data as `marshal.loads`. */
import { PyErr_Clear } from '../capi/index.ts';
import { keptText } from '../capi/kept-text.ts';
import { library } from '../loader/library.ts';
import { perInterpreter } from '../runtime/per-interpreter.ts';

/**
 * `PySys_Audit` returns at once if there is no hook. Otherwise it builds the event's arguments first,
 * so with a format that is broken it fails before any hook has heard of it.
 */
const probe = perInterpreter(() => {
  // Declared without its variable arguments, which would make each call several times slower.
  const audit = library().handle.func('PySys_Audit', 'int', ['void *', 'void *']);
  const brokenFormat = keptText('(');
  let isHooked = false;
  return (): boolean => {
    // A hook is never removed.
    if (!isHooked && (isHooked = audit(brokenFormat, brokenFormat) !== 0)) PyErr_Clear();
    return isHooked;
  };
});

export function isAudited(): boolean {
  return probe()();
}
