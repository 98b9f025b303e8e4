/** Tools that work out which files a program needs, so that only those are deployed. */
import { join } from 'node:path';
import { expect, test, type TestContext } from 'vitest';
import { userProject } from '../package/installed.ts';
import { expectMainJobDone, mainJob } from '../package/main-job.ts';
import { run } from '../support/index.ts';
import { deploy, node, pnpmProject, tool, toolPath } from './deployment.ts';

interface Nft {
  nodeFileTrace(files: string[], options: { base: string }): Promise<{ fileList: Set<string> }>;
}

async function traced(context: TestContext, base: string, file: string): Promise<string[]> {
  const { nodeFileTrace } = tool<Nft>(context, '@vercel/nft');
  return [...(await nodeFileTrace([join(base, file)], { base })).fileList];
}

const cases = [
  ['main.mjs', 'npm', userProject],
  ['main.cjs', 'npm', userProject],
  ['main.mjs', 'pnpm', pnpmProject],
] as const;

test.for(cases)(
  '%s runs from the files that nft traces, under %s',
  async ([file, , install], context) => {
    const project = await install(context, mainJob);
    const files = await traced(context, project, file);
    expect(files).toContainEqual(expect.stringMatching(/koffi\.node$/));
    expectMainJobDone(run(process.execPath, [file], { cwd: deploy(project, files) }));
  },
);

test('nft finds the layers that the raw entry point loads late', async (context) => {
  const project = await userProject(context, {
    'raw.cjs': `const C = require('cpython-ffi/capi'); C.Py_Initialize(); C.PyRun_SimpleString('print(6 * 7)');`,
  });
  const cwd = deploy(project, await traced(context, project, 'raw.cjs'));
  expect(node(cwd, ['raw.cjs']).trim()).toBe('42');
});

test.for(cases)("%s runs from ncc's output alone, under %s", async ([file, , install], context) => {
  const project = await install(context, mainJob);
  node(project, [toolPath(context, '@vercel/ncc/dist/ncc/cli.js'), 'build', file, '--no-cache']);
  const output = join('dist', file.replace('main', 'index'));
  expectMainJobDone(run(process.execPath, [output], { cwd: deploy(project, ['dist']) }));
});
