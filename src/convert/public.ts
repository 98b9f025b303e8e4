/** What this folder adds to the public API. */
export type { CallbackOptions } from './callback-parameters.ts';
export { ConversionError } from './conversion-error.ts';
export type { Converter } from './extensions.ts';
export type { Returns, Shape } from './returns.ts';
export type { Handle, Returned } from './shapes.ts';
