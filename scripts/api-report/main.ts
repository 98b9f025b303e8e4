/** Rewrites the committed report of the public API from the build. */
import { relative } from 'node:path';
import { root, writeText } from '../build/layout.ts';
import { buildTypes } from '../build/steps.ts';
import { readSurfaces, reportPath, reportText } from './surface.ts';

await buildTypes();
for (const surface of readSurfaces()) {
  const path = reportPath(surface.entry);
  writeText(path, reportText(surface));
  console.log(`${relative(root, path)}: ${surface.exported.length} names`);
}
