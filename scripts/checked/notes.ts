import { readNotation } from '../../api/decisions/notation.ts';
import { requirements } from './requirements.ts';
import { resultShapes } from './results.ts';

export const stated = readNotation(requirements, resultShapes);

/** All that is stated of a function, as src/checked/plan.ts reads it. */
export function notesOf(name: string): string {
  const { words = [], parameters = [] } = stated.get(name) ?? {};
  const each = Array.from(parameters, (said) => said.join(' ')).join(', ');
  return `${words.join(' ')}${each && `; ${each}`}`;
}
