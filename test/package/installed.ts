/** The packed tarball, as npm installs it for a user. */
import { cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { TestContext } from 'vitest';
import { cache, filesUnder, root } from '../../scripts/build/layout.ts';
import { whenStale } from '../../scripts/build/stale.ts';
import {
  outputOf,
  run,
  skipForLackOf,
  temporaryFolder,
  writeFiles,
  type Outcome,
} from '../support/index.ts';

const installation = join(cache, 'installed');
export const emptyProject = { 'package.json': '{ "name": "user", "private": true }' };

export function npm(args: string[], cwd: string): Outcome {
  const options = { cwd, timeout: 300_000 };
  if (process.platform !== 'win32') return run('npm', args, options);
  // There npm is a batch file, which cannot be started without a shell.
  const script = join(process.execPath, '..', 'node_modules', 'npm', 'bin', 'npm-cli.js');
  return run(process.execPath, [script, ...args], options);
}

/** Installs `what` into the project in `cwd`. koffi comes from npm's cache or the registry. */
export function npmInstall(context: TestContext, what: string, cwd: string): void {
  const flags = ['--prefer-offline', '--fetch-retries=0', '--no-audit', '--no-fund'];
  const outcome = npm(['install', ...flags, what], cwd);
  if (/code (ENOTFOUND|EAI_AGAIN|ECONNREFUSED|ENETUNREACH|ENOTCACHED)/.test(outcome.stderr)) {
    skipForLackOf(context, 'the npm registry');
  }
  outputOf(outcome);
}

function packed(): string {
  return join(
    installation,
    readdirSync(installation).find((name) => name.endsWith('.tgz'))!,
  );
}

/** Packs and installs once per change of the source, and returns the tarball's path. */
export async function tarball(context: TestContext): Promise<string> {
  const install = async () => {
    rmSync(installation, { recursive: true, force: true });
    writeFiles(installation, emptyProject);
    outputOf(npm(['pack', '--pack-destination', installation], root));
    npmInstall(context, `./${basename(packed())}`, installation);
  };
  const manual = [
    ...['README.md', 'CHANGELOG.md'].map((name) => join(root, name)),
    ...['docs', 'examples'].flatMap((name) => filesUnder(join(root, name))),
  ];
  await whenStale(installation, install, manual.filter(existsSync));
  return packed();
}

/** A project outside the checkout that holds `files`, the installed package and nothing else. */
export async function userProject(
  context: TestContext,
  files: Record<string, string> = {},
): Promise<string> {
  await tarball(context);
  const folder = temporaryFolder({ ...emptyProject, ...files });
  cpSync(join(installation, 'node_modules'), join(folder, 'node_modules'), {
    recursive: true,
    verbatimSymlinks: true,
  });
  return folder;
}
