/** Next.js routes that call Python, and the one case that needs a setting. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, type TestContext, vi } from 'vitest';
import { userProject } from '../package/installed.ts';
import { childEnvironment } from '../support/index.ts';
import { deploy, node, pnpmProject, quiet, toolPath } from './deployment.ts';

const HOST = '127.0.0.1';
const NEXT = join('node_modules', 'next', 'dist', 'bin', 'next');

const simple = {
  'app/simple/route.js': `import { Simple } from 'cpython-ffi';
    export async function GET() {
      const product = Simple.call('functools', 'reduce', [(a, b) => a * b, [2, 3, 7]]);
      return Response.json([product, await Simple.callAsync('math', 'factorial', [5])]);
    }`,
};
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

async function freePort(): Promise<number> {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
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
  expect(await vi.waitFor(() => get('simple'), { timeout: 60_000, interval: 200 })).toBe(
    '[42,120]',
  );
  if (routes === both) expect([await get('raw'), await get('simple')]).toEqual(['1', '[42,120]']);
}

test('`next start` serves them', { timeout: 300_000 }, async (context) => {
  const project = await npmProject(context, both);
  node(project, [NEXT, 'build']);
  await expectRoutesServed(project, [NEXT, 'start', '--hostname', HOST], both);
});

const external = { serverExternalPackages: ['cpython-ffi'] };

test.for([
  ['Turbopack under npm', npmProject, [], both, {}],
  ['Turbopack under pnpm', pnpmNextProject, [], both, {}],
  ['webpack with one route', npmProject, ['--webpack'], simple, {}],
  ['webpack with the package external', npmProject, ['--webpack'], both, external],
] as const)(
  'the standalone output of %s serves them',
  { timeout: 300_000 },
  async ([, install, flags, routes, settings], context) => {
    const config = `export default ${JSON.stringify({ output: 'standalone', ...settings })};`;
    const project = await install(context, { ...routes, 'next.config.mjs': config });
    node(project, [NEXT, 'build', ...flags]);
    const output = join('.next', 'standalone');
    await expectRoutesServed(join(deploy(project, [output]), output), ['server.js'], routes);
  },
);
