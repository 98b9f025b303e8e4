/** What this folder adds to the public API. */

export { configureThreads, type ThreadOptions } from './configure.ts';
export { confineToThread } from './callbacks/confine.ts';
export { type LogRecord, type OutputOptions, redirectOutput } from './output/redirect.ts';
export { SubInterpreter, type SubInterpreterOptions } from './interpreters/subinterpreter.ts';
