/** What this folder adds to the public API. */
import * as members from './members.ts';

/**
 * Python in plain values: nobody needs to count a reference.
 *
 * @namespace
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * Simple.call('math', 'hypot', [3, 4]); // 5
 * await Simple.callAsync('math', 'factorial', [5]); // 120
 * ```
 */
export const Simple: typeof members = Object.freeze({ ...members });

export type { AsyncPythonFunction, AsyncResultOptions } from './async.ts';
export type { ResultOptions } from './calls.ts';
export type { DefOptions, PythonFunction } from './define.ts';
