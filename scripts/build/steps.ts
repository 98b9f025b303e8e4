/** The two halves of the build. Each does nothing while its inputs are unchanged. */
import { join } from 'node:path';
import { dist } from './layout.ts';
import { whenStale } from './stale.ts';

// The compilers are imported on demand: loading them takes longer than finding nothing to do.

export function buildJavaScript(): Promise<void> {
  return whenStale(join(dist, 'core.cjs'), async () => {
    const { buildCore, exportedNames } = await import('./core.ts');
    const { writeEntryFiles } = await import('./entry-files.ts');
    const names = await exportedNames();
    await buildCore(names);
    writeEntryFiles(names);
  });
}

export function buildTypes(): Promise<void> {
  return whenStale(join(dist, 'types'), async () =>
    (await import('./declarations.ts')).buildDeclarations(),
  );
}
