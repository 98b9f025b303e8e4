/** Supplies the rows of `api/macros`. Importing this module is all it takes. */
import { provide } from '../implementations.ts';
import { allocationMacros } from './allocation.ts';
import { callableMacros } from './callables.ts';
import { callMacros } from './calls.ts';
import { characterMacros } from './characters.ts';
import { checkMacros } from './checks.ts';
import { containerMacros } from './containers.ts';
import { dateTimeMacros } from './datetime.ts';
import { referenceMacros } from './references.ts';
import { threadMacros } from './threads.ts';
import { unicodeMacros } from './unicode.ts';
import { utilityMacros } from './utilities.ts';

[
  allocationMacros,
  callableMacros,
  callMacros,
  characterMacros,
  checkMacros,
  containerMacros,
  dateTimeMacros,
  referenceMacros,
  threadMacros,
  unicodeMacros,
  utilityMacros,
].forEach(provide);
