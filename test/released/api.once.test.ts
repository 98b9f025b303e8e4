/** `report` is the public API of the release. It is a floor: names may be added and types widened. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { filesUnder } from '../../scripts/build/layout.ts';
import { buildTypes } from '../../scripts/build/steps.ts';
import { problemsIn } from '../package/compiler.ts';
import { corrected } from './corrections.ts';
import { brokenPromises } from './floor.ts';

const here = import.meta.dirname;
const report = (name: string): string => readFileSync(join(here, 'report', `${name}.txt`), 'utf8');

beforeAll(buildTypes);

test('no released name is missing, and no released signature has narrowed', () => {
  // The reports give `Simple` as `typeof members`, which are the functions of its own entry point.
  const functions = report('simple').match(/(?<=^function )\w+/gm)!;
  const members = ['as', ...functions].map((name) => `'${name}'`).join(' | ');
  const simple = `declare const members: Pick<typeof import('cpython-ffi/simple'), ${members}>;`;
  const promises = [
    { specifier: 'cpython-ffi', report: report('index'), preamble: simple },
    { specifier: 'cpython-ffi/simple', report: report('simple'), preamble: simple },
    { specifier: 'cpython-ffi/checked', report: report('checked') },
    { specifier: 'cpython-ffi/debug', report: report('debug') },
    {
      specifier: 'cpython-ffi/capi',
      // Two interfaces share a name there, and the one refers to the other by an alias.
      report: corrected(report('capi')).replace(
        'interface FunctionTypes {',
        'interface DeclaredTypes {',
      ),
    },
    {
      specifier: 'cpython-ffi/compat',
      report: report('compat'),
      preamble: "import * as C from 'cpython-ffi/capi';",
    },
  ];
  expect(Object.fromEntries(brokenPromises(promises, here))).toEqual({});
});

test('the programs written against the release still compile', () => {
  const settings = { module: 'nodenext', checkJs: true, types: ['node'], skipLibCheck: true };
  expect(problemsIn(filesUnder(join(here, 'programs')), settings)).toEqual([]);
});

test('the report and the programs are as they were released', () => {
  const hash = createHash('sha256');
  for (const folder of ['report', 'programs']) {
    for (const path of filesUnder(join(here, folder))) hash.update(readFileSync(path));
  }
  expect(hash.digest('hex'), 'Change the library, and leave these files alone').toBe(
    'b33daa87a5cda9d6a81e8d6d43b820ea824edaf0f011c3401cd7e221e584722a',
  );
});
