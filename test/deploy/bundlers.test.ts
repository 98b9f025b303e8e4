/**
 * Bundlers that copy no binary, with no setting for this package. Their output runs wherever koffi
 * is installed. test/package has esbuild with koffi marked as external, and test/threads has Jest.
 */
import { buildSync } from 'esbuild';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type Plugin, rollup } from 'rollup';
import { build as vite } from 'vite';
import { expect, test, type TestContext } from 'vitest';
import { userProject } from '../package/installed.ts';
import { expectMainJobDone, mainJob } from '../package/main-job.ts';
import { run } from '../support/index.ts';
import { deploy, pnpmProject, tool, yarnProject } from './deployment.ts';

/** Bundles `main.mjs` of a project into its folder `out`, and gives the name of the file to run. */
type Bundler = (project: string, context: TestContext) => Promise<string>;

type Webpack = (
  config: object,
  done: (error: Error | null, stats: { toString(preset: string): string }) => void,
) => void;

const esbuild: Bundler = async (project) => {
  const { warnings } = buildSync({
    absWorkingDir: project,
    entryPoints: ['main.mjs'],
    outfile: 'out/main.mjs',
    bundle: true,
    platform: 'node',
    format: 'esm',
  });
  expect(warnings).toEqual([]);
  return 'main.mjs';
};

const bundlers: Record<string, Bundler> = {
  esbuild,
  async webpack(project, context) {
    const stats = await promisify(tool<Webpack>(context, 'webpack'))({
      mode: 'production',
      target: 'node',
      // esbuild's tests cover minifying, which here would take most of the time.
      optimization: { minimize: false },
      entry: join(project, 'main.mjs'),
      output: { path: join(project, 'out') },
    });
    expect(stats.toString('errors-warnings')).toBe('webpack compiled successfully');
    return 'main.js';
  },
  async Rollup(project, context) {
    const names = ['@rollup/plugin-node-resolve', '@rollup/plugin-commonjs'];
    const plugins = names.map((name) => tool<() => Plugin>(context, name)());
    const bundle = await rollup({
      input: join(project, 'main.mjs'),
      plugins,
      onwarn: ({ message }) => expect.fail(message),
    });
    await bundle.write({ file: join(project, 'out', 'main.mjs') });
    return 'main.mjs';
  },
  async Vite(root) {
    const build = { ssr: 'main.mjs', outDir: 'out' };
    await vite({ root, configFile: false, logLevel: 'warn', build, ssr: { noExternal: true } });
    return 'main.mjs';
  },
};

test.for(Object.keys(bundlers))("%s's bundle runs beside koffi alone", async (name, context) => {
  const project = await userProject(context, mainJob);
  const file = await bundlers[name](project, context);
  const cwd = deploy(project, ['out', 'node_modules/koffi', 'node_modules/@koromix']);
  expectMainJobDone(run(process.execPath, [join('out', file)], { cwd }));
});

test('a bundle that was deployed without koffi says what to install', async (context) => {
  const project = await userProject(context, mainJob);
  const file = join('out', await esbuild(project, context));
  const { status, stderr } = run(process.execPath, [file], { cwd: deploy(project, ['out']) });
  expect([status, stderr]).toEqual([1, expect.stringContaining('run `npm install koffi`')]);
});

test('under pnpm the package runs, bundled or not', async (context) => {
  const cwd = await pnpmProject(context, mainJob);
  for (const file of [...Object.keys(mainJob), join('out', await esbuild(cwd, context))]) {
    expectMainJobDone(run(process.execPath, [file], { cwd }));
  }
});

test("under Yarn's Plug'n'Play the package runs", async (context) => {
  const cwd = await yarnProject(context, mainJob);
  const loaders = ['--require', './.pnp.cjs', '--no-warnings', '--loader', './.pnp.loader.mjs'];
  for (const file of Object.keys(mainJob)) {
    expectMainJobDone(run(process.execPath, [...loaders, file], { cwd }));
  }
});
