/** Refuses options that a function does not know. */
import { isPlainObject } from '../calls/calling.ts';
import { describeValue } from './values.ts';

/**
 * `options`, if it is a plain object with none but the known keys. Destructuring alone would ignore a
 * misspelt key, and a value given where Python takes one, as in `split(',', 1)`.
 */
export function knownOptions<Options extends object>(
  options: Options,
  ...known: (keyof Options & string)[]
): Options {
  if (!isPlainObject(options as unknown)) {
    const expected = `{ ${known.join(', ')} }`;
    throw new TypeError(
      `Expected options, such as ${expected}, but got ${describeValue(options)}.`,
    );
  }
  const unknown = Object.keys(options).find((key) => !(known as string[]).includes(key));
  if (unknown === undefined) return options;
  throw new TypeError(`Unknown option "${unknown}". Known: ${known.join(', ')}.`);
}
