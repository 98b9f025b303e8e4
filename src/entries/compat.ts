/** Older and newer names of the C API. */
import '../wiring.ts';

export * from '../compat/public.ts';
