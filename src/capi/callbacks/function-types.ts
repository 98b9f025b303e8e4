/** What koffi and the callback entry need to know about a type of function pointer. */
import type { TypeObject } from 'koffi';
import { koffi } from '../../loader/koffi.ts';
import { library } from '../../loader/library.ts';
import type { KoffiType } from '../binder.ts';
import type { CallbackSignature } from '../c-types.ts';
import { callbackSignature, resolveTypedef } from '../declarations.ts';
import { checkedText } from '../structs/memory.ts';
import {
  checkedInteger,
  checkedNumber,
  checkedPointer,
  isObjectType,
  scalarOf,
} from '../structs/scalars.ts';

/** The converter of `O&` in `PyArg_ParseTuple`, which has no typedef. It fails by returning 0. */
export const ARGUMENT_CONVERTER = 'int (*)(PyObject *, void *)';

export interface FunctionType {
  readonly name: string;
  readonly signature: CallbackSignature;
  readonly prototype: TypeObject;
  /** It deals in Python objects, so whoever calls it holds the GIL. */
  readonly needsGil: boolean;
  /** False where making an exception is unsafe: in the collector, an allocator, a signal handler. */
  readonly mayUsePython: boolean;
  /** What it returns to say that it failed. Undefined when it returns nothing. */
  readonly failure: number | null | undefined;
  /** Which parameters are Python objects, and whether the result is one. */
  readonly objectParameters: readonly number[];
  readonly returnsObject: boolean;
  /** Each throws for a value that is not of the C type, and otherwise returns it. */
  readonly checkArguments: readonly ((value: unknown) => unknown)[];
  readonly checkResult: (value: unknown) => unknown;
}

const NO_PYTHON =
  /^(traverseproc|visitproc|PyRefTracer|PyOS_sighandler_t)$|^void \*?\(\*\)\(void \*,/;
export const STRING = /^(const )?char \*$/;
const ARRAY = /\*(const )?\*$/;
const types = new Map<string, FunctionType>();

function parameterType(type: string): KoffiType {
  if (STRING.test(type)) return 'const char *';
  if (ARRAY.test(type)) return type.includes('*const') ? 'void **' : koffi().inout('void **');
  return type === 'void' ? 'void' : scalarOf(type)!.type;
}

function checker(type: string, place: string): (value: unknown) => unknown {
  if (type === 'void') return () => undefined;
  const scalar = scalarOf(type);
  if (scalar === undefined) throw new TypeError(`${place} has the unsupported type ${type}.`);
  if (scalar.kind === 'integer') return (value) => checkedInteger(value, scalar, place);
  if (scalar.kind === 'float') return (value) => checkedNumber(value, place);
  return (value) => checkedPointer(value, place);
}

function argumentChecker(type: string, place: string): (value: unknown) => unknown {
  const check = checker(type, place);
  if (STRING.test(type)) {
    return (value) => (typeof value === 'string' ? checkedText(value, place) : check(value));
  }
  return ARRAY.test(type) ? (value) => (Array.isArray(value) ? value : check(value)) : check;
}

function failureOf(name: string, result: string): FunctionType['failure'] {
  if (result === 'void') return undefined;
  if (scalarOf(result)!.kind !== 'integer' && scalarOf(result)!.kind !== 'float') return null;
  // 0 also ends a visit of the collector's objects, and is all that a traversal may safely say.
  return [ARGUMENT_CONVERTER, 'gcvisitobjects_t', 'traverseproc'].includes(name) ? 0 : -1;
}

function describe(name: string): FunctionType {
  const signature = callbackSignature(resolveTypedef(name), library().minor);
  if (signature === undefined) {
    throw new TypeError(
      `${name} is not a type of function pointer in Python ${library().version}.`,
    );
  }
  const { result, parameters } = signature;
  const checkResult = checker(result, `The result of a ${name}`);
  const checkArguments = parameters.map((type, index) =>
    argumentChecker(type, `Argument ${index + 1} of a ${name}`),
  );
  const resultType = result === 'void' ? 'void' : scalarOf(result)!.type;
  const prototype = koffi().proto(resultType, parameters.map(parameterType));
  return {
    name,
    signature,
    prototype,
    needsGil: name === 'freefunc' || [result, ...parameters].some((type) => /Object \*/.test(type)),
    mayUsePython: !NO_PYTHON.test(name),
    failure: failureOf(name, result),
    objectParameters: parameters.flatMap((type, index) => (isObjectType(type) ? [index] : [])),
    returnsObject: isObjectType(result),
    checkArguments,
    checkResult,
  };
}

/** Looks a type up by its typedef, or by its C spelling: `int (*)(void *)`. */
export function functionType(name: string): FunctionType {
  let type = types.get(name);
  if (type === undefined) types.set(name, (type = describe(name)));
  return type;
}
