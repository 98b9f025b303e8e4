/** The C library's functions, bound on first use. Those of Windows are in windows/api.ts. */
import type { LibraryHandle } from 'koffi';
import { koffi } from './koffi.ts';
import { windows } from './windows/api.ts';

type Address = bigint | null;
type Memory = Address | NodeJS.ArrayBufferView;

/** Each function's type here, and below, its C declaration. */
interface Functions {
  dlopen(file: string, flags: number): Address;
  dlclose(handle: bigint): number;
  dlerror(): string | null;
  dlsym(handle: Address, name: string): Address;
  dladdr(address: bigint, info: Memory): number;
  mprotect(address: bigint, length: number, protection: number): number;
  getpagesize(): number;
  getauxval(key: number): number | bigint;
  gnu_get_libc_version(): string;
  gettid(): number;
  getcontext(context: Memory): number;
  flock(descriptor: number, operation: number): number;
  fcntl(descriptor: number, command: number, ...argument: ['int', number] | []): number;
  sigaction(signal: number, action: Memory, previous: Memory): number;
  getenv(name: string): string | null;
  setenv(name: string, value: string, overwrite: number): number;
  unsetenv(name: string): number;
  strdup(text: string): Address;
  calloc(count: number, size: number): Address;
  free(memory: Address): void;
  malloc_trim(spare: number): number;
  pthread_create(thread: Memory, attributes: null, start: bigint, argument: Address): number;
  pthread_detach(thread: bigint): number;
  pthread_key_create(key: Memory, destructor: bigint): number;
  pthread_key_delete(key: number): number;
  pthread_setspecific(key: number, value: Address): number;
  __cxa_atexit(action: bigint, argument: Address, group: Address): number;
  __cxa_finalize(group: bigint): void;
  __cxa_thread_atexit_impl(action: bigint, argument: Address, owner: bigint): number;
}

const DECLARATIONS: Record<keyof Functions, [result: string, parameters: string]> = {
  dlopen: ['void *', 'str, int'],
  dlclose: ['int', 'void *'],
  dlerror: ['str', ''],
  dlsym: ['void *', 'void *, str'],
  dladdr: ['int', 'void *, void *'],
  mprotect: ['int', 'void *, size_t, int'],
  getpagesize: ['int', ''],
  getauxval: ['unsigned long', 'unsigned long'],
  gnu_get_libc_version: ['str', ''],
  gettid: ['int', ''],
  getcontext: ['int', 'void *'],
  flock: ['int', 'int, int'],
  fcntl: ['int', 'int, int, ...'],
  sigaction: ['int', 'int, void *, void *'],
  getenv: ['str', 'str'],
  setenv: ['int', 'str, str, int'],
  unsetenv: ['int', 'str'],
  strdup: ['void *', 'str'],
  calloc: ['void *', 'size_t, size_t'],
  free: ['void', 'void *'],
  malloc_trim: ['int', 'size_t'],
  pthread_create: ['int', 'void *, void *, void *, void *'],
  pthread_detach: ['int', 'uint64_t'],
  pthread_key_create: ['int', 'void *, void *'],
  pthread_key_delete: ['int', 'unsigned int'],
  pthread_setspecific: ['int', 'unsigned int, void *'],
  __cxa_atexit: ['int', 'void *, void *, void *'],
  __cxa_finalize: ['void', 'void *'],
  __cxa_thread_atexit_impl: ['int', 'void *, void *, void *'],
};

const bound: Partial<Record<string, unknown>> = {};
let everything: LibraryHandle | undefined;

function globalScope(): LibraryHandle {
  return (everything ??= koffi().load(process.platform === 'win32' ? 'ucrtbase.dll' : null));
}

/** A function of the C library. It throws where the system lacks it. */
export function system<Name extends keyof Functions>(name: Name): Functions[Name] {
  if (bound[name] === undefined) {
    const [result, parameters] = DECLARATIONS[name];
    bound[name] = globalScope().func(name, result, parameters === '' ? [] : parameters.split(', '));
  }
  return bound[name] as Functions[Name];
}

const RTLD_DEFAULT = process.platform === 'linux' ? null : BigInt.asUintN(64, -2n);

/**
 * The address of a symbol in a library, or by default, the first one in the whole process. koffi's
 * own lookup throws for an absent one, and a throw from C aborts if the Worker is being terminated.
 */
export function addressOf(name: string, library: Address = RTLD_DEFAULT): Address {
  return (process.platform === 'win32' ? windows('GetProcAddress') : system('dlsym'))(
    library,
    name,
  );
}

/** 36 for glibc 2.36. Undefined with any other C library. */
export function glibcVersion(): number | undefined {
  if (process.platform !== 'linux' || addressOf('gnu_get_libc_version') === null) return undefined;
  return Number(system('gnu_get_libc_version')().split('.')[1]);
}

/**
 * Whether Linux's own features, such as `/proc`, may be used. The tests set `CPYTHON_FFI_NO_GLIBC`
 * to run on Linux the code that macOS takes.
 */
export function isLinux(): boolean {
  return process.platform === 'linux' && !system('getenv')('CPYTHON_FFI_NO_GLIBC');
}

let glibc: boolean | undefined;

/** Whether what glibc adds to POSIX may be used. */
export function hasGlibc(): boolean {
  return (glibc ??= isLinux() && glibcVersion() !== undefined);
}

/** Blocks this thread. Unlike a sleep in C, `worker.terminate()` ends it. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
