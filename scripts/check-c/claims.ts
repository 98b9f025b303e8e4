/** Puts claims to the C compiler. Each becomes a line of C that prints what the headers say. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { koffi } from '../../src/loader/koffi.ts';
import { library } from '../../src/loader/library.ts';
import { publicIncludes } from '../table/extract/clang.ts';

/** Something that the package believes about the loaded version. */
export interface Claim {
  readonly subject: string;
  /** The arguments of a `printf` that gives C's side. */
  readonly print: string;
  readonly ours: string;
  /** A macro that hides what the claim is about. */
  readonly undefine?: string;
}

/** A C compiler, and the folder with the loaded version's `Python.h`. */
export interface Toolchain {
  readonly compiler: string;
  readonly include: string;
  /** Headers of its folder `internal` to read as well, as CPython's own modules do. */
  readonly internal?: readonly string[];
}

/** The claim that an integer expression, or a condition, has a value. */
export function equals(subject: string, expression: string, ours: number | boolean): Claim {
  return { subject, print: `"%lld", (long long)(${expression})`, ours: String(Number(ours)) };
}

/** The claim that two types are one. */
export function sameType(subject: string, theirs: string, ours: string): Claim {
  const condition = `__builtin_types_compatible_p(${theirs}, ${ours})`;
  return { subject, print: `"%s", ${condition} ? "${ours}" : "another type"`, ours };
}

/** The flags, to follow the source, that make a shared library which uses the loaded libpython. */
export function sharedLibraryFlags(): string[] {
  if (process.platform === 'darwin') return ['-shared', '-fPIC', '-undefined', 'dynamic_lookup'];
  if (process.platform !== 'win32') return ['-shared', '-fPIC'];
  const { path } = library();
  return ['-shared', '-static-libgcc', `-L${dirname(path)}`, `-l${basename(path, '.dll')}`];
}

/** Runs the compiler on `source`, placed after every public header. */
export function compile(toolchain: Toolchain, flags: string[], source = ''): string {
  const { compiler, include, internal = [] } = toolchain;
  const core = internal.length > 0 ? '#define Py_BUILD_CORE_MODULE\n' : '';
  const others = internal.map((file) => `#include <internal/${file}>\n`).join('');
  return execFileSync(compiler, ['-w', '-I', include, '-x', 'c', '-', ...flags], {
    input: `${core}#define PY_SSIZE_T_CLEAN\n${publicIncludes(include)}${others}#include <stddef.h>\n${source}`,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    stdio: 'pipe',
  });
}

function statement({ print, undefine }: Claim): string {
  return `${undefine ? `#undef ${undefine}\n` : ''}  SAY(${print});`;
}

/**
 * The claims that are false, in words. The C code is loaded into this process, so that it sees the
 * same libpython at the same addresses.
 */
export function refute(toolchain: Toolchain, claims: readonly Claim[]): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'cpython-ffi-check-'));
  try {
    const source = `#define SAY(...) (fprintf(file, __VA_ARGS__), fputc('\\n', file))
void answer(const char *path) {
  FILE *file = fopen(path, "wb");
${claims.map(statement).join('\n')}
  fclose(file);
}`;
    const [program, answers] = [join(folder, 'claims.so'), join(folder, 'answers')];
    compile(toolchain, [...sharedLibraryFlags(), '-o', program], source);
    writeFileSync(answers, '');
    const loaded = koffi().load(program);
    loaded.func('answer', 'void', ['const char *'])(answers);
    // Windows removes no file that is loaded.
    loaded.unload();
    const theirs = readFileSync(answers, 'utf8').split('\n');
    return claims.flatMap(({ subject, ours }, index) =>
      ours === theirs[index] ? [] : `${subject}: ours is ${ours}, C's is ${theirs[index]}`,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
