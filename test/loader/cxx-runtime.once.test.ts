/** An environment that brings a newer libstdc++ than the system's, as conda's do. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { type Failure, makeVenv, script } from '../runtime/scripts.ts';
import {
  needs,
  outputOf,
  root,
  run,
  runNodeJson,
  withGlibc,
  writeFiles,
  writeScript,
} from '../support/index.ts';
import { compileLibrary, probeModule } from './native.ts';

/** Makes a libstdc++ with one more version, which leaves all else to a renamed copy of the system's. */
function makeNewerRuntime(compiler: string, folder: string): string {
  const system = outputOf(run(compiler, ['-print-file-name=libstdc++.so.6'])).trim();
  const bytes = readFileSync(system, 'latin1');
  const versions = new Set(bytes.match(/(?<=\0)(GLIBCXX|CXXABI)_[\d.]+(?=\0)/g));
  const older = [...versions].map((version) => `${version} {};`).join('\n');
  writeFiles(folder, {
    'newer.c': 'int newest_feature(void) { return 99; }',
    versions: `${older}\nGLIBCXX_3.4.99 { newest_feature; };`,
  });
  const renamed = bytes.replaceAll('libstdc++.so.6\0', 'libstdcxx.so.6\0');
  writeFileSync(join(folder, 'libstdcxx.so.6'), renamed, 'latin1');
  const linking = '--version-script=versions,-soname,libstdc++.so.6,-rpath,$ORIGIN,--no-as-needed';
  const flags = [`-Wl,${linking}`, 'libstdcxx.so.6', '-o', 'libstdc++.so.6'];
  compileLibrary(compiler, folder, 'newer.c', flags);
  return join(folder, 'libstdc++.so.6');
}

withGlibc(() => {
  needs('headers', 'compiler', 'bash').test(
    'the error and doctor give the same remedy for a newer libstdc++, and it works',
    ({ python: base, compiler, bash }) => {
      const { folder, executable: python, packages } = makeVenv("it's", [], base);
      const runtime = makeNewerRuntime(compiler, join(folder, 'lib'));
      const probe = probeModule('int newest_feature(void);', '"i", newest_feature()');
      writeFiles(packages, { 'probe.c': probe });
      const flags = [`-I${base.include}`, runtime, '-Wl,-rpath,$ORIGIN/../..'];
      compileLibrary(compiler, packages, 'probe.c', flags);

      const failing = script(`show(failure(() => py('import probe')))`);
      const { message } = runNodeJson<Failure>(failing, { python });
      expect(message).toContain("version `GLIBCXX_3.4.99' not found");
      const [, remedy] = /\n {2}(LD_PRELOAD=.*) node \.\.\.$/.exec(message)!;

      const doctor = [join(root, 'dist', 'cli.cjs'), 'doctor'];
      const env = { PATH: folder, PYENV_ROOT: folder };
      expect(outputOf(run(process.execPath, doctor, { python, env }))).toContain(remedy);

      const mended = (args: string[]): string =>
        outputOf(
          run(bash, ['-c', `${remedy} "$@"`, '-', process.execPath, ...args], { python, env }),
        );
      expect(mended([writeScript(script(`py('import probe'); show(value('probe.result'))`))])).toBe(
        '99\n',
      );
      expect(mended(doctor)).toContain('No problem was found.');
    },
  );
});
