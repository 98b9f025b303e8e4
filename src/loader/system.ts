/** The operating system's own functions, bound on first use. */
import type { LibraryHandle } from 'koffi';
import { koffi } from './koffi.ts';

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
  pthread_create(thread: Memory, attributes: null, start: bigint, argument: Address): number;
  pthread_detach(thread: bigint): number;
  pthread_key_create(key: Memory, destructor: bigint): number;
  pthread_key_delete(key: number): number;
  pthread_setspecific(key: number, value: Address): number;
  __cxa_atexit(action: bigint, argument: Address, group: Address): number;
  __cxa_finalize(group: bigint): void;
  __cxa_thread_atexit_impl(action: bigint, argument: Address, owner: bigint): number;
  _wputenv(assignment: string): number;
  CreateMutexW(attributes: null, owned: number, name: string): Address;
  WaitForSingleObject(handle: Address, milliseconds: number): number;
  ReleaseMutex(handle: Address): number;
  GetProcAddress(module: Address, name: string): Address;
  CloseHandle(handle: Address): number;
  GetModuleHandleExW(flags: number, name: string, module: Memory): number;
  GetModuleFileNameW(module: bigint, name: Memory, length: number): number;
}

const DECLARATIONS: Record<keyof Functions, [result: string, parameters: string, dll?: string]> = {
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
  pthread_create: ['int', 'void *, void *, void *, void *'],
  pthread_detach: ['int', 'uint64_t'],
  pthread_key_create: ['int', 'void *, void *'],
  pthread_key_delete: ['int', 'unsigned int'],
  pthread_setspecific: ['int', 'unsigned int, void *'],
  __cxa_atexit: ['int', 'void *, void *, void *'],
  __cxa_finalize: ['void', 'void *'],
  __cxa_thread_atexit_impl: ['int', 'void *, void *, void *'],
  _wputenv: ['int', 'str16'],
  CreateMutexW: ['void *', 'void *, int, str16', 'kernel32.dll'],
  WaitForSingleObject: ['uint32_t', 'void *, uint32_t', 'kernel32.dll'],
  ReleaseMutex: ['int', 'void *', 'kernel32.dll'],
  GetProcAddress: ['void *', 'void *, str', 'kernel32.dll'],
  CloseHandle: ['int', 'void *', 'kernel32.dll'],
  GetModuleHandleExW: ['int', 'uint32_t, str16, void *', 'kernel32.dll'],
  GetModuleFileNameW: ['uint32_t', 'void *, void *, uint32_t', 'kernel32.dll'],
};

const bound: Partial<Record<string, unknown>> = {};
let everything: LibraryHandle | undefined;

function globalScope(): LibraryHandle {
  return (everything ??= koffi().load(process.platform === 'win32' ? 'ucrtbase.dll' : null));
}

/** A function of the C library or of Windows. It throws where the system lacks it. */
export function system<Name extends keyof Functions>(name: Name): Functions[Name] {
  if (bound[name] === undefined) {
    const [result, parameters, dll] = DECLARATIONS[name];
    const from = dll === undefined ? globalScope() : koffi().load(dll);
    bound[name] = from.func(name, result, parameters === '' ? [] : parameters.split(', '));
  }
  return bound[name] as Functions[Name];
}

const RTLD_DEFAULT = process.platform === 'linux' ? null : BigInt.asUintN(64, -2n);

/**
 * The address of a symbol in a library, or by default, the first one in the whole process. koffi's
 * own lookup throws for an absent one, and a throw from C aborts if the Worker is being terminated.
 */
export function addressOf(name: string, library: Address = RTLD_DEFAULT): Address {
  return system(process.platform === 'win32' ? 'GetProcAddress' : 'dlsym')(library, name);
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
