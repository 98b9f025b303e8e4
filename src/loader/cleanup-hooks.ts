/**
 * Node's clean-up hooks: C calls that it makes on a Worker's thread as that ends, even by
 * `terminate()`. The newest is made first.
 */
import { koffi } from './koffi.ts';

type Change = (env: unknown, action: bigint, argument: bigint | null) => number;

let functions: Record<'add' | 'remove', Change> | undefined;

function change(how: 'add' | 'remove', action: bigint, argument: bigint | null): void {
  const bind = (verb: string): Change =>
    koffi().load(null).func(`int napi_${verb}_env_cleanup_hook(void *, void *, void *)`);
  functions ??= { add: bind('add'), remove: bind('remove') };
  functions[how](koffi().node.env, action, argument);
}

export function removeCleanupHook(action: bigint, argument: bigint | null): void {
  change('remove', action, argument);
}

/** Node aborts on a second hook with the same action and argument, so this replaces the first. */
export function addCleanupHook(action: bigint, argument: bigint | null): void {
  removeCleanupHook(action, argument);
  change('add', action, argument);
}
