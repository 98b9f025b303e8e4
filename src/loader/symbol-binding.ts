/**
 * Node's executable exports its own OpenSSL, zlib, libuv and more, and on Linux the executable's
 * symbols come first. Python's modules would call those, though compiled for the system's.
 * `RTLD_DEEPBIND` puts a module's own dependencies first. live-symbols.ts makes that safe, and this
 * file covers what is opened without it. All of it needs glibc, and changes this process's memory only.
 */
import {
  definedSymbols,
  definitions,
  type ElfObject,
  startupObjects,
  whileWritable,
} from './elf.ts';
import { shareLiveSymbols } from './live-symbols.ts';
import { readBytes, writeBytes } from './memory.ts';
import { StartError } from './start-error.ts';
import { glibcVersion, system } from './system.ts';

export const RTLD_NOW = 2;
const RTLD_LAZY_NOLOAD = 1 | 4;
const RTLD_DEEPBIND = 8;

/** Whether the user has turned all of this off. It holds for the process, whatever a Worker's `env`. */
export function isDeepBindingOff(): boolean {
  const setting =
    process.env.CPYTHON_FFI_DEEP_BINDING || system('getenv')('CPYTHON_FFI_DEEP_BINDING') || '1';
  if (setting === '0' || setting === '1') return setting === '0';
  const message = `CPYTHON_FFI_DEEP_BINDING must be 0 or 1, but is ${JSON.stringify(setting)}.`;
  throw new StartError('ERR_PYTHON_START', message);
}

let flag: number | undefined;

/**
 * The flag that gives a library its own dependencies first, or 0 where there is none. The first
 * call makes the process ready for that flag, and so needs the process lock.
 */
export function deepBinding(): number {
  if (flag !== undefined) return flag;
  if (glibcVersion() === undefined || isDeepBindingOff()) return (flag = 0);
  const [program, ...libraries] = startupObjects();
  if (program !== undefined) {
    shareLiveSymbols(program, libraries);
    hideNodesOpenSsl(program);
  }
  return (flag = RTLD_DEEPBIND);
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
function hideNodesOpenSsl(program: ElfObject): void {
  // Something that is bound in part to Node's must stay so.
  const isLoaded = (file: string): boolean => system('dlopen')(file, RTLD_LAZY_NOLOAD) !== null;
  if (['libcrypto.so.3', 'libcrypto.so.1.1'].some(isLoaded)) return;
  const defines = (name: string): boolean => definitions(program, name).length > 0;
  // A host with its own allocator relies on libc's versioned references reaching it.
  if (!program.versions || !defines('OPENSSL_init_crypto') || defines('malloc')) return;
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
  // Another thread may have done it.
  if (after.equals(before)) return;
  whileWritable(program, address, after.length, () => writeBytes(address, after));
}
