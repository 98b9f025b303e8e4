/** The tools that these tests run, and the projects that they run them on. */
import { cpSync, existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { npm, tarball } from '../package/installed.ts';
import { outputOf, run, skipForLackOf, temporaryFolder } from '../support/index.ts';

const modules = join(import.meta.dirname, 'tools', 'node_modules');

/** No tool reports on its use, or asks for a newer version of itself. */
export const quiet = {
  NEXT_TELEMETRY_DISABLED: '1',
  YARN_ENABLE_TELEMETRY: '0',
  npm_config_update_notifier: 'false',
  // Vitest sets this, and the tools would heed it.
  NODE_ENV: undefined,
};

/** The path of something in `tools/node_modules`. */
export function toolPath(context: TestContext, path = ''): string {
  if (!existsSync(join(modules, path))) skipForLackOf(context, '`npm run install-deploy-tools`');
  return join(modules, path);
}

/** Loads a package of `tools`. The caller states its type, since a checkout may lack the package. */
export function tool<Exports>(context: TestContext, name: string): Exports {
  return createRequire(toolPath(context, name))(name) as Exports;
}

/** Runs Node in a project, and gives what it printed. */
export function node(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}): string {
  return outputOf(
    run(process.execPath, args, { cwd, env: { ...quiet, ...env }, timeout: 240_000 }),
  );
}

/** Copies `paths` of a project to an empty folder, and deletes the project so that nothing leans on it. */
export function deploy(project: string, paths: Iterable<string>): string {
  const target = temporaryFolder();
  for (const path of paths) {
    cpSync(join(project, path), join(target, path), { recursive: true, verbatimSymlinks: true });
  }
  rmSync(project, { recursive: true });
  return target;
}

async function projectThatNeeds(
  context: TestContext,
  files: Record<string, string>,
  others: object,
): Promise<string> {
  const dependencies = { 'cpython-ffi': 'file:./package.tgz', ...others };
  const cwd = temporaryFolder({
    ...files,
    'package.json': JSON.stringify({ name: 'user', dependencies }),
  });
  cpSync(await tarball(context), join(cwd, 'package.tgz'));
  return cwd;
}

/** A project that holds `files`, in which pnpm has installed the package and `others`. */
export async function pnpmProject(
  context: TestContext,
  files: Record<string, string>,
  others = {},
): Promise<string> {
  const cwd = await projectThatNeeds(context, files, others);
  node(cwd, [toolPath(context, 'pnpm/bin/pnpm.cjs'), 'install', '--prefer-offline']);
  return cwd;
}

/** A project that holds `files`, in which Yarn has installed the package with Plug'n'Play. */
export async function yarnProject(
  context: TestContext,
  files: Record<string, string>,
): Promise<string> {
  const cwd = await projectThatNeeds(context, { ...files, 'yarn.lock': '' }, {});
  node(cwd, [toolPath(context, '@yarnpkg/cli-dist/bin/yarn.js'), 'install'], {
    // Yarn does not read npm's settings.
    YARN_NPM_REGISTRY_SERVER: outputOf(npm(['config', 'get', 'registry'], cwd)).trim(),
    YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
    YARN_GLOBAL_FOLDER: join(cwd, '.yarn', 'global'),
  });
  return cwd;
}
