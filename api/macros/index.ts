/** The rows that no library exports on every version. src/capi/macros implements them. */
import { concreteMacros } from './concrete.ts';
import { coreMacros } from './core.ts';
import type { MacroRow } from './notation.ts';
import { textMacros } from './text.ts';

export type { MacroRow };
export { typescriptSignatures } from './variadics.ts';

export const macros: MacroRow[] = [...coreMacros, ...concreteMacros, ...textMacros];
