import { expect, test } from 'vitest';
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
