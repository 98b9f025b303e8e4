/** The implementations of the rows in `api/macros`. */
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

export const macros = [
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
];
