import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  readSurfaces,
  reportPath,
  reportText,
  type Surface,
} from '../../scripts/api-report/surface.ts';
import { entries } from '../../scripts/build/layout.ts';
import { buildTypes } from '../../scripts/build/steps.ts';
import { runNodeJson } from '../support/index.ts';

let surfaces: Surface[];
beforeAll(async () => {
  await buildTypes();
  surfaces = readSurfaces();
});

describe.for(entries)('$specifier', (entry) => {
  const surface = () => surfaces[entries.indexOf(entry)];

  test('matches its committed report', () => {
    expect(reportText(surface()), 'If the change is meant, run `npm run api-report`').toBe(
      readFileSync(reportPath(entry), 'utf8'),
    );
  });

  test('exports at run time exactly the values that it declares', () => {
    const values = surface().exported.filter((item) => item.isValue);
    const declared = new Set(values.map((item) => item.name.split('.')[0]));
    const present = runNodeJson<string[]>(`import * as all from '${entry.specifier}';
      console.log(JSON.stringify(Object.keys(all)));`);
    expect(present.sort()).toEqual([...declared].sort());
  });

  test('documents every name', () => {
    const bare = surface().exported.filter((item) => !item.isDocumented);
    expect(bare.map((item) => item.name)).toEqual([]);
  });

  test('has no `any` in its types', () => {
    const { exported, mentioned } = surface();
    const loose = [...exported, ...mentioned].filter(({ text }) =>
      /(?<!['"\w])any\b(?![?:('"<])/.test(text),
    );
    expect(loose.map((item) => item.name)).toEqual([]);
  });
});
