/** What machine code needs from the system: memory to run in, and the system's own functions. */
import { koffi } from '../koffi.ts';
import { writeBytes } from '../memory.ts';
import { addressOf, hasGlibc, system } from '../system.ts';
import { windows } from '../windows/api.ts';
import type { Code } from './processor.ts';
import { at, type Cell, is, isNot, pointerTo, Routine, type Value, wordOf } from './routine.ts';

const isWindows = process.platform === 'win32';

/** A function of the C library or, on Windows, of that or the kernel. */
function systemAddress(name: string): bigint {
  if (!isWindows) return addressOf(name)!;
  const dll = name.startsWith('_') ? 'ucrtbase.dll' : 'kernel32.dll';
  return addressOf(name, windows('LoadLibraryExW')(dll, null, 0))!;
}

function callSystem(name: string, result: string, ...args: (bigint | number)[]): bigint {
  const prototype = koffi().proto(result, Array<string>(args.length).fill('intptr_t'));
  return BigInt(koffi().call(systemAddress(name), prototype, ...args) as number | bigint);
}

/** The pages are writable first and executable afterwards, never both. Gives 0 on failure. */
function mapOnPosix(code: Uint8Array): bigint {
  const [READ, WRITE, EXECUTE, PRIVATE] = [1, 2, 4, 2];
  const flags = PRIVATE | (process.platform === 'linux' ? 0x20 : 0x1000); // MAP_ANONYMOUS
  const start = callSystem('mmap', 'intptr_t', 0, code.length, READ | WRITE, flags, -1, 0);
  if (start === -1n) return 0n;
  writeBytes(start, code);
  if (system('mprotect')(start, code.length, READ | EXECUTE) !== 0) return 0n;
  // Linux brings the instruction cache up to date when a page first becomes executable.
  if (process.platform === 'darwin') callSystem('sys_icache_invalidate', 'int', start, code.length);
  return start;
}

function mapOnWindows(code: Uint8Array): bigint {
  const [COMMIT_AND_RESERVE, READ_WRITE, EXECUTE_READ, THIS_PROCESS] = [0x3000, 4, 0x20, -1];
  const start = windows('VirtualAlloc')(0n, code.length, COMMIT_AND_RESERVE, READ_WRITE);
  if (start === null) return 0n;
  writeBytes(start, code);
  const before = system('calloc')(1, 4)!;
  const status = callSystem('VirtualProtect', 'int', start, code.length, EXECUTE_READ, before);
  system('free')(before);
  callSystem('FlushInstructionCache', 'int', THIS_PROCESS, start, code.length);
  return status === 0n ? 0n : start;
}

/** Makes code callable for as long as the process lasts, and gives its address. */
export function install(code: Code | Uint8Array): bigint {
  const start = (isWindows ? mapOnWindows : mapOnPosix)(Uint8Array.from(code));
  if (start !== 0n) return start;
  throw new Error('The system refused the executable memory that a function pointer needs.');
}

/** Has a routine wait for a millisecond. */
export function sleep(routine: Routine): void {
  routine.call(systemAddress(isWindows ? 'Sleep' : 'usleep'), isWindows ? 1 : 1000);
}

/** Has a routine write bytes to a file descriptor, and gives the count. */
export function write(routine: Routine, descriptor: Value, bytes: Value, length: number): Cell {
  return routine.call(systemAddress(isWindows ? '_write' : 'write'), descriptor, bytes, length);
}

/** Has a routine find out whether `length` bytes can be read, without the risk of reading them. */
export function isReadable(routine: Routine, address: Value, length: number): Cell {
  const answer = routine.variable(1);
  if (isWindows) {
    const isBad = routine.call(systemAddress('IsBadReadPtr'), address, length);
    routine.when(isNot(routine.narrow(isBad), 0), () => routine.set(answer, 0));
    return answer;
  }
  // The system refuses to write such bytes to a pipe. Its two descriptors are `int`s side by side,
  // which here straddle two words, so that each can be loaded as the low half of one.
  const words = routine.reserve(2);
  const reading = { offset: words.offset + 4 };
  const writing = wordOf(words, 1);
  const status = routine.call(systemAddress('pipe'), pointerTo(reading));
  routine.when(is(routine.narrow(status), 0), () => {
    const written = write(routine, routine.narrow(writing), address, length);
    routine.when(isNot(written, length), () => routine.set(answer, 0));
    for (const end of [at(pointerTo(reading)), writing]) {
      routine.call(systemAddress('close'), routine.narrow(end));
    }
  });
  return answer;
}

/**
 * Gives a function that has the word at `address` cleared when this thread ends, however it does. With
 * glibc, that comes before all that was left for the thread's end when the function was last called.
 */
export function clearingAtThreadExit(address: bigint): () => void {
  const routine = new Routine();
  routine.set(at(address), 0);
  const key = system('calloc')(1, 8)!;
  // The process has few keys, so the routine gives its own back.
  if (!isWindows && !hasGlibc()) routine.call(systemAddress('pthread_key_delete'), at(key));
  routine.return(0);
  const clear = install(routine.code);
  if (hasGlibc()) {
    return () => void system('__cxa_thread_atexit_impl')(clear, null, systemAddress('close'));
  }
  if (isWindows) callSystem('FlsSetValue', 'int', callSystem('FlsAlloc', 'uint32_t', clear), 1);
  else if (system('pthread_key_create')(key, clear) === 0) {
    callSystem('pthread_setspecific', 'int', koffi().decode(key, 'uint32_t') as number, 1);
  }
  return () => {};
}
