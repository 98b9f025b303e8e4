/** The wrappers, the protocols, threads, extending and `Simple`. */
import '../wiring.ts';

export * from '../runtime/public.ts';
export * from '../types/public.ts';
export * from '../protocols/public.ts';
export * from '../convert/public.ts';
export * from '../threads/public.ts';
export * from '../extend/public.ts';
export * from '../simple/public.ts';
