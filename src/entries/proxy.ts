/** Python objects as JavaScript proxies, for chained calls. Built on the public API alone. */
export { scope } from './index.ts';
export * from '../proxy/functions.ts';
export { isProxy, type KeywordArguments } from '../proxy/proxies.ts';
export type { PyProxy } from '../proxy/types.ts';
