/** The members of `Simple`, each under its own name. */
import '../wiring.ts';

export * from '../convert/public.ts';
export * from '../simple/members.ts';
export * from '../simple/public.ts';
export { PythonError } from '../types/errors/error.ts';
