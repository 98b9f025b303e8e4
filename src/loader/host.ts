/** Node's own modules, and where this package is running from, in ways that survive bundling. */

interface Builtins {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:buffer': typeof import('node:buffer');
  'node:child_process': typeof import('node:child_process');
  'node:diagnostics_channel': typeof import('node:diagnostics_channel');
  'node:fs': typeof import('node:fs');
  'node:inspector': typeof import('node:inspector');
  'node:module': typeof import('node:module');
  'node:net': typeof import('node:net');
  'node:os': typeof import('node:os');
  'node:path': typeof import('node:path');
  'node:tty': typeof import('node:tty');
  'node:url': typeof import('node:url');
  'node:util': typeof import('node:util');
  'node:v8': typeof import('node:v8');
  'node:vm': typeof import('node:vm');
  'node:worker_threads': typeof import('node:worker_threads');
}

// A lookup here is quicker than Node's own.
const builtins: Partial<Builtins> = {};

/** One of Node's own modules, loaded at the point of use, so that importing does not pay for it. */
export function builtin<Id extends keyof Builtins>(id: Id): Builtins[Id] {
  return (builtins[id] ??= process.getBuiltinModule(id) as Builtins[Id]);
}

type Frame = NodeJS.CallSite;

let ownRealm: typeof globalThis | undefined;

/** `--frozen-intrinsics` keeps `Error` from being set up for frames, but not that of a new context. */
function realmForFrames(): typeof globalThis {
  if (!Object.isFrozen(Error)) return globalThis;
  return (ownRealm ??= builtin('node:vm').runInNewContext(
    '({ Error, Object })',
  ) as typeof globalThis);
}

/** The frames of the stack, from the caller of `beneath` outwards. */
export function captureFrames(
  limit: number,
  beneath: (...args: never[]) => unknown = captureFrames,
): Frame[] {
  const { Error, Object } = realmForFrames();
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder = new Object() as { stack: Frame[] };
  Error.prepareStackTrace = (_, frames) => frames;
  Error.stackTraceLimit = limit;
  try {
    Error.captureStackTrace(holder, beneath);
    return holder.stack;
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** The file that holds this code: one of the package's, or a user's bundle. */
export function runningFile(): string {
  const exists = (path: string): boolean =>
    builtin('node:path').isAbsolute(path) && builtin('node:fs').existsSync(path);
  // An ES module has no `__filename`, and some bundlers put a made-up path in its place.
  if (typeof __filename === 'string' && exists(__filename)) return __filename;
  const name = captureFrames(1)[0]?.getFileName() ?? '';
  const path = name.startsWith('file:') ? builtin('node:url').fileURLToPath(name) : name;
  return exists(path) ? path : (process.argv[1] ?? process.execPath);
}

/** A `require` for the file `from`, which a user's bundler leaves alone. */
export function requireFrom(from: string): NodeJS.Require {
  return builtin('node:module').createRequire(from);
}
