/** The C API over wrappers: the same names, with references counted and errors thrown. */
import '../wiring.ts';

export * from '../checked/generated/index.ts';
