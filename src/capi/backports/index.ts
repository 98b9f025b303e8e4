/** Newer functions on every supported version: native where present, and written here elsewhere. */
export * from './containers.ts';
export * from './errors.ts';
export * from './frames.ts';
export * from './modules.ts';
export * from './objects.ts';
