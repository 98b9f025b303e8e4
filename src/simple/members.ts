/** The members of `Simple`. */
export { callback } from '../convert/callback-parameters.ts';
export { registerConverter } from '../convert/extensions.ts';
export { float, tuple } from '../convert/markers.ts';
export { as } from '../convert/shapes.ts';
export { callAsync, defAsync, iterateAsync, toPromise } from './async.ts';
export { call, fromPy, getAttribute, isPrimitive, setAttribute, toPy } from './calls.ts';
export { def } from './define.ts';
export { importFile, importModule, reload } from './modules.ts';
