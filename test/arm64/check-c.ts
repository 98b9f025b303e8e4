/** Checks the table against a C compiler, given with the folder of `Python.h`. It prints a report. */
import { type Claim, equals, refute } from '../../scripts/check-c/claims.ts';
import { versionFaults } from '../../scripts/check-c/completeness.ts';
import { takeInventory } from '../../scripts/check-c/inventory.ts';
import { signatureClaims } from '../../scripts/check-c/signatures.ts';
import { structClaims } from '../../scripts/check-c/structs.ts';
import { valueClaims } from '../../scripts/check-c/values.ts';
import { initialize } from '../../src/entries/index.ts';

const [compiler, include] = process.argv.slice(2);
const toolchain = { compiler, include };
initialize();
const inventory = takeInventory(toolchain);
const claims: Claim[] = [
  ...signatureClaims(inventory),
  ...structClaims(),
  ...valueClaims(inventory),
  // False here and true on x86-64, so it shows that claims are judged, and for this processor.
  equals('char is signed', '(char)-1 < 0', true),
];
const faults = [...refute(toolchain, claims), ...versionFaults(inventory)];
console.log(JSON.stringify({ claims: claims.length, faults }));
