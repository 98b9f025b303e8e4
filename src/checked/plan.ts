/**
 * How one function is called with wrappers. The generator writes types and documentation from a
 * plan, and the call follows the same one.
 *
 * A plan is a row of the table together with notes of the form `words; words, words`: first about
 * the function, then about each parameter. The words about a function:
 *
 * - `informative`: its status says more than its outputs do, and so is returned with them
 * - `zero-is-null`: a result of 0 means that there are no outputs
 * - `needs-error`: it works on the pending error, and C assumes that there is one
 * - `build`, `percent`, `objects`, `parse`, `unpack`: what its further arguments are
 *
 * The words about a parameter:
 *
 * - kinds (see kinds.ts) or ranges such as `0..5`, with `|` between alternatives
 * - `index`: it counts into the first argument
 * - `value`: `null` is `None`, and only leaving the argument out gives NULL
 * - `required`: NULL is not offered, although C accepts it
 * - `lent`: C looks at its reference count, so the call holds no reference of its own
 * - `flag`: a boolean serves; `octets`: bytes serve
 * - the roles `unused`, `data`, `filled`, `names` and `address`
 */
import { characterOf, scalarCheck } from '../capi/passing.ts';
import type { FunctionInfo, ParameterInfo } from '../capi/table-types.ts';

export type Role =
  | 'object'
  | 'integer'
  | 'double'
  | 'complex'
  | 'text'
  /** An array of objects. */
  | 'vector'
  /** An array of strings. */
  | 'names'
  /** Bytes or characters that C reads. */
  | 'data'
  /** Bytes that C writes. */
  | 'filled'
  /** How much of the `data` or `filled` before it to use. */
  | 'size'
  /** A pointer that C does not follow. */
  | 'address'
  /** An optional struct: the argument stays, and must be NULL. */
  | 'null'
  /** No argument: C gets NULL. */
  | 'unused'
  /** No argument: its value is returned. */
  | 'output';

export type Range = readonly [least: number, most: number];

export interface Step {
  readonly parameter: ParameterInfo;
  /** Undefined when no JavaScript value could be verified. */
  readonly role: Role | undefined;
  readonly words: ReadonlySet<string>;
  /** The object must be of one of these, if there are any. */
  readonly kinds: readonly string[];
  /** The integer must be in one of these, if there are any. */
  readonly ranges: readonly Range[];
  /** The argument may be left out. */
  readonly optional: boolean;
}

export interface Plan {
  readonly info: FunctionInfo;
  readonly words: ReadonlySet<string>;
  /** One per parameter, a `va_list` aside. */
  readonly steps: readonly Step[];
  readonly rest: (typeof RESTS)[number] | undefined;
  /** C's own result is returned, ahead of any outputs. */
  readonly returnsResult: boolean;
}

const RESTS = ['build', 'percent', 'objects', 'parse', 'unpack'] as const;
const STATED_ROLES = ['unused', 'data', 'filled', 'names', 'address'] as const;
const MODIFIERS = ['index', 'value', 'required', 'lent', 'flag', 'octets', ...STATED_ROLES];

const KIND_OF_STRUCT: Readonly<Record<string, string>> = {
  PyTypeObject: 'type',
  PyCodeObject: 'code',
  PyFrameObject: 'frame',
  PyGenObject: 'generator',
  PyLongObject: 'int',
  PyFunctionObject: 'function',
};

function roleOf({ type, object, output, chars }: ParameterInfo): Role | undefined {
  if (output === 'out') return 'output';
  if (object) return 'object';
  if (type === 'PyObject *const *') return 'vector';
  if (type === 'Py_complex') return 'complex';
  if (type === 'PyCompilerFlags *') return 'null';
  if (characterOf(type)) {
    if (chars === 'binary') return 'data';
    return (chars ?? 'text') === 'text' && type.startsWith('const') ? 'text' : undefined;
  }
  const scalar = scalarCheck(output ? type.replace(/ \*$/, '') : type);
  return scalar && (scalar === 'double' ? 'double' : 'integer');
}

function stepOf(parameter: ParameterInfo, said: readonly string[], before?: Step): Step {
  const words = new Set(said);
  const isSize = before?.role === 'data' || before?.role === 'filled';
  const role = isSize
    ? 'size'
    : (STATED_ROLES.find((each) => words.has(each)) ?? roleOf(parameter));
  const limits = said
    .filter((word) => !MODIFIERS.includes(word))
    .flatMap((word) => word.split('|'));
  const kinds = limits.filter((limit) => !limit.includes('..'));
  const implied = KIND_OF_STRUCT[parameter.type.replace(/^const | \*$/g, '')];
  const ranges = limits
    .filter((limit) => limit.includes('..'))
    .map((limit): Range => {
      const [least, most] = limit.split('..');
      return [Number(least), most ? Number(most) : Infinity];
    });
  const mayBeNull = parameter.nullable === true;
  return {
    parameter,
    role,
    words,
    kinds: kinds.length === 0 && implied && role === 'object' ? [implied] : kinds,
    ranges,
    optional:
      isSize || (mayBeNull && !words.has('required') && role !== 'data' && role !== 'filled'),
  };
}

export function planOf(info: FunctionInfo, notes: string): Plan {
  const wordsIn = (text = ''): string[] => text.match(/\S+/g) ?? [];
  const [own, ofParameters = ''] = notes.split(';');
  const words = new Set(wordsIn(own));
  const steps: Step[] = [];
  for (const parameter of info.parameters) {
    if (parameter.type === 'va_list') break;
    steps.push(stepOf(parameter, wordsIn(ofParameters.split(',')[steps.length]), steps.at(-1)));
  }
  const hasOutputs = steps.some(isReturned);
  const isStatus = ['negative', 'zero'].includes(info.error) || words.has('zero-is-null');
  return {
    info,
    words,
    steps,
    rest: RESTS.find((each) => words.has(each)),
    returnsResult: info.result !== 'void' && (!hasOutputs || !isStatus || words.has('informative')),
  };
}

export function takesArgument({ role }: Step): boolean {
  return role !== 'output' && role !== 'unused';
}

export function isReturned({ role, parameter }: Step): boolean {
  return parameter.output !== undefined && role !== 'unused';
}

/** `from 0 to 5`, `at least 1`, `256 or 512`. */
export function describeRanges(ranges: readonly Range[]): string {
  const describe = ([least, most]: Range): string => {
    if (least === most) return String(least);
    return most === Infinity ? `at least ${least}` : `from ${least} to ${most}`;
  };
  return ranges.map(describe).join(' or ');
}
