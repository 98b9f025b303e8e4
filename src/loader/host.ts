import { createRequire } from 'node:module';

let hostRequire: NodeJS.Require | undefined;

function resolver(): NodeJS.Require {
  return (hostRequire ??= createRequire(import.meta.url));
}

/** Loads a module at the point of use, so that importing the package does not pay for it. */
export function requireModule(id: string): unknown {
  return resolver()(id);
}

/** The file that `requireModule` would load. */
export function resolveModule(id: string): string {
  return resolver().resolve(id);
}

interface Builtins {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:buffer': typeof import('node:buffer');
  'node:child_process': typeof import('node:child_process');
  'node:diagnostics_channel': typeof import('node:diagnostics_channel');
  'node:fs': typeof import('node:fs');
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

// Jest's `require` throws once its test file has ended, and exit hooks run later than that.
const builtins: Partial<Builtins> = {};

/** One of Node's own modules, loaded at the point of use. */
export function builtin<Id extends keyof Builtins>(id: Id): Builtins[Id] {
  return (builtins[id] ??= requireModule(id) as Builtins[Id]);
}
