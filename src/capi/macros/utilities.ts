/** Macros that stand for something in the C library. */
import { library } from '../../loader/library.ts';
import { readInt32 } from '../../loader/memory.ts';
import { cLibrary } from '../structs/c-library.ts';
import { lazyNative } from './symbols.ts';

let pythonGetenv: ((name: string) => string | null) | undefined;

export const utilityMacros = {
  Py_IS_FINITE: (value: number) => +Number.isFinite(value),
  Py_IS_INFINITY: (value: number) => +(Math.abs(value) === Infinity),
  Py_IS_NAN: (value: number) => +Number.isNaN(value),
  Py_MEMCPY: (to: unknown, from: unknown, size: unknown): unknown =>
    cLibrary().memcpy(to, from, size),
  Py_GETENV(name: string): unknown {
    if (library().symbol('Py_GETENV') !== null) {
      return (pythonGetenv ??= library().handle.func('const char *Py_GETENV(const char *)'))(name);
    }
    return readInt32(library().symbol('Py_IgnoreEnvironmentFlag')!)
      ? null
      : cLibrary().getenv(name);
  },
  PyOS_stricmp: lazyNative('PyOS_mystricmp'),
  PyOS_strnicmp: lazyNative('PyOS_mystrnicmp'),
  Py_UNREACHABLE(): never {
    throw new Error('Py_UNREACHABLE was reached.');
  },
};
