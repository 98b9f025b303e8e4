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
