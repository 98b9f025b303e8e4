/**
 * How each parameter and result crosses between JavaScript and C. The generator chooses checks and
 * TypeScript types by it, and the binder chooses koffi types by it.
 */
import { pointeeOf, pointsToConst } from './c-types.ts';
import { callbackSignature, resolveTypedef } from './declarations.ts';
import type { FunctionInfo, ParameterInfo } from './table-types.ts';

/** The checks for numbers. Those named after a C type follow the host's width for it. */
const SCALARS = {
  char: 'char',
  'signed char': 'int8',
  int8_t: 'int8',
  'unsigned char': 'uint8',
  uint8_t: 'uint8',
  short: 'int16',
  int16_t: 'int16',
  'unsigned short': 'uint16',
  uint16_t: 'uint16',
  int: 'int32',
  int32_t: 'int32',
  'unsigned int': 'uint32',
  uint32_t: 'uint32',
  wchar_t: 'wchar',
  long: 'long',
  'unsigned long': 'unsignedLong',
  ssize_t: 'size',
  intptr_t: 'int64',
  'long long': 'int64',
  int64_t: 'int64',
  size_t: 'uint64',
  uintptr_t: 'uint64',
  'unsigned long long': 'uint64',
  uint64_t: 'uint64',
  float: 'double',
  double: 'double',
} as const;

export type ScalarCheck = (typeof SCALARS)[keyof typeof SCALARS];

/** The name of a function in arguments.ts that checks one value. */
export type ValueCheck =
  | ScalarCheck
  | 'pointer'
  | 'memory'
  | 'text'
  | 'wideText'
  | 'sizedText'
  | 'kept'
  | 'wideKept'
  | 'complex'
  | 'status';

export interface Passing {
  readonly check: ValueCheck;
  /** Present when JavaScript passes an array of such values. */
  readonly array?: 'out' | 'inout' | 'elements' | 'strings';
  /** The C type of the value, or of an array's element. */
  readonly type: string;
}

export function scalarCheck(type: string): ScalarCheck | undefined {
  const resolved = resolveTypedef(type);
  return Object.hasOwn(SCALARS, resolved) ? SCALARS[resolved as keyof typeof SCALARS] : undefined;
}

/** `char` or `wchar_t`, when the type is a pointer to one. */
export function characterOf(type: string): 'char' | 'wchar_t' | undefined {
  const pointee = resolveTypedef(pointeeOf(type) ?? '');
  return pointee === 'char' || pointee === 'wchar_t' ? pointee : undefined;
}

/** These take Unicode text with its length, so a string is exact even when it holds NUL. */
const TAKES_SIZED_TEXT = /^PyUnicode(Writer)?_(FromStringAndSize|\w*UTF8\w*|WriteASCII)$/;

function charactersCheck(name: string, { type, chars }: ParameterInfo): ValueCheck {
  const wide = characterOf(type) === 'wchar_t';
  const use = chars ?? (pointsToConst(type) ? 'text' : 'memory');
  if (use === 'text') return wide ? 'wideText' : 'text';
  if (use === 'kept') return wide ? 'wideKept' : 'kept';
  return use === 'binary' && (wide || TAKES_SIZED_TEXT.test(name)) ? 'sizedText' : 'memory';
}

function valueCheck(name: string, parameter: ParameterInfo): ValueCheck {
  const { type, object } = parameter;
  if (type === 'Py_complex') return 'complex';
  if (type === 'PyStatus') return 'status';
  if (characterOf(type)) return charactersCheck(name, parameter);
  if (object || callbackSignature(type)) return 'pointer';
  if (pointeeOf(type)) return 'memory';
  const scalar = scalarCheck(type);
  if (scalar) return scalar;
  if (type === 'va_list' || pointeeOf(resolveTypedef(type))) return 'pointer';
  throw new Error(`${name}: there is no rule for passing a ${type}.`);
}

export function passingOf(name: string, parameter: ParameterInfo): Passing {
  const { type, output } = parameter;
  // The converters for `O&` declare their output as `void *`.
  if (type === 'void *' && output) return { check: 'pointer', array: output, type: 'PyObject *' };
  const pointee = characterOf(type) ? undefined : pointeeOf(type);
  if (pointee === undefined || !(scalarCheck(pointee) || pointeeOf(pointee))) {
    return { check: valueCheck(name, parameter), type };
  }
  if (!characterOf(pointee)) {
    return { check: scalarCheck(pointee) ?? 'pointer', array: output ?? 'elements', type: pointee };
  }
  if (output) {
    const use = parameter.chars ?? (type.startsWith('const ') ? 'text' : 'memory');
    const check =
      use === 'text' ? charactersCheck(name, { name, type: pointee, chars: use }) : null;
    return { check: check ?? 'pointer', array: output, type: pointee };
  }
  // An array of strings, such as argv, is only read, whatever its qualifiers say.
  const chars = parameter.chars === 'kept' ? 'kept' : 'text';
  const check = charactersCheck(name, { name, type: pointee, chars });
  return { check, array: 'strings', type: pointee };
}

/** Whether a result becomes a JavaScript string. */
export function returnsText({ result, resultChars }: FunctionInfo): boolean {
  if (!characterOf(result)) return false;
  return (resultChars ?? (pointsToConst(result) ? 'text' : 'memory')) === 'text';
}

/** Their `void *` or `char *` is always followed. Any other may be NULL when its length is 0. */
const FOLLOWS_MEMORY =
  /^(PyObject_GC_(Del|(Un)?Track)|PyFloat_(Unp|P)ack\d|PyMember_[GS]etOne|PyUnicode_(READ|WRITE))$/;

/** Whether C would follow NULL for this struct, function or handle, so that the call refuses it. */
export function refusesNull(name: string, parameter: ParameterInfo): boolean {
  const { type, object, nullable } = parameter;
  const { check, array } = passingOf(name, parameter);
  if (object || nullable || array || type === 'va_list') return false;
  const isBytes = characterOf(type) !== undefined || pointeeOf(type) === 'void';
  return (check === 'pointer' || check === 'memory') && (!isBytes || FOLLOWS_MEMORY.test(name));
}
