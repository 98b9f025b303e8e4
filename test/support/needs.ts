/** Tests that need more than Node and one Python. */
import { machine } from 'node:os';
import { test, type TestContext } from 'vitest';
import { findProgram, installedPythons, type Python } from '../../scripts/matrix/pythons.ts';
import { run } from './child.ts';
import { python as underTest } from './python.ts';

const imported = new Map<string, boolean>();

/** A real import, since Debian shows one version's packages to the others too. */
function imports(module: string): (python: Python) => boolean {
  return ({ executable }) => {
    const key = `${module} ${executable}`;
    if (!imported.has(key)) {
      imported.set(key, run(executable, ['-c', `import ${module}`]).status === 0);
    }
    return imported.get(key)!;
  };
}

const ofPython = {
  debug: (python: Python) => python.debug,
  headers: (python: Python) => python.include !== null,
  /** Before 3.12, miscounting `None` or a small integer shows. */
  mortal: (python: Python) => python.minor < 12,
  numpy: imports('numpy'),
  networkx: imports('networkx'),
  pandas: imports('pandas'),
  /** `python -m venv` with pip, which Debian packages apart. */
  ensurepip: imports('ensurepip'),
};

/** The commands that serve for each program. `CC` names another compiler, such as a cross compiler. */
const programs = {
  compiler: process.env.CC ? [process.env.CC] : ['cc', 'gcc', 'clang'],
  cxx: ['c++', 'g++', 'clang++'],
  clang: ['clang'],
  chromium: ['chromium', 'chromium-browser', 'google-chrome'],
  git: ['git'],
  bash: ['bash'],
  readelf: ['readelf'],
  nssWrapper: [`/usr/lib/${machine()}-linux-gnu/libnss_wrapper.so`, '/usr/lib64/libnss_wrapper.so'],
};

type Program = keyof typeof programs;
export type Need = keyof typeof ofPython | Program;

/** A Python that has all that was asked of it, and the path of each program asked for. */
export type Found<N extends Need> = { python: Python } & Record<N & Program, string>;

function isProgram(need: Need): need is Program {
  return need in programs;
}

function* preferredPythons(): Generator<Python> {
  yield underTest;
  yield* installedPythons();
}

/** What was found, or else a description of what is missing. */
function find<N extends Need>(wanted: N[]): Found<N> | string {
  const paths: Record<string, string> = {};
  const features: (keyof typeof ofPython)[] = [];
  for (const need of wanted as Need[]) {
    if (!isProgram(need)) {
      features.push(need);
      continue;
    }
    const path = programs[need].map(findProgram).find((found) => found !== null);
    if (path === undefined) return `${programs[need].join(' or ')} on the PATH`;
    paths[need] = path;
  }
  for (const python of preferredPythons()) {
    if (features.every((need) => ofPython[need](python))) return { ...paths, python } as Found<N>;
  }
  return `a Python with: ${features.join(', ')}`;
}

/**
 * Skips the running test and says why. With `CPYTHON_FFI_STRICT` set, as in CI, fails it instead,
 * unless `CPYTHON_FFI_UNOBTAINABLE` is a pattern that matches what is missing.
 */
export function skipForLackOf(context: TestContext, missing: string): never {
  const { CPYTHON_FFI_STRICT: strict, CPYTHON_FFI_UNOBTAINABLE: excused } = process.env;
  if (strict && !(excused && missing.match(excused)))
    throw new Error(`This test needs ${missing}.`);
  return context.skip(`needs ${missing}`);
}

/**
 * Declares tests that have needs. The Python that they get is the one under test if that will do,
 * and otherwise another on this machine, so they run it in a child process.
 */
export function needs<N extends Need>(...wanted: N[]) {
  return {
    test(
      name: string,
      body: (found: Found<N>, context: TestContext) => unknown,
      timeout?: number,
    ): void {
      test(name, timeout === undefined ? {} : { timeout }, async (context) => {
        const found = find(wanted);
        await body(typeof found === 'string' ? skipForLackOf(context, found) : found, context);
      });
    },
  };
}
