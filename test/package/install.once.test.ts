import { build } from 'esbuild';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { publint } from 'publint';
import { expect, test } from 'vitest';
import { entries, filesUnder } from '../../scripts/build/layout.ts';
import { needs, outputOf, root, run, skipForLackOf, temporaryFolder } from '../support/index.ts';
import { problemsIn } from './compiler.ts';
import { emptyProject, npm, npmInstall, tarball, userProject } from './installed.ts';
import { expectMainJobDone, mainJob } from './main-job.ts';

test('the tarball holds the build and the manual, and brings only koffi', async (context) => {
  const modules = join(await userProject(context), 'node_modules');
  const visible = readdirSync(modules).filter((name) => !name.startsWith('.'));
  expect(visible.sort()).toEqual(['@koromix', 'cpython-ffi', 'koffi']);
  const installed = join(modules, 'cpython-ffi');
  expect(readdirSync(installed).sort()).toEqual([
    'CHANGELOG.md',
    'LICENSE',
    'README.md',
    'dist',
    'docs',
    'examples',
    'package.json',
  ]);
  const namingCheckout = filesUnder(installed).filter((path) =>
    readFileSync(path, 'utf8').includes(join(root, 'src')),
  );
  expect(namingCheckout.map((path) => relative(installed, path))).toEqual([]);
});

test('the command is installed', async (context) => {
  const cwd = await userProject(context);
  const help = outputOf(npm(['exec', '--no', '--offline', '--', 'cpython-ffi', '--help'], cwd));
  expect(help).toContain('explain');
});

needs('numpy').test('the installed tarball inverts a large matrix', async ({ python }, context) => {
  const cwd = await userProject(context, {
    'invert.mjs': `
      import { Simple } from 'cpython-ffi';
      const matrix = Array.from({ length: 600 }, (_, row) =>
        Array.from({ length: 600 }, (_, column) => (row === column ? 2 : 1)));
      const inverse = Simple.call('numpy.linalg', 'inv', [matrix]);
      console.log(Simple.fromPy(inverse.getAttr('item').call([0, 0])));`,
  });
  // The inverse of I + ones is I - ones / (n + 1).
  const corner = Number(outputOf(run(process.execPath, ['invert.mjs'], { cwd, python })));
  expect(corner).toBeCloseTo(1 - 1 / 601, 10);
});

needs('git').test(
  'an install from a git URL builds itself and does the main job',
  ({ git }, context) => {
    // The working tree, not the last commit, is what is under test.
    const repository = temporaryFolder();
    const inputs = ['src', 'scripts', 'package.json', 'package-lock.json', 'tsconfig.json'];
    for (const name of [...inputs, 'api', '.gitignore']) {
      cpSync(join(root, name), join(repository, name), { recursive: true });
    }
    const identity = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
    for (const args of [['init'], ['add', '.'], ['commit', '-qm', 'Snapshot']]) {
      const settings = identity.flatMap((setting) => ['-c', setting]);
      outputOf(run(git, [...settings, ...args], { cwd: repository }));
    }
    const cwd = temporaryFolder({ ...emptyProject, ...mainJob });
    npmInstall(context, `git+${pathToFileURL(repository)}`, cwd);
    expect(existsSync(join(cwd, 'node_modules/cpython-ffi/dist/index.d.mts'))).toBe(true);
    for (const file of Object.keys(mainJob)) {
      expectMainJobDone(run(process.execPath, [file], { cwd }));
    }
  },
  360_000,
);

test.for([
  ['main.mjs', 'esm'],
  ['main.mjs', 'cjs'],
  ['main.cjs', 'esm'],
  ['main.cjs', 'cjs'],
] as const)('%s runs bundled as %s, with koffi external', async ([entry, format], context) => {
  const cwd = await userProject(context, mainJob);
  const outfile = join(cwd, 'out', format === 'esm' ? 'bundle.mjs' : 'bundle.cjs');
  const { warnings } = await build({
    entryPoints: [join(cwd, entry)],
    outfile,
    bundle: true,
    minify: true,
    platform: 'node',
    format,
    external: ['koffi'],
    logLevel: 'silent',
  });
  expect(warnings).toEqual([]);
  rmSync(join(cwd, 'node_modules', 'cpython-ffi'), { recursive: true });
  expectMainJobDone(run(process.execPath, [outfile], { cwd }));
});

test('it loads after another package has used koffi, and leaves that one working', async (context) => {
  const cwd = await userProject(context, {
    ...mainJob,
    'other.cjs': `
      const koffi = require('koffi');
      const libc = { win32: 'msvcrt.dll', darwin: 'libSystem.B.dylib' }[process.platform];
      koffi.opaque('PyObject');
      const abs = koffi.load(libc ?? 'libc.so.6').func('int abs(int)');
      process.on('exit', () => require('node:assert').equal(abs(-3), 3));`,
  });
  expectMainJobDone(run(process.execPath, ['--require', './other.cjs', 'main.mjs'], { cwd }));
});

test.for([
  ['Node 24', 'node24/bin/node', []],
  ['Node 26', 'node26/bin/node', []],
  ['Bun', 'bun/bin/bun', ['--no-install']],
  ['Deno', 'deno/deno', ['run', '--allow-all', '--cached-only']],
] as const)('%s does the main job by import and by require', async ([, path, args], context) => {
  const runtime = join(import.meta.dirname, 'runtimes', 'node_modules', path);
  if (!existsSync(runtime)) skipForLackOf(context, '`npm run install-runtimes`, on Linux x86-64');
  const cwd = await userProject(context, mainJob);
  const env = { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: join(cwd, '.deno'), DO_NOT_TRACK: '1' };
  for (const file of Object.keys(mainJob)) {
    expectMainJobDone(run(runtime, [...args, file], { cwd, env }));
  }
});

test('publint has nothing to say', async (context) => {
  const bytes = new Uint8Array(readFileSync(await tarball(context)));
  const { messages } = await publint({ pack: { tarball: bytes.buffer }, strict: true });
  expect(messages).toEqual([]);
});

test('arethetypeswrong finds no problem', async (context) => {
  const attw = join(root, 'node_modules', '@arethetypeswrong', 'cli', 'dist', 'index.js');
  const args = [attw, '--no-definitely-typed', await tarball(context)];
  expect(outputOf(run(process.execPath, args, { timeout: 240_000 }))).toContain(
    'No problems found',
  );
}, 300_000);

const typedUse = `
${entries.map(({ name, specifier }) => `export * as ${name} from '${specifier}';`).join('\n')}
import { PyList, PyObject, Simple } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';

export function total(): number {
  using list = PyList.from([1, 'a']);
  C.PyList_Append(list.pointer, C.Py_None);
  // @ts-expect-error The types are not any.
  C.PyList_Append('list', C.Py_None);
  return Simple.call('builtins', 'sum', [[1]], {}, { returns: Simple.as.number });
}
export declare function take(object: PyObject): void;
`;

test.for([
  ['nodenext', { module: 'nodenext' }],
  ['bundler', { module: 'preserve', moduleResolution: 'bundler' }],
] as const)('types resolve under %s, with no other package', async ([, options], context) => {
  const files = {
    'use.mts': typedUse,
    'use.cts': typedUse,
    // An object made by import has the type that require knows.
    'both.mts': `import { PyList } from 'cpython-ffi';
      import { take } from './use.cjs';
      take(PyList.from([]));`,
  };
  const cwd = await userProject(context, files);
  const paths = Object.keys(files).map((name) => join(cwd, name));
  expect(problemsIn(paths, { ...options, types: [] })).toEqual([]);
});

test("with Node's types, bytes come back as Node's Buffer", async (context) => {
  const cwd = await userProject(context, {
    'use.mts': `import { PyBytes } from 'cpython-ffi';
      export const hex: string = PyBytes.from(Buffer.of(1)).toBuffer().toString('hex');`,
  });
  const typeRoots = [join(root, 'node_modules', '@types')];
  const settings = { module: 'nodenext', types: ['node'], typeRoots, skipLibCheck: true };
  expect(problemsIn([join(cwd, 'use.mts')], settings)).toEqual([]);
});
