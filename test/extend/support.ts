import { Simple } from 'cpython-ffi';

/** Runs the body of a Python function whose parameters are the given names, and converts its result. */
export function inPython(body: string, names: Record<string, unknown> = {}): unknown {
  const indented = body.replace(/^/gm, '  ');
  using run = Simple.def(`def export(${Object.keys(names).join(', ')}):\n${indented}`);
  return run(...Object.values(names));
}

/** Lets the library notice what Python has freed. */
export function settle(): void {
  Simple.call('gc', 'collect');
  Simple.call('builtins', 'int');
}
