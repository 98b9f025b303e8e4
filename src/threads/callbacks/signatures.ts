/** What Python's `inspect` learns of a JavaScript function: its parameters, and whether it is async. */
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { withNew } from '../../types/values/values.ts';
import { callHelper } from '../helper-calls.ts';
import source from './coroutines.py';

const coroutines = helperModule('coroutines', source);

/** Python's keywords that JavaScript allows as names. */
const KEYWORDS = new Set(
  `False None True and as assert async await def del elif except from global is lambda nonlocal not
  or pass raise with yield`.split(/\s+/),
);

/** A comment, a string, a word, an arrow, three dots, or any other character but a space. */
const TOKEN = /\/\*[^]*?\*\/|\/\/.*|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|[\w$\P{ASCII}]+|=>|\.{3}|\S/gu;

interface Parameter {
  /** Its first token: a name, the bracket of a pattern, or the dots of a rest parameter. */
  readonly start: string;
  hasDefault: boolean;
}

function parametersIn(source: string): Parameter[] {
  const parameters: Parameter[] = [];
  let [depth, previous] = [0, ''];
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(source)) !== null;) {
    const [token] = match;
    if (/^\/[*/]/.test(token)) continue;
    if (depth === 0 && token === '=>') return [{ start: previous, hasDefault: false }];
    if (')]}'.includes(token) && --depth === 0 && token === ')') break;
    if (depth === 1 && (previous === ',' || (previous === '(' && parameters.length === 0))) {
      parameters.push({ start: token, hasDefault: false });
    } else if (depth === 1 && token === '=' && parameters.length > 0) {
      parameters[parameters.length - 1].hasDefault = true;
    }
    if ('([{'.includes(token)) depth++;
    // A comma counts only between two parameters.
    previous = token === ',' && depth !== 1 ? '' : token;
  }
  return parameters.filter(({ start }) => start !== '...');
}

/**
 * Such as `(x, a, b=..., /, *args, **kwargs)`. Any function may be given further arguments, and gets
 * keywords as one last object, so its own parameters are positional only.
 */
export function signatureOf(fn: (...args: never[]) => unknown): string {
  // More than this is no real function's.
  const required = Number.isInteger(fn.length) ? Math.min(Math.max(fn.length, 0), 255) : 0;
  const read = parametersIn(Function.prototype.toString.call(fn));
  const firstOptional = read.findIndex(({ hasDefault }) => hasDefault);
  // A bound or native function has no text, and a wrapper may claim another function's length.
  const agrees = (firstOptional < 0 ? read.length : firstOptional) === required;
  const starts = agrees ? read.map(({ start }) => start) : new Array<string>(required).fill('');
  const names = new Set<string>();
  const unique = (wanted: string): string => {
    if (names.has(wanted) || KEYWORDS.has(wanted)) return unique(`${wanted}_`);
    names.add(wanted);
    return wanted;
  };
  const own = starts.map((start, index) => {
    const name = unique(/^[a-z_]\w*$/i.test(start) ? start : `arg${index}`);
    return index < required ? name : `${name}=...`;
  });
  if (own.length > 0) own.push('/');
  return `(${[...own, `*${unique('args')}`, `**${unique('kwargs')}`].join(', ')})`;
}

/** Takes over a new reference to the Python function for `fn`, and gives the one to use in its place. */
export function markedIfAsync(callable: PyObjectPointer, fn: object): PyObjectPointer {
  if (Object.prototype.toString.call(fn) !== '[object AsyncFunction]') return callable;
  return withNew(callable, () => callHelper(coroutines('mark'), callable));
}
