/**
 * Node's executable exports its own OpenSSL, zlib, libuv and more, and on Linux the executable's
 * symbols come first. Python's modules would call those, though compiled for the system's.
 * `RTLD_DEEPBIND` puts a module's own dependencies first. This file makes that safe, and covers
 * what is opened without it. All of it needs glibc, and changes this process's memory only.
 */
import {
  definedSymbols,
  type Definition,
  definitions,
  type ElfObject,
  elfObject,
  objectsBefore,
  SYMBOL_SIZE,
  SYMBOL_VALUE,
  whileWritable,
} from './elf.ts';
import { readBytes, readPointer, writeBytes, writePointer } from './memory.ts';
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

/** Makes a library's symbol give `live`. */
function redirect(object: ElfObject, { entry }: Definition, live: bigint): boolean {
  return whileWritable(object, entry, SYMBOL_SIZE, () => {
    writePointer(entry, SYMBOL_VALUE, live - object.bias);
  });
}

/**
 * A deep-bound module would find libc's unused `environ`, an unconstructed `std::cout`, or a
 * `free` that does not match the process's `malloc`. So those symbols are pointed at the live ones,
 * which is what every ordinary lookup gives already.
 */
function shareLiveSymbols(): void {
  for (const [file, names] of Object.entries(REPLACEABLE)) {
    const handle = loadedObject(file);
    const object = handle === null ? undefined : elfObject(handle);
    if (handle === null || object === undefined) continue;
    const earlier = objectsBefore(handle);
    for (const name of names.split(' ')) {
      const unused = addressOf(name, handle);
      if (unused === null || unused === addressOf(name)) continue;
      // Not what `dlsym` gives, which may be the program's stub for this very symbol.
      const live = earlier.flatMap((other) => definitions(other, name)).at(0)?.address;
      if (live === undefined) continue;
      if (definitions(object, name).every((own) => redirect(object, own, live))) continue;
      // A policy forbids the write. Python reads the environment as it starts, so a copy will do.
      if (name === 'environ') writePointer(unused, 0, readPointer(live));
    }
  }
}

/** Runs of the version "none", in a table of versions that is read as text. */
// eslint-disable-next-line no-control-regex -- the text is 16-bit numbers
const UNVERSIONED = /\u0001+/g;

/** zlib gives versions to these only. Hiding them would split one stream between two zlibs. */
const VERSIONED_ZLIB =
  'adler32_combine adler32_combine64 adler32_z compressBound crc32_combine crc32_combine64 ' +
  'crc32_combine_gen crc32_combine_gen64 crc32_combine_op crc32_z deflateBound ' +
  'deflateGetDictionary deflatePending deflatePrime deflateResetKeep deflateSetHeader deflateTune ' +
  'deflateUsed gzbuffer gzclearerr gzclose_r gzclose_w gzdirect gzfread gzfwrite gzgetc_ gzoffset ' +
  'gzoffset64 gzopen64 gzseek64 gztell64 gzungetc gzvprintf inflateCodesUsed inflateCopy ' +
  'inflateGetDictionary inflateGetHeader inflateMark inflatePrime inflateReset2 inflateResetKeep ' +
  'inflateUndermine inflateValidate';

/**
 * ctypes and cffi open libraries without deep binding. A library built for the system's OpenSSL
 * asks for versioned symbols, which Node's unversioned ones satisfy only while they are not marked
 * hidden. Node's addons ask for no version, and get Node's either way.
 */
function hideNodesOpenSsl(): void {
  // Something that is bound in part to Node's must stay so.
  if (['libcrypto.so.3', 'libcrypto.so.1.1'].some((file) => loadedObject(file) !== null)) return;
  const program = elfObject(system('dlopen')('', RTLD_NOW)!);
  const defines = (name: string): boolean => definitions(program!, name).length > 0;
  // A host with its own allocator relies on libc's versioned references reaching it.
  if (!program?.versions || !defines('OPENSSL_init_crypto') || defines('malloc')) return;
  const [start, end] = definedSymbols(program);
  const address = program.versions + BigInt(2 * start);
  const before = readBytes(address, 2 * (end - start));
  // Reading 75,000 names to pick out OpenSSL's would take longer than the rest of the start. The
  // others are unaffected, since nothing asks for them by version. The top bit hides.
  const hidden = before
    .toString('utf16le')
    .replace(UNVERSIONED, (run) => '\u8001'.repeat(run.length));
  const after = Buffer.from(hidden, 'utf16le');
  for (const { index } of VERSIONED_ZLIB.split(' ').flatMap((name) => definitions(program, name))) {
    const at = 2 * (index - start);
    after[at + 1] = before[at + 1];
  }
  whileWritable(program, address, after.length, () => writeBytes(address, after));
}

/** Call it before libpython is opened. */
export function prepareSymbolBinding(): void {
  if (!hasGlibc()) return;
  shareLiveSymbols();
  hideNodesOpenSsl();
}
