/** What this folder adds to the public API. */
export type { PythonSource } from '../loader/choose.ts';
export { StartError, type StartErrorCode } from '../loader/start-error.ts';
export { finalize, initialize, isInitialized, type PythonInfo, pythonInfo } from './lifecycle.ts';
export type { InitializeOptions } from './options.ts';
