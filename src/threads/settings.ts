/** This JavaScript thread's limits. `configureThreads` changes them. */
export const settings: { maxThreads: number | undefined; blockedTimeout: number } = {
  maxThreads: undefined,
  blockedTimeout: 2000,
};
