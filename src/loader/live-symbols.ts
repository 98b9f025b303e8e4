/**
 * A deep-bound module looks in libc and libstdc++ before it looks in the program and in `LD_PRELOAD`.
 * So it would find libc's unused `environ`, an unconstructed `std::cout`, a `free` that does not
 * match the process's `malloc`, or a `getpwuid` that the user has replaced. This file edits those
 * libraries' symbol tables so that it finds what every ordinary lookup gives already.
 */
import {
  aliasesOf,
  copiedVariables,
  type Definition,
  definitions,
  type ElfObject,
  HIDDEN,
  NO_VERSION,
  SYMBOL_SIZE,
  SYMBOL_VALUE,
  symbolHashes,
  symbolName,
  versionEntry,
  versionOf,
  whileWritable,
} from './elf.ts';
import { readPointer, writePointer, writeUint16 } from './memory.ts';
import { glibcVersion } from './system.ts';

/** Makes a library's symbol give `live`. False if a policy forbids the write. */
function redirect({ object, index, address }: Definition, live: bigint): boolean {
  if (address === live) return true;
  const entry = object.symbols + BigInt(index * SYMBOL_SIZE);
  return whileWritable(object, entry, SYMBOL_SIZE, () => {
    writePointer(entry, SYMBOL_VALUE, live - object.bias);
  });
}

/** The definitions of a name in the first of these objects that has any. */
function firstDefinitions(objects: readonly ElfObject[], name: string): Definition[] {
  for (const object of objects) {
    const found = definitions(object, name);
    if (found.length > 0) return found;
  }
  return [];
}

/** The program holds the live copy of some of its libraries' variables. Each Node has its own list. */
function shareCopiedVariables(program: ElfObject, libraries: readonly ElfObject[]): void {
  for (const copy of copiedVariables(program)) {
    const name = symbolName(program, copy.index);
    // C++'s tables of virtual functions never change, so either copy will do.
    if (/^_ZT[VT]/.test(name)) continue;
    const unused = firstDefinitions(libraries, name).find(({ length }) => length === copy.length);
    if (unused === undefined) continue;
    // A C++ variable has one name, and searching for more would slow every start.
    const names = name.startsWith('_Z') ? [unused] : aliasesOf(unused);
    if (names.every((each) => redirect(each, copy.address))) continue;
    // Python reads the environment as it starts, so the variable's value will do.
    if (/^_*environ$/.test(name)) writePointer(unused.address, 0, readPointer(copy.address));
  }
}

/**
 * Has linking pass over a library's symbol, and go on to the preloaded one. It cannot be redirected:
 * the replacement asks `dlsym` for the original, often only when first called, and would get itself.
 * Modules ask for a version and `dlsym` does not, so a symbol marked hidden serves `dlsym` alone.
 */
function stepAside({ object, index }: Definition): void {
  const entry = object.versions! + BigInt(2 * index);
  whileWritable(object, entry, 2, () => writeUint16(entry, 0, HIDDEN | NO_VERSION));
}

/** Lets the preloaded libraries' functions take the place of the other libraries'. */
function honourPreloads(preloaded: readonly ElfObject[], others: readonly ElfObject[]): void {
  const hashes = new Set(preloaded.flatMap(symbolHashes).map(([, hash]) => hash));
  for (const object of others) {
    for (const [index, hash] of symbolHashes(object)) {
      if (!hashes.has(hash)) continue;
      const name = symbolName(object, index);
      const offered = preloaded.flatMap((each) => definitions(each, name)).map(versionOf);
      const own = definitions(object, name);
      // An older version with other code must stay, or `dlsym` might give that one.
      const current = own.find((each) => (versionEntry(each) & HIDDEN) === 0);
      for (const each of own.filter(({ address }) => address === current?.address)) {
        const version = versionOf(each);
        if (version !== undefined && (offered.includes(undefined) || offered.includes(version)))
          stepAside(each);
      }
    }
  }
}

const ALLOCATOR =
  'malloc calloc realloc reallocarray free memalign aligned_alloc posix_memalign valloc pvalloc ' +
  'malloc_usable_size _Znwm _Znam _ZdlPv _ZdaPv _ZdlPvm _ZdaPvm _ZnwmRKSt9nothrow_t _ZnamRKSt9nothrow_t';

const SYSTEM_LIBRARY = /^lib(c|m|dl|pthread|gcc_s|stdc\+\+)\.so\./;

/** The program may have an allocator built in or linked, and an old glibc may have one preloaded. */
function shareAllocator(upToLibc: readonly ElfObject[], libraries: readonly ElfObject[]): void {
  const providers = upToLibc.filter(({ name }) => !SYSTEM_LIBRARY.test(name));
  const replaced = libraries.filter(({ name }) => SYSTEM_LIBRARY.test(name));
  for (const name of ALLOCATOR.split(' ')) {
    const [live] = firstDefinitions(providers, name);
    if (live === undefined) continue;
    for (const unused of firstDefinitions(replaced, name)) {
      // One that has stepped aside has no version any more.
      if (versionOf(unused) !== undefined) redirect(unused, live.address);
    }
  }
}

/** Before this minor version, glibc insists on finding a symbol in the library that a module names. */
const STEPS_ASIDE_SINCE = 30;

/** `libraries` are those that were loaded with the program, in order. A second call changes nothing. */
export function shareLiveSymbols(program: ElfObject, libraries: readonly ElfObject[]): void {
  const linked = libraries.filter(({ name }) => program.needed.includes(name));
  const upToLibc = libraries.slice(0, libraries.findIndex(({ name }) => name === 'libc.so.6') + 1);
  const preloaded = upToLibc.filter((each) => !linked.includes(each));
  shareCopiedVariables(program, libraries);
  if (preloaded.length > 0 && glibcVersion()! >= STEPS_ASIDE_SINCE)
    honourPreloads(preloaded, linked);
  shareAllocator([program, ...upToLibc], libraries);
}
