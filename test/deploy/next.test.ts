/** The files of the Next.js recipe, a route of the raw level, and the one case that needs a setting. */
import { spawn } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, type TestContext, vi } from 'vitest';
import { recipeFiles } from '../manual/pages.ts';
import { userProject } from '../package/installed.ts';
import { childEnvironment } from '../support/index.ts';
import { freePort } from '../support/ports.ts';
import { deploy, node, pnpmProject, quiet, toolPath } from './deployment.ts';

const HOST = '127.0.0.1';
const NEXT = join('node_modules', 'next', 'dist', 'bin', 'next');

const { 'next.config.mjs': recipeConfig, ...simple } = recipeFiles('nextjs');
const both = {
  ...simple,
  'app/raw/route.js': `import { Py_Initialize, Py_IsNone, Py_None } from 'cpython-ffi/capi';
    export function GET() {
      Py_Initialize();
      return Response.json(Py_IsNone(Py_None));
    }`,
};

async function npmProject(context: TestContext, files: Record<string, string>): Promise<string> {
  const project = await userProject(context, files);
  // Turbopack does not follow a link out of the project.
  cpSync(toolPath(context), join(project, 'node_modules'), {
    recursive: true,
    verbatimSymlinks: true,
  });
  return project;
}

function pnpmNextProject(context: TestContext, files: Record<string, string>): Promise<string> {
  const manifest = readFileSync(toolPath(context, '../package.json'), 'utf8');
  const { next, react } = JSON.parse(manifest).dependencies;
  return pnpmProject(context, files, { next, react, 'react-dom': react });
}

async function expectRoutesServed(cwd: string, args: string[], routes: object): Promise<void> {
  const port = await freePort();
  const env = childEnvironment({ env: { ...quiet, PORT: String(port), HOSTNAME: HOST } });
  const server = spawn(process.execPath, args, {
    cwd,
    env,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  onTestFinished(() => void server.kill('SIGKILL'));
  const get = async (route: string) => (await fetch(`http://${HOST}:${port}/${route}`)).text();
  const suggest = () => get('suggest?word=apple');
  const fruits = '["pineapple","apple","maple"]';
  expect(await vi.waitFor(suggest, { timeout: 60_000, interval: 200 })).toBe(fruits);
  if (routes === both) expect([await get('raw'), await suggest()]).toEqual(['1', fruits]);
}

test('`next start` serves them', { timeout: 300_000 }, async (context) => {
  const project = await npmProject(context, both);
  node(project, [NEXT, 'build']);
  await expectRoutesServed(project, [NEXT, 'start', '--hostname', HOST], both);
});

const plainConfig = `export default { output: 'standalone' };`;

test.for([
  ['Turbopack under npm', npmProject, [], both, plainConfig],
  ['Turbopack under pnpm', pnpmNextProject, [], both, plainConfig],
  ['webpack with one route', npmProject, ['--webpack'], simple, plainConfig],
  ['webpack with the package external', npmProject, ['--webpack'], both, recipeConfig],
] as const)(
  'the standalone output of %s serves them',
  { timeout: 300_000 },
  async ([, install, flags, routes, config], context) => {
    const project = await install(context, { ...routes, 'next.config.mjs': config });
    node(project, [NEXT, 'build', ...flags]);
    const output = join('.next', 'standalone');
    await expectRoutesServed(join(deploy(project, [output]), output), ['server.js'], routes);
  },
);
