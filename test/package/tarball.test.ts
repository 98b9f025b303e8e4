import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesUnder } from '../../scripts/build/layout.ts';
import { brokenLinks } from '../manual/links.ts';
import { readPage } from '../manual/pages.ts';
import { outputOf, run, runPython } from '../support/index.ts';
import { userProject } from './installed.ts';
import { expectMainJobDone, mainJob } from './main-job.ts';

test('the installed tarball does its main job by import and by require', async (context) => {
  const cwd = await userProject(context, mainJob);
  for (const file of Object.keys(mainJob)) {
    expectMainJobDone(run(process.execPath, [file], { cwd }));
  }
});

test("the installed tarball uses Python's own OpenSSL, not Node's", async (context) => {
  const source = `
import hashlib, ssl
def export():
    context = ssl.create_default_context()
    key = hashlib.pbkdf2_hmac('sha256', b'word', b'salt', 10).hex()
    return f'{ssl.OPENSSL_VERSION} {len(context.get_ciphers())} {key}'
`;
  const cwd = await userProject(context, {
    'tls.cjs': `console.log(require('cpython-ffi').Simple.def(${JSON.stringify(source)})());`,
  });
  expect(outputOf(run(process.execPath, ['tls.cjs'], { cwd })).trim()).toBe(
    runPython(`${source}print(export())`).trim(),
  );
});

test('every link of every packed page leads to a file of the tarball', async (context) => {
  const installed = join(await userProject(context), 'node_modules', 'cpython-ffi');
  const pages = filesUnder(installed).filter((path) => path.endsWith('.md'));
  expect(pages).toContain(join(installed, 'README.md'));
  expect(brokenLinks(installed, pages.map(readPage))).toEqual([]);
});
