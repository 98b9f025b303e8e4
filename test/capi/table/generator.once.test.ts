import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decidedNames } from '../../../api/decisions/index.ts';
import { omitted } from '../../../api/omissions.ts';
import { omissionFaults } from '../../../scripts/check-c/completeness.ts';
import { publicRows } from '../../../scripts/table/generate/rows.ts';
import { documented, exported, projectPath } from '../../../scripts/table/snapshots.ts';
import { functionsBySlot } from '../../../src/capi/generated/by-slot.ts';
import * as C from '../../../src/capi/index.ts';
import { variantsOf, writeVersions } from '../../../src/capi/row-text.ts';
import { functionInfo, functionNames, manualUrl, variantsAt } from '../../../src/capi/table.ts';
import { outputOf, run } from '../../support/index.ts';

test('the generated files are what the generator writes', () => {
  const tsx = createRequire(import.meta.url).resolve('tsx/cli');
  const script = projectPath('scripts/table/generate.ts');
  expect(outputOf(run(process.execPath, [tsx, script, '--check']))).toContain('0 files changed');
});

test('the table gives back every fact that the generator put in', () => {
  const rows = publicRows();
  expect(functionNames()).toEqual(rows.map(({ name }) => name));
  expect(rows.map((_, slot) => variantsAt(slot))).toEqual(rows.map(({ variants }) => variants));
});

test('each slot belongs to the export of its name', () => {
  expect(functionsBySlot()).toEqual(functionNames().map((name) => Reflect.get(C, name)));
});

test('any set of versions survives being written down', () => {
  const sets = fc.subarray([9, 10, 11, 12, 13, 14, 15, 16], { minLength: 1 });
  fc.assert(
    fc.property(sets, (versions) => {
      expect(variantsOf(`name|${writeVersions(versions)}`)[0].versions).toEqual(versions);
    }),
    { seed: 1 },
  );
});

test('a function is described as the chosen version has it', () => {
  expect(functionInfo('PyCode_New', 10)?.parameters).toHaveLength(15);
  expect(functionInfo('PyCode_New', 11)?.parameters).toHaveLength(17);
  expect(functionInfo('PyCode_New', 11)?.versions.slice(0, 4)).toEqual([9, 10, 11, 12]);
  expect(functionInfo('PyList_Nope')).toBeUndefined();
  expect(functionInfo('constructor')).toBeUndefined();
});

test('a link goes to a manual that has the entry', () => {
  expect(manualUrl(functionInfo('PyList_New')!)).toMatch(
    /\/3\.\d+\/c-api\/list.html#c.PyList_New$/,
  );
  expect(manualUrl(functionInfo('PyUnicode_AsUnicode')!)).toContain('/3.11/c-api/unicode.html');
  expect(manualUrl(functionInfo('PyNode_Free')!)).toBeUndefined();
});

test('hovering over a function shows its signature, ownership, errors, versions and page', () => {
  const text = readFileSync(projectPath('src/capi/generated/chapters/list.ts'), 'utf8');
  const comment = text.slice(0, text.indexOf('function PyList_SetItem(')).split('/**').at(-1);
  expect(comment).toContain('int PyList_SetItem(PyObject *list, Py_ssize_t index, PyObject *item)');
  expect(comment).toContain('Steals the reference to `item`, even if it fails.');
  expect(comment).toContain('A negative result');
  expect(comment).toContain('Python 3.9 to 3.');
  expect(comment).toContain('c-api/list.html#c.PyList_SetItem');
});

test('every decision is about a function that some version exports', () => {
  expect(decidedNames().filter((name) => !exported.has(name))).toEqual([]);
});

test('every documented name is offered or omitted with a reason', () => {
  expect(omissionFaults()).toEqual([]);
});

test('a missing or stale omission is a fault', () => {
  const wrong = new Set([...omitted, 'PyList_New', 'PyList_Nope']);
  wrong.delete('Py_UNUSED');
  expect(omissionFaults(wrong)).toEqual([
    'Py_UNUSED is documented, but neither offered nor in api/omissions.ts',
    'PyList_New is omitted, but offered',
    'PyList_Nope is omitted, but not documented',
  ]);
});

test('under 2% of the documented functions are omitted', () => {
  const functions = [...documented].filter(([, { kind }]) => kind === 'function');
  expect(functions.length).toBeGreaterThan(1300);
  expect(functions.filter(([name]) => omitted.has(name)).length / functions.length).toBeLessThan(
    0.02,
  );
});
