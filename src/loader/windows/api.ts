/** The functions of Windows, bound on first use. */
import { koffi } from '../koffi.ts';

type Address = bigint | null;
type Memory = Address | NodeJS.ArrayBufferView;

/** Each function's type here, and below, its DLL and its C declaration. */
interface Functions {
  CreateMutexW(attributes: null, owned: number, name: string): Address;
  WaitForSingleObject(handle: Address, milliseconds: number): number;
  ReleaseMutex(handle: Address): number;
  GetProcAddress(module: Address, name: string): Address;
  CloseHandle(handle: Address): number;
  GetModuleHandleExW(flags: number, name: string, module: Memory): number;
  GetModuleFileNameW(module: bigint, name: Memory, length: number): number;
  CreateThread(
    attributes: null,
    stack: 0,
    start: bigint,
    argument: Address,
    flags: number,
    id: null,
  ): Address;
  QueueUserAPC(action: bigint, thread: bigint, argument: Address): number;
  ResumeThread(thread: bigint): number;
  AddDllDirectory(folder: string): Address;
  RemoveDllDirectory(cookie: bigint): number;
  LoadLibraryExW(file: string, reserved: null, flags: number): Address;
  VirtualAlloc(address: bigint, size: number, action: number, protection: number): Address;
  GetCurrentDirectoryW(length: number, folder: Memory): number;
  GetEnvironmentVariableW(name: string, value: Memory, length: number): number;
  SetEnvironmentVariableW(name: string, value: string | null): number;
  RegOpenKeyExW(parent: bigint, path: string, options: 0, access: number, key: Memory): number;
  RegEnumKeyW(key: bigint, index: number, name: Memory, length: number): number;
  RegGetValueW(
    key: bigint,
    path: string,
    name: string,
    types: number,
    type: null,
    data: Memory,
    size: Memory,
  ): number;
  RegCloseKey(key: bigint): number;
  _wgetenv(name: string): string | null;
  _wputenv(assignment: string): number;
  __p__wenviron(): bigint;
}

const DECLARATIONS: Record<keyof Functions, [dll: string, result: string, parameters: string]> = {
  CreateMutexW: ['kernel32', 'void *', 'void *, int, str16'],
  WaitForSingleObject: ['kernel32', 'uint32_t', 'void *, uint32_t'],
  ReleaseMutex: ['kernel32', 'int', 'void *'],
  GetProcAddress: ['kernel32', 'void *', 'void *, str'],
  CloseHandle: ['kernel32', 'int', 'void *'],
  GetModuleHandleExW: ['kernel32', 'int', 'uint32_t, str16, void *'],
  GetModuleFileNameW: ['kernel32', 'uint32_t', 'void *, void *, uint32_t'],
  CreateThread: ['kernel32', 'void *', 'void *, size_t, void *, void *, uint32_t, void *'],
  QueueUserAPC: ['kernel32', 'uint32_t', 'void *, void *, void *'],
  ResumeThread: ['kernel32', 'uint32_t', 'void *'],
  AddDllDirectory: ['kernel32', 'void *', 'str16'],
  RemoveDllDirectory: ['kernel32', 'int', 'void *'],
  LoadLibraryExW: ['kernel32', 'void *', 'str16, void *, uint32_t'],
  VirtualAlloc: ['kernel32', 'void *', 'void *, size_t, uint32_t, uint32_t'],
  GetCurrentDirectoryW: ['kernel32', 'uint32_t', 'uint32_t, void *'],
  GetEnvironmentVariableW: ['kernel32', 'uint32_t', 'str16, void *, uint32_t'],
  SetEnvironmentVariableW: ['kernel32', 'int', 'str16, str16'],
  RegOpenKeyExW: ['advapi32', 'int', 'int64_t, str16, uint32_t, uint32_t, void *'],
  RegEnumKeyW: ['advapi32', 'int', 'int64_t, uint32_t, void *, uint32_t'],
  RegGetValueW: ['advapi32', 'int', 'int64_t, str16, str16, uint32_t, void *, void *, void *'],
  RegCloseKey: ['advapi32', 'int', 'int64_t'],
  _wgetenv: ['ucrtbase', 'str16', 'str16'],
  _wputenv: ['ucrtbase', 'int', 'str16'],
  __p__wenviron: ['ucrtbase', 'void *', ''],
};

const bound: Partial<Record<string, unknown>> = {};

export function windows<Name extends keyof Functions>(name: Name): Functions[Name] {
  const [dll, result, parameters] = DECLARATIONS[name];
  return (bound[name] ??= koffi()
    .load(`${dll}.dll`)
    .func(name, result, parameters === '' ? [] : parameters.split(', '))) as Functions[Name];
}

/** The text that a function of Windows left in a buffer, up to its terminator. */
export function wideText(buffer: Buffer): string {
  return buffer.toString('utf16le').split('\0', 1)[0];
}
