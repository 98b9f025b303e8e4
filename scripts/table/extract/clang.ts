/** Runs clang over one version's public headers. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Build } from '../../../api/snapshot-types.ts';

/** The part of clang's JSON syntax tree that extraction reads. */
export interface Node {
  readonly id: string;
  readonly kind: string;
  readonly name?: string;
  readonly type?: { readonly qualType: string };
  readonly inner?: readonly Node[];
  readonly loc?: object;
  readonly storageClass?: string;
  readonly variadic?: boolean;
  readonly tagUsed?: string;
  readonly completeDefinition?: boolean;
  readonly isBitfield?: boolean;
  readonly isImplicit?: boolean;
  readonly value?: string;
  readonly decl?: Node;
}

/** Headers that need another library, or that hold no part of the API. */
const SKIPPED =
  /^(Python|py_curses|pyexpat|pydtrace.*|opcode.*|dynamic_annotations|graminit|typeslots|slots.*|pyconfig)\.h$/;

const DEFINES: Record<Build, string[]> = {
  windows: ['-DMS_WINDOWS'],
  apple: ['-D__APPLE__', '-DSIZEOF_LONG=8'],
  debug: ['-DPy_DEBUG'],
  traceRefs: ['-DPy_TRACE_REFS'],
};

/** Empty stand-ins, so that the declarations for other systems can be read here. */
const FOREIGN_HEADERS = ['io.h', 'intrin.h', 'windows.h', 'winsock2.h', 'TargetConditionals.h'];

/** The `#include` lines for every public header in a folder. */
export function publicIncludes(include: string): string {
  const others = readdirSync(include).filter((file) => file.endsWith('.h') && !SKIPPED.test(file));
  // Some of 3.9's parser headers take the types of these two for granted.
  const first = ['node.h', 'grammar.h'].filter((file) => others.includes(file));
  return [...new Set(['Python.h', ...first, ...others.sort()])]
    .map((file) => `#include <${file}>\n`)
    .join('');
}

export class Clang {
  constructor(
    readonly include: string,
    readonly scratch: string,
  ) {
    mkdirSync(join(scratch, 'foreign'), { recursive: true });
    for (const file of FOREIGN_HEADERS) writeFileSync(join(scratch, 'foreign', file), '');
  }

  /** Compiles `source`, placed after the headers. Its first line is line 1 of `probe.c`. */
  run(flags: readonly string[], source = ''): { ok: boolean; stdout: string; stderr: string } {
    const { error, status, stdout, stderr } = spawnSync(
      process.env.CLANG ?? 'clang',
      // Debian's pyconfig.h includes the real one from beside the version's folder.
      ['-w', '-I', this.include, '-idirafter', dirname(this.include), ...flags, '-x', 'c', '-'],
      {
        input: `${publicIncludes(this.include)}#line 1 "probe.c"\n${source}`,
        encoding: 'utf8',
        maxBuffer: 2 ** 29,
      },
    );
    if (error) throw new Error(`Cannot run clang: ${error.message}. Install it, or set CLANG.`);
    return { ok: status === 0, stdout, stderr };
  }

  /** The top-level declarations that come from Python's own headers. */
  declarations(build?: Build): Node[] {
    const extra = build ? [...DEFINES[build], '-idirafter', join(this.scratch, 'foreign')] : [];
    const { ok, stdout, stderr } = this.run([
      ...['-fsyntax-only', '-ferror-limit=0', '-Xclang', '-ast-dump=json'],
      ...extra,
    ]);
    // Another system's code may fail to compile here; only an unread header loses declarations.
    if (!ok && (!build || stderr.includes('fatal error'))) throw new Error(stderr);

    // A location names its file only when that differs from the location printed before it.
    let file = '';
    const follow = (value: unknown): void => {
      if (typeof value !== 'object' || value === null) return;
      for (const [key, child] of Object.entries(value)) {
        if (key === 'file') file = child as string;
        else if (key !== 'includedFrom') follow(child);
      }
    };
    return (JSON.parse(stdout) as Node).inner!.filter((node) => {
      follow(node.loc);
      const ours = file.startsWith(this.include);
      follow(node);
      return ours;
    });
  }
}
