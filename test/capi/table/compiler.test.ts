/** The table against the real headers of the Python under test. */
import type { TestContext } from 'vitest';
import { expect } from 'vitest';
import { equals, refute, sameType, type Toolchain } from '../../../scripts/check-c/claims.ts';
import { versionFaults } from '../../../scripts/check-c/completeness.ts';
import { type Inventory, takeInventory } from '../../../scripts/check-c/inventory.ts';
import { signatureClaims } from '../../../scripts/check-c/signatures.ts';
import { structClaims } from '../../../scripts/check-c/structs.ts';
import { valueClaims } from '../../../scripts/check-c/values.ts';
import '../../../src/entries/capi.ts';
import { ensurePython } from '../../../src/runtime/gil.ts';
import { needs, python, skipForLackOf } from '../../support/index.ts';

let inventory: Inventory | undefined;

function check(name: string, body: (toolchain: Toolchain, inventory: Inventory) => void): void {
  needs('compiler').test(name, ({ compiler }, context: TestContext) => {
    const include = python.include ?? skipForLackOf(context, "this Python's headers");
    ensurePython();
    body({ compiler, include }, (inventory ??= takeInventory({ compiler, include })));
  });
}

check('every function and function pointer has the signature that C gives it', (tools, names) => {
  const claims = signatureClaims(names);
  expect(claims.length).toBeGreaterThan(2000);
  expect(refute(tools, claims)).toEqual([]);
});

check('every struct has the size, offsets and member types that C gives it', (tools) => {
  const claims = structClaims();
  expect(claims.length).toBeGreaterThan(1400);
  expect(refute(tools, claims)).toEqual([]);
});

check('every constant and data symbol has the value that C gives it', (tools, names) => {
  const claims = valueClaims(names);
  expect(claims.length).toBeGreaterThan(600);
  expect(refute(tools, claims)).toEqual([]);
});

check('everything that this version exports or documents can be used', (_, names) => {
  expect(versionFaults(names)).toEqual([]);
});

check('a false claim is refuted', (tools) => {
  const claims = [
    equals('Py_LT', 'Py_LT', 0),
    equals('Py_EQ', 'Py_EQ', 3),
    sameType('PyList_New', '__typeof__(&PyList_New)', 'PyObject *(*)(int)'),
  ];
  expect(refute(tools, claims)).toEqual([
    "Py_EQ: ours is 3, C's is 2",
    "PyList_New: ours is PyObject *(*)(int), C's is another type",
  ]);
});
