/** The two halves of the build. Each does nothing while its inputs are unchanged. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { dist, filesUnder } from './layout.ts';
import { whenStale } from './stale.ts';

// The compilers are imported on demand: loading them takes longer than finding nothing to do.

export function buildJavaScript(): Promise<void> {
  return whenStale(join(dist, 'core.cjs'), async () => {
    const { bundle } = await import('./bundle.ts');
    const { writeEntryFiles } = await import('./entry-files.ts');
    const { divide } = await import('./parts.ts');
    const division = divide();
    for (const path of filesUnder(dist)) if (/\.[cm]js(\.map)?$/.test(path)) rmSync(path);
    await bundle(division);
    writeEntryFiles(division);
  });
}

export function buildTypes(): Promise<void> {
  return whenStale(join(dist, 'types'), async () =>
    (await import('./declarations.ts')).buildDeclarations(),
  );
}
