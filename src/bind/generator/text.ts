/** Writing TypeScript. Whatever comes from Python goes through here, and so stays text. */
import type { Plain } from './model.ts';

const WIDTH = 100;

/** Characters that end a line, hide text or cannot be saved as UTF-8. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufeff]/gu;

export function visible(text: string): string {
  return text.replace(UNSAFE, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function literal(value: Plain): string {
  if (typeof value !== 'string') return String(value);
  return `'${visible(value.replace(/['\\]/g, '\\$&').replaceAll('\n', '\\n'))}'`;
}

export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name);
}

/** A property's name, in an object, an interface or a class. */
export function key(name: string): string {
  if (name === '__proto__') return "['__proto__']";
  return isIdentifier(name) ? name : literal(name);
}

export function indent(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}

/** A list between brackets: on one line if that leaves room for `taken` more characters. */
export function bracket(
  open: string,
  items: string[],
  close: string,
  taken = 20,
  mark = ',',
): string {
  const gap = open.endsWith('{') && items.length > 0 ? ' ' : '';
  const line = `${open}${gap}${items.join(`${mark} `)}${gap}${close}`;
  if (items.length === 0 || (line.length + taken <= WIDTH && !line.includes('\n'))) return line;
  // Nothing may follow a rest parameter, not even a comma.
  const lines = items.map((item) => indent(item.startsWith('...') ? item : item + mark));
  return [open, ...lines, close].join('\n');
}

export function block(head: string, members: string[], gap = '\n'): string {
  return members.length === 0 ? `${head} {}` : `${head} {\n${indent(members.join(gap))}\n}`;
}

/** A documentation comment and the line break after it, or nothing. Only `tags` can hold a tag. */
export function comment(doc: string, tags: string[] = []): string {
  const prose = doc.trim() === '' ? [] : doc.replace(/(?<!\w)@/g, '\\@').split(/\r?\n/);
  const lines = [...prose, ...(prose.length > 0 && tags.length > 0 ? [''] : []), ...tags].map(
    (line) => visible(line.trimEnd()).replaceAll('*/', '*\\/'),
  );
  if (lines.length <= 1) return lines.map((line) => `/** ${line} */\n`).join('');
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`;
}

/** Words of the language, and the global names that the output or a compiler's helpers use. */
const RESERVED = `
  abstract any arguments as await bigint boolean break case catch class const continue debugger default delete
  do else enum eval export extends false finally for function if implements import in infer instanceof
  interface intrinsic keyof let never new null number object package private protected public readonly return
  static string super switch symbol this throw true try type typeof undefined unique unknown var void while with yield
  AsyncIterable AsyncIterableIterator Buffer Date Iterable IterableIterator Map Object Promise PyDateTime
  PyObject Readonly ReadonlyMap ReadonlySet Record Set Symbol URL Uint8Array __dirname exports globalThis module py require
`;

/** Hands out the identifiers of one scope. */
export class Names {
  readonly #taken: Set<string>;

  /** `wanted` are kept for those who ask for them with `exact`. */
  constructor(
    private readonly wanted: readonly string[] = [],
    reserved: readonly string[] = RESERVED.trim().split(/\s+/),
  ) {
    this.#taken = new Set(reserved);
  }

  /** The name itself if it is free, and otherwise as `fresh`. */
  exact(name: string): string {
    if (this.#taken.has(name) || !isIdentifier(name)) return this.fresh(name);
    this.#taken.add(name);
    return name;
  }

  /** A name like this one that nothing else has or wants. */
  fresh(name: string): string {
    let free = name.replace(/\P{ID_Continue}/gu, '_').replace(/^(?![\p{ID_Start}_])/u, '_');
    while (this.#taken.has(free) || this.wanted.includes(free)) free += '_';
    this.#taken.add(free);
    return free;
  }
}
