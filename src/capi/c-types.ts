/** Takes apart C types, spelled as clang prints them. */

/** Splits a list at the commas that are outside all brackets. */
export function splitAtCommas(list: string): string[] {
  const parts = [''];
  let depth = 0;
  let previous = '';
  for (const character of list) {
    if ('([{<'.includes(character)) depth++;
    else if (')]}>'.includes(character) && previous + character !== '=>') depth--;
    if (character === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
    previous = character;
  }
  return parts.map((part) => part.trim()).filter((part) => part !== '');
}

/** The signature of a function pointer, in C type names. */
export interface CallbackSignature {
  readonly result: string;
  readonly parameters: readonly string[];
}

/** Reads a type such as `int (*)(void *)`. Any other kind of type gives `undefined`. */
export function parseFunctionPointer(type: string): CallbackSignature | undefined {
  const match = /^([^(]*?) ?\(\*\w*\) ?\((.*)\)$/.exec(type);
  if (match === null) return undefined;
  return { result: match[1], parameters: match[2] === 'void' ? [] : splitAtCommas(match[2]) };
}

/** A kind of build that declares more than a release build for Linux does. */
export type Build = 'windows' | 'apple' | 'debug' | 'traceRefs';

/** One member of a struct or union. */
export interface Field {
  /** Empty for an anonymous member and for padding. */
  readonly name: string;
  /** The type, or an array's element type. `struct` or `union` when the body is in `fields`. */
  readonly type: string;
  /** An array's length; 0 for a flexible array. */
  readonly length?: number;
  readonly bits?: number;
  /** An explicit alignment, in bytes. */
  readonly align?: number;
  readonly fields?: readonly Field[];
  /** Only this kind of build has the member. */
  readonly only?: Build;
}

/** What a pointer type points to, without `const`. Any other kind of type gives `undefined`. */
export function pointeeOf(type: string): string | undefined {
  const bare = type.replace(/^const |const\b ?/g, '');
  return bare.endsWith('*') ? bare.slice(0, -1).trimEnd() : undefined;
}

/** Whether the memory that a pointer type points to is `const`. */
export function pointsToConst(type: string): boolean {
  return /^const [^*]*\*$|const \*$/.test(type);
}
