/** What this folder adds to the public API. */
import * as members from './members.ts';

/**
 * Python in plain values: nobody needs to count a reference.
 *
 * @namespace
 */
export const Simple: typeof members = Object.freeze({ ...members });

export type { AsyncPythonFunction, AsyncResultOptions } from './async.ts';
export type { ResultOptions } from './calls.ts';
export type { DefOptions, PythonFunction } from './define.ts';
