/** The two halves of the build. Each does nothing while its inputs are unchanged. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cache, dist, filesUnder, root, writeText } from './layout.ts';

function fingerprint(): string {
  const hash = createHash('sha256');
  for (const path of [
    ...filesUnder(join(root, 'src')),
    ...filesUnder(join(root, 'scripts', 'build')),
    join(root, 'package.json'),
    join(root, 'tsconfig.json'),
  ]) {
    hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

async function whenStale(product: string, make: () => Promise<void>): Promise<void> {
  const stamp = join(cache, `${product}.stamp`);
  const current = fingerprint();
  const built = existsSync(join(dist, product)) && existsSync(stamp);
  if (built && readFileSync(stamp, 'utf8') === current) return;
  writeText(stamp, 'unfinished');
  await make();
  writeText(stamp, current);
}

// The compilers are imported on demand: loading them takes longer than finding nothing to do.

export function buildJavaScript(): Promise<void> {
  return whenStale('core.cjs', async () => {
    const { buildCore, exportedNames } = await import('./core.ts');
    const { writeEntryFiles } = await import('./entry-files.ts');
    const names = await exportedNames();
    await buildCore(names);
    writeEntryFiles(names);
  });
}

export function buildTypes(): Promise<void> {
  return whenStale('types', async () => (await import('./declarations.ts')).buildDeclarations());
}
