/** The C API over wrappers: the same names, with references counted and errors thrown. */
import '../runtime/gil-by-hand.ts';
import '../runtime/lifecycle.ts';
import '../types/public.ts';

export * from '../checked/generated/index.ts';
