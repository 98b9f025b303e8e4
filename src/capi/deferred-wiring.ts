/**
 * src/wiring.ts brings in every layer, which would double the time to import the raw API. No hook is
 * reached before libpython loads, so the built raw entry point leaves the wiring until then.
 */
import { hooks, runSteps } from '../state/hooks.ts';

/** `wire` runs src/wiring.ts, which replaces this step with the real ones, unless it has run. */
export function wireOnLoad(wire: () => void): void {
  if (Object.hasOwn(hooks, 'libraryLoaded')) return;
  const step = (): void => {
    wire();
    runSteps(hooks.libraryLoaded);
  };
  Object.assign(hooks, { libraryLoaded: [step] });
}
