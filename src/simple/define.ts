/** Inline Python. */
import * as C from '../capi/index.ts';
import { tryConverting } from '../convert/arguments.ts';
import { beginOperation, endOperation, operation } from '../runtime/operation.ts';
import { thread } from '../state/thread.ts';
import { callObject } from '../types/calls/calling.ts';
import { takeError } from '../types/errors/error.ts';
import { own, required } from '../types/errors/results.ts';
import type { PyObject } from '../types/object.ts';
import { checkUsable, heldForUser } from '../types/ownership/reference.ts';
import { safePoint } from '../types/ownership/safe-point.ts';
import { scope } from '../types/ownership/scope.ts';
import { describeValue, newReference, type PyValue } from '../types/values/values.ts';
import { type ResultOptions, returnsOf, takeResult } from './calls.ts';
import { callSources } from './modules.ts';

/** The options of `Simple.def`. */
export interface DefOptions<Result> extends ResultOptions<Result> {
  /** What tracebacks call the snippet. */
  readonly name?: string;
}

/** A Python function, called with JavaScript values. The garbage collector releases it, or `dispose`. */
export interface PythonFunction<Args extends readonly unknown[], Result> extends Disposable {
  (...args: { [Index in keyof Args]: Args[Index] | PyObject }): Result;
  dispose(): void;
}

/** Drops the blank lines at the top, and the indentation that all lines share. */
function dedent(source: string): string {
  const lines = source.replace(/^([ \t]*\r?\n)+/, '').split('\n');
  let margin: string | undefined;
  for (const line of lines) {
    const indent = /^[ \t]*(?=[^\s#])/.exec(line)?.[0];
    if (indent === undefined) continue;
    margin ??= indent;
    while (!indent.startsWith(margin)) margin = margin.slice(0, -1);
  }
  const cut = margin ?? '';
  return lines
    .map((line) => (line.startsWith(cut) ? line.slice(cut.length) : line.trimStart()))
    .join('\n');
}

/** Calls a built-in from C, so that no frame of the library's shows in a traceback. */
function callBuiltin(name: string, ...args: PyValue[]): PyObject {
  const builtin = required(C.PyDict_GetItemString(C.PyEval_GetBuiltins()!, name));
  return own(callObject(builtin, args, undefined, newReference));
}

let snippetCount = 0;

/** Runs a snippet and returns its `export`. The snippet's module goes when that wrapper does. */
export function loadExport(source: string, options?: { readonly name?: string }): PyObject {
  if (typeof source !== 'string') {
    throw new TypeError(`Expected Python source as a string, but got ${describeValue(source)}.`);
  }
  return operation(() => {
    safePoint();
    return scope(() => {
      const text = dedent(source);
      const title = `${options?.name ?? 'snippet'} ${++snippetCount}`;
      const snippet = callSources('Snippet', text, title);
      const code = callBuiltin('compile', text, snippet.getAttr('filename'), 'exec', 0, true);
      callBuiltin('exec', code, snippet.getAttr('namespace'));
      const exported = heldForUser(snippet.callMethod('export'));
      const dispose = exported.dispose.bind(exported);
      heldForUser(snippet);
      return Object.defineProperty(exported, 'dispose', {
        value(): void {
          dispose();
          snippet.dispose();
        },
      });
    });
  });
}

/** Gives a function the means to release the wrapper that it calls. */
export function disposing<Call extends object>(
  call: Call,
  callee: PyObject,
): Call & Disposable & { dispose(): void } {
  const dispose = (): void => callee.dispose();
  return Object.assign(call, { dispose, [Symbol.dispose]: dispose });
}

/**
 * Runs `source` once, in a namespace of its own, and returns its `export` as a function. The source
 * may be an indented template literal.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * const initials = Simple.def<[string], string>(`
 *   def export(name):
 *       return ''.join(word[0] for word in name.split())
 * `);
 * initials('central processing unit'); // 'cpu'
 * ```
 */
export function def<Args extends readonly unknown[] = unknown[], Result = unknown>(
  source: string,
  options?: DefOptions<Result>,
): PythonFunction<Args, Result> {
  const returns = returnsOf(options, 'name');
  const callee = loadExport(source, options);
  const call = (...args: readonly unknown[]): Result => {
    if (callee.session !== thread.session) checkUsable(callee);
    const isOutermost = beginOperation();
    try {
      safePoint();
      const result = tryConverting(callee, args, undefined);
      if (result === null) throw takeError(new Error());
      return takeResult(result, returns);
    } finally {
      endOperation(isOutermost);
    }
  };
  return disposing(call, callee);
}
