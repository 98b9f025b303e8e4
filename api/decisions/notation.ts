/**
 * Reads lists of the form `facts: names`. A line that starts with a space continues the names, `#`
 * starts a comment, and `PyList_{New,Size}` stands for two names. A name may be in several entries.
 * Facts are words about the function, and in parentheses, words about each parameter by position:
 * `_` says nothing, and parameters at the end may be left out.
 */

/** Everything that the entries say about one name. */
export interface Facts {
  readonly words: string[];
  readonly parameters: string[][];
}

/** The names that a list with brace groups stands for. */
export function expandNames(list: string): string[] {
  const expand = (pattern: string): string[] => {
    const group = /\{([^}]*)\}/.exec(pattern);
    if (!group) return [pattern];
    return group[1].split(',').flatMap((part) => expand(pattern.replace(group[0], part)));
  };
  return (list.replace(/,\s+/g, ',').match(/\S+/g) ?? []).flatMap(expand);
}

function wordsOf(text: string): string[] {
  return (text.match(/\?|[^\s?]+/g) ?? []).filter((word) => word !== '_');
}

export function readNotation(...lists: readonly string[]): Map<string, Facts> {
  const byName = new Map<string, Facts>();
  const entries = lists
    .join('\n')
    .replace(/#.*/g, '')
    .split(/\n(?=\S)/);
  for (const entry of entries.filter((each) => each.trim())) {
    const parts = /^([^(:]*)(?:\(([^)]*)\))?([^(:]*):([^:]+)$/.exec(entry);
    if (!parts) throw new Error(`Expected "facts: names", but found: ${entry}`);
    const [, before, parameters, after, names] = parts;
    for (const name of expandNames(names)) {
      const facts = byName.get(name) ?? { words: [], parameters: [] };
      byName.set(name, facts);
      facts.words.push(...wordsOf(`${before} ${after}`));
      parameters?.split(',').forEach((text, position) => {
        (facts.parameters[position] ??= []).push(...wordsOf(text));
      });
    }
  }
  return byName;
}
