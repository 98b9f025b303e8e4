/** The raw C API. */
import '../wiring.ts';

export * from '../capi/index.ts';
