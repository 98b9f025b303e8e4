/** Calls into builders.py, which makes the functions, classes and modules. */
import { toPython } from '../convert/to-python.ts';
import { callObject, isPlainObject } from '../types/calls/calling.ts';
import { helperModule } from '../types/calls/helper-module.ts';
import { wrongType } from '../types/calls/operations.ts';
import { own } from '../types/errors/results.ts';
import type { PyObject } from '../types/object.ts';
import source from './builders.py';

/** The globals of builders.py. */
export const builder = helperModule('extending', source);

/** Calls one of them with values that convert. */
export function build(name: string, ...args: unknown[]): PyObject {
  return own(callObject(builder(name), args, undefined, (value) => toPython(value)));
}

/** Throws unless `value` is a plain object with none but the known keys. */
export function checkKeys(what: string, value: unknown, known: readonly string[]): void {
  const unknown = entriesOf(what, value as Record<string, unknown>).find(
    ([key]) => !known.includes(key),
  );
  if (unknown === undefined && value !== undefined) return;
  if (unknown === undefined) throw wrongType(what, 'a plain object', value);
  throw new TypeError(`${what} has the unknown key "${unknown[0]}". Known: ${known.join(', ')}.`);
}

/** The entries of an optional section of a definition. */
export function entriesOf<Value>(
  what: string,
  section: Readonly<Record<string, Value>> | undefined,
): [string, Value][] {
  if (section === undefined) return [];
  if (!isPlainObject(section as unknown)) throw wrongType(what, 'a plain object', section);
  return Object.entries(section);
}

/** A docstring, or `null` for none. */
export function docOf(what: string, doc: unknown): string | null {
  if (doc === undefined || typeof doc === 'string') return doc ?? null;
  throw wrongType(`The doc of ${what}`, 'a string', doc);
}
