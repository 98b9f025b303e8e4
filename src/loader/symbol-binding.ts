/**
 * Node's executable exports its own OpenSSL, zlib, libuv and more, and on Linux the executable's
 * symbols come first. Python's modules would call those, though compiled for the system's.
 * `RTLD_DEEPBIND` puts a module's own dependencies first. This file makes that safe, and covers
 * what is opened without it. All of it needs glibc, and changes this process's memory only.
 */
import {
  definedSymbols,
  type ElfObject,
  elfObject,
  SYMBOL_SIZE,
  SYMBOL_VALUE,
  symbolsLike,
  whileWritable,
} from './elf.ts';
import { readBytes, readPointer, readUint64, writeBytes, writePointer } from './memory.ts';
import { addressOf, hasGlibc, system } from './system.ts';

export const RTLD_NOW = 2;
const RTLD_LAZY_NOLOAD = 1 | 4;
const RTLD_DEEPBIND = 8;

/**
 * What the process may take from elsewhere than the library that defines it: variables that the
 * executable holds the live copy of, and an allocator given in `LD_PRELOAD`.
 */
const REPLACEABLE = {
  'libc.so.6':
    'environ _environ __environ stdin stdout stderr timezone __timezone tzname __tzname daylight ' +
    '__daylight optarg optind opterr optopt __libc_single_threaded malloc calloc realloc ' +
    'reallocarray free memalign aligned_alloc posix_memalign valloc pvalloc malloc_usable_size',
  'libstdc++.so.6':
    '_ZSt3cin _ZSt4cout _ZSt4cerr _ZSt4clog _ZSt4wcin _ZSt5wcout _ZSt5wcerr _ZSt5wclog _Znwm _Znam ' +
    '_ZdlPv _ZdaPv _ZdlPvm _ZdaPvm _ZnwmRKSt9nothrow_t _ZnamRKSt9nothrow_t',
};

/** The flag that gives a library its own dependencies first, or 0 where there is none. */
export function deepBinding(): number {
  return hasGlibc() ? RTLD_DEEPBIND : 0;
}

/** A library that is already loaded. The reference is kept. */
function loadedObject(file: string): bigint | null {
  return system('dlopen')(file, RTLD_LAZY_NOLOAD);
}

/** Makes the symbol that gives `unused` give `live`. */
function redirect(object: ElfObject, name: string, unused: bigint, live: bigint): boolean {
  return symbolsLike(object, name)
    .filter((symbol) => object.bias + readUint64(symbol, SYMBOL_VALUE) === unused)
    .every((symbol) =>
      whileWritable(object, symbol, SYMBOL_SIZE, () => {
        writePointer(symbol, SYMBOL_VALUE, live - object.bias);
      }),
    );
}

/**
 * A deep-bound module would find libc's unused `environ`, an unconstructed `std::cout`, or a
 * `free` that does not match the process's `malloc`. So those symbols are pointed at the live ones,
 * which is what every ordinary lookup gives already.
 */
function shareLiveSymbols(): void {
  for (const [file, names] of Object.entries(REPLACEABLE)) {
    const handle = loadedObject(file);
    if (handle === null) continue;
    const object = elfObject(handle);
    for (const name of names.split(' ')) {
      const unused = system('dlsym')(handle, name);
      const live = unused === null ? null : addressOf(name);
      if (unused === null || live === null || live === unused) continue;
      if (object !== undefined && redirect(object, name, unused, live)) continue;
      // A policy forbids the write. Python reads the environment as it starts, so a copy will do.
      if (name === 'environ') writePointer(unused, 0, readPointer(live));
    }
  }
}

const UNVERSIONED = 1;
const HIDDEN = 0x8000;

/**
 * ctypes and cffi open libraries without deep binding. A library built for the system's OpenSSL
 * asks for versioned symbols, which Node's unversioned ones satisfy only while they are not marked
 * hidden. Node's addons ask for no version, and get Node's either way.
 */
function hideNodesOpenSsl(): void {
  // Something that is bound in part to Node's must stay so.
  if (['libcrypto.so.3', 'libcrypto.so.1.1'].some((file) => loadedObject(file) !== null)) return;
  const program = elfObject(system('dlopen')('', RTLD_NOW)!);
  if (program === undefined || symbolsLike(program, 'OPENSSL_init_crypto').length === 0) return;
  const [start, end] = definedSymbols(program);
  const symbols = new Uint32Array(readBytes(program.symbols, end * SYMBOL_SIZE).buffer);
  const versionBytes = readBytes(program.versions, end * 2);
  const versions = new Uint16Array(versionBytes.buffer);
  const names = readBytes(program.strings, program.stringsSize);
  for (let index = start; index < end; index++) {
    const name = symbols[index * (SYMBOL_SIZE / 4)];
    const first = names[name];
    // OpenSSL's names are like SSL_new and d2i_X509. zlib's, versioned only in part, are neither.
    const matches = (first >= 0x41 && first <= 0x5a) || names[name + 1] === 0x32;
    if (matches && versions[index] === UNVERSIONED) versions[index] |= HIDDEN;
  }
  whileWritable(program, program.versions, versionBytes.length, () => {
    writeBytes(program.versions, versionBytes);
  });
}

/** Call it before libpython is opened. */
export function prepareSymbolBinding(): void {
  if (!hasGlibc()) return;
  shareLiveSymbols();
  hideNodesOpenSsl();
}
