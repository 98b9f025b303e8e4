/** The few functions of the C library that raw code cannot do without. */
import { koffi } from '../../loader/koffi.ts';
import type { Slot } from '../dispatch.ts';

const PROTOTYPES = {
  calloc: 'void *calloc(size_t, size_t)',
  free: 'void free(void *)',
  memcpy: 'void *memcpy(void *, const void *, size_t)',
  strlen: 'size_t strlen(void *)',
  getenv: 'const char *getenv(const char *)',
  fopen: 'void *fopen(const char *, const char *)',
  fflush: 'int fflush(void *)',
  fclose: 'int fclose(void *)',
};

type CLibrary = Record<keyof typeof PROTOTYPES, Slot> & {
  openDescriptor: Slot;
  openWide?: Slot;
  errnoAddress?: Slot;
};
let functions: CLibrary | undefined;

export function cLibrary(): CLibrary {
  if (functions === undefined) {
    const isWindows = process.platform === 'win32';
    const handle = koffi().load(isWindows ? 'ucrtbase.dll' : null);
    const bound = Object.entries(PROTOTYPES).map(([name, text]) => [name, handle.func(text)]);
    functions = {
      ...(Object.fromEntries(bound) as CLibrary),
      openDescriptor: handle.func(isWindows ? '_fdopen' : 'fdopen', 'void *', ['int', 'str']),
      openWide: isWindows ? handle.func('_wfopen', 'void *', ['str16', 'str16']) : undefined,
      errnoAddress: isWindows ? handle.func('_errno', 'void *', []) : undefined,
    };
  }
  return functions;
}
