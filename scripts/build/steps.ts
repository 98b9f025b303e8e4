/** The two halves of the build. Each does nothing while its inputs are unchanged. */
import { join } from 'node:path';
import { dist } from './layout.ts';
import { whenStale } from './stale.ts';

// The compilers are imported on demand: loading them takes longer than finding nothing to do.

export function buildJavaScript(): Promise<void> {
  return whenStale(join(dist, 'core.cjs'), async () => {
    const { bundle } = await import('./bundle.ts');
    const { writeCore } = await import('./core.ts');
    const { writeEntryFiles } = await import('./entry-files.ts');
    const { readParts } = await import('./parts.ts');
    const parts = readParts(await bundle());
    writeCore(parts.values());
    writeEntryFiles(parts);
  });
}

export function buildTypes(): Promise<void> {
  return whenStale(join(dist, 'types'), async () =>
    (await import('./declarations.ts')).buildDeclarations(),
  );
}
