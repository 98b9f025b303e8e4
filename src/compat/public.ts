/** What `cpython-ffi/compat` exports. */
export * from '../capi/backports/index.ts';
export * from './aliases.ts';
export * from './constants.ts';
export * from './files.ts';
export * from './modules.ts';
export * from './removed.ts';
