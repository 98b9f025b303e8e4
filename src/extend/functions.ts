/** JavaScript functions as the functions and methods of modules and types. */
import type { PyObjectPointer } from '../capi/pointers.ts';
import { convertArguments } from '../convert/callback-parameters.ts';
import { FromPython } from '../convert/from-python.ts';
import type { LentArguments } from '../convert/lent-arguments.ts';
import { outsideOperation } from '../runtime/operation.ts';
import type { Answer, Body as RawBody } from '../threads/callbacks/port.ts';
import { newCallable } from '../threads/callbacks/raw-callable.ts';
import { markedIfAsync, signatureOf } from '../threads/callbacks/signatures.ts';
import { isPlainObject } from '../types/calls/calling.ts';
import { checkFunction, checkString } from '../types/calls/operations.ts';
import { borrow, own } from '../types/errors/results.ts';
import { PyObject } from '../types/object.ts';
import { KEPT } from '../types/ownership/reference.ts';
import { build, checkKeys, docOf } from './builders.ts';
import { isUnfinished, returnerFor } from './results.ts';
import { findState } from './states.ts';

/** Any function whose first parameters are `Leading`. */
export type Body<Leading extends unknown[]> = (...args: [...Leading, ...never[]]) => unknown;

/** A function, with what Python should know about it. */
export interface FunctionDetails<Leading extends unknown[] = []> {
  readonly body: Body<Leading>;
  readonly doc?: string;
  /**
   * Its parameters in Python's notation, without `self`: `'text, /, width=80, *, strict=False'`.
   * `body` then gets one argument for each, in that order. Defaults must be literals.
   */
  readonly signature?: string;
  /** With `'wrappers'`, each argument is a wrapper that lasts for the call, unless you `keep()` it. */
  readonly arguments?: 'values' | 'wrappers';
}

/** A function alone, or with details. */
export type FunctionDefinition<Leading extends unknown[] = []> =
  Body<Leading> | FunctionDetails<Leading>;

export function detailsOf(name: string, definition: unknown): FunctionDetails {
  const details = (
    typeof definition === 'function' ? { body: definition } : definition
  ) as FunctionDetails;
  checkKeys(`The definition of ${name}`, details, ['body', 'doc', 'signature', 'arguments']);
  checkFunction(details.body, `The body of ${name}`);
  if (details.signature !== undefined) checkString(details.signature, `The signature of ${name}`);
  if (![undefined, 'values', 'wrappers'].includes(details.arguments)) {
    throw new TypeError(`The arguments of ${name} must be 'values' or 'wrappers'.`);
  }
  return details;
}

/** Runs `use` with a call's arguments as `details` asks for them. */
export function withArguments<Result>(
  details: FunctionDetails,
  args: LentArguments,
  kwargs: PyObjectPointer | null,
  use: (values: never[]) => Result,
): Result {
  if (details.arguments !== 'wrappers') {
    return use(convertArguments(args, kwargs, findState) as never[]);
  }
  const conversion = new FromPython('args');
  const wrappers: PyObject[] = [];
  const lend = (object: PyObjectPointer): PyObject => wrappers[wrappers.push(borrow(object)) - 1];
  try {
    const values: unknown[] = Array.from({ length: args.length }, (_, index) =>
      lend(args.at(index)),
    );
    if (kwargs !== null) {
      values.push(
        conversion.run(kwargs, () =>
          conversion.fillRecord({}, conversion.entries(kwargs), () => lend),
        ),
      );
    }
    return use(values as never[]);
  } finally {
    for (const wrapper of wrappers) if (!(wrapper.marks & KEPT)) wrapper.dispose();
  }
}

/** Gives what calls the function. `first` is the value to pass for the first argument, if it is special. */
export function callerOf(qualifiedName: string, details: FunctionDetails) {
  const convertResult = returnerFor(qualifiedName);
  return (args: LentArguments, kwargs: PyObjectPointer | null, first?: object): Answer =>
    withArguments(details, first === undefined ? args : args.after(1), kwargs, (rest) => {
      const values = first === undefined ? rest : [first, ...rest];
      const result = outsideOperation(details.body, values);
      // The function is still using its wrappers, so they are left to the garbage collector.
      if (isUnfinished(result)) keepAll(values);
      return convertResult(result, args);
    });
}

function keepAll(values: readonly unknown[]): void {
  for (const value of values) {
    if (value instanceof PyObject) value.keep();
    else if (isPlainObject(value)) {
      for (const each of Object.values(value)) if (each instanceof PyObject) each.keep();
    }
  }
}

/** The Python function for `body`. `first` names the parameter that goes before the signature's. */
export function makeFunction(
  qualifiedName: string,
  details: FunctionDetails,
  body: RawBody,
  first?: 'self' | 'cls',
  onRelease?: () => void,
): PyObject {
  const doc = docOf(qualifiedName, details.doc);
  const { signature } = details;
  const full =
    signature === undefined || first === undefined ? signature : `${first}, ${signature}`;
  // A constructor's body has no parameter for the instance, and Python cannot await it.
  const model = qualifiedName.endsWith('.__init__') ? () => {} : details.body;
  const options = { name: qualifiedName, signature: signatureOf(model), onRelease };
  const made = build('finish', own(newCallable(body, options)), qualifiedName, doc, full);
  return own(markedIfAsync(made.intoRaw(), model));
}

/** A function that has no `self`. */
export function plainFunction(qualifiedName: string, definition: unknown): PyObject {
  const details = detailsOf(qualifiedName, definition);
  return makeFunction(qualifiedName, details, callerOf(qualifiedName, details));
}
