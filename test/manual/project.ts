/** A reader's project: a temporary folder in which the built package is installed. */
import { buildSync } from 'esbuild';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { type Outcome, root, run, temporaryFolder } from '../support/index.ts';
import { withValueChecks } from './values.ts';

/** The other packages that the manual's samples may import. */
const packages = ['koffi', 'pino', 'piscina', 'valibot', 'zod'];

export function readerProject(files: Record<string, string>): string {
  const folder = temporaryFolder({ 'package.json': '{ "type": "module" }', ...files });
  const modules = join(folder, 'node_modules');
  mkdirSync(modules);
  symlinkSync(root, join(modules, 'cpython-ffi'));
  for (const name of packages) symlinkSync(join(root, 'node_modules', name), join(modules, name));
  return folder;
}

/** Runs `code` as the file `name` of a new project that holds `files`. */
export function runSample(name: string, code: string, files: Record<string, string>): Outcome {
  const cwd = readerProject({ ...files, [name]: withValueChecks(code) });
  const format = /\.c[jt]s$/.test(name) ? 'cjs' : 'esm';
  // Node 20 has neither types nor `using`.
  const outfile = join(cwd, `${name}.${format === 'cjs' ? 'cjs' : 'mjs'}`);
  buildSync({
    entryPoints: [join(cwd, name)],
    outfile,
    format,
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    treeShaking: false,
  });
  return run(process.execPath, [outfile], { cwd });
}
