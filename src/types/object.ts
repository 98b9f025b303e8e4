/** `PyObject`, the wrapper that every other one extends. */
import { PyObject_GetOptionalAttr } from '../capi/backports/index.ts';
import * as C from '../capi/index.ts';
import type { Integer, Output, PyObjectPointer } from '../capi/pointers.ts';
import { ensurePython } from '../runtime/gil.ts';
import { hooks } from '../state/hooks.ts';
import type { AsyncCallOptions } from './calls/async-options.ts';
import { type AnyKeywords, checkArguments } from './calls/calling.ts';
import { runWith } from './calls/context-manager.ts';
import { iterate, newIterator, type PyIteration } from './calls/iteration.ts';
import {
  checkedSize,
  checkFunction,
  checkString,
  getAttribute,
  lend,
  newAttributeName,
  takeString,
  takeTruth,
} from './calls/operations.ts';
import type { WrapperClass } from './classes/registry.ts';
import { nameOfTypeOf } from './classes/type-fields.ts';
import { newTypeOf } from './classes/type-objects.ts';
import type { PyType } from './concrete/type.ts';
import { borrow, check, own, ownOptional, required, throwIfError } from './errors/results.ts';
import { inspectWrapper, prepareForComparing } from './inspect.ts';
import { checkUsable, Reference } from './ownership/reference.ts';
import { safePoint } from './ownership/safe-point.ts';
import { type PyValue, takeText, withNew, withValue } from './values/values.ts';

export { getAttribute };

/** One of Python's comparison operators. */
export type Comparison = '<' | '<=' | '==' | '!=' | '>' | '>=';

/** In the order of `Py_LT` to `Py_GE`. */
const COMPARISONS: readonly Comparison[] = ['<', '<=', '==', '!=', '>', '>='];

/** What `with` gives: its body's result, or `undefined` if the manager suppressed an error. */
export type WithResult<Result> =
  Result extends Promise<infer Value> ? Promise<Value | undefined> : Result | undefined;

/** Keyword arguments, by name. */
export type Keywords = Readonly<Record<string, PyValue>>;

const NO_ARGUMENTS: readonly PyValue[] = [];

function newComparison(left: PyObject, operator: Comparison, right: PyValue): PyObjectPointer {
  const code = COMPARISONS.indexOf(operator);
  if (code < 0) throw new TypeError(`A comparison is one of ${COMPARISONS.join(' ')}.`);
  const pointer = lend(left);
  return withValue(right, (other) => required(C.PyObject_RichCompare(pointer, other, code)));
}

/** Runs `use` with the pointers of a wrapper and of any value that converts, which `name` names. */
function withConverted<Result>(
  wrapper: PyObject,
  name: string,
  value: unknown,
  use: (pointer: PyObjectPointer, converted: PyObjectPointer) => Result,
): Result {
  checkUsable(wrapper);
  // The wrapper's pointer is read last, since converting may run a getter that disposes of it.
  return withNew(hooks.toPython(value, name), (converted) => use(wrapper.pointer, converted));
}

function checkPointer(pointer: unknown): void {
  if (pointer === null || (typeof pointer === 'bigint' && pointer > 0n)) return ensurePython();
  throw new TypeError('Expected a raw PyObject pointer: a bigint, or null for NULL.');
}

/** The wrapper as `expected`, or released and refused. */
function narrowed<Wrapper>(wrapper: PyObject, expected: WrapperClass<Wrapper> | void): Wrapper {
  if (expected === undefined || (expected as unknown) === PyObject) return wrapper as Wrapper;
  try {
    return wrapper.cast(expected);
  } catch (error) {
    wrapper.dispose();
    throw error;
  }
}

/**
 * The owner of one reference to a Python object, with the operations that every object has.
 *
 * @example
 * ```ts
 * import { Python } from 'cpython-ffi';
 *
 * using counts = Python.evaluate('{"tea": 2}');
 * using tea = counts.callMethod('get', ['tea']);
 * tea.equals(2); // true
 * ```
 */
export class PyObject extends Reference {
  /** Takes over a new reference. NULL throws the pending error. */
  static fromNew<Wrapper = PyObject>(
    this: WrapperClass<Wrapper> | void,
    pointer: PyObjectPointer | null,
  ): Wrapper {
    checkPointer(pointer);
    return narrowed(own(pointer), this);
  }

  /** Takes a reference of its own to a borrowed object. NULL throws the pending error. */
  static fromBorrowed<Wrapper = PyObject>(
    this: WrapperClass<Wrapper> | void,
    pointer: PyObjectPointer | null,
  ): Wrapper {
    checkPointer(pointer);
    return narrowed(borrow(pointer), this);
  }

  /** The Python type that this class stands for: `PyList.getType()` is `list`. */
  static getType(): PyType {
    safePoint();
    return own(newTypeOf(this));
  }

  /** The object's reference count, this wrapper's reference included. */
  get refcount(): number {
    const { pointer } = this;
    safePoint();
    return this.held === pointer ? Number(C.Py_REFCNT(pointer)) : this.refcount;
  }

  /** `type(self).__name__`. */
  get typeName(): string {
    const { pointer } = this;
    ensurePython();
    return nameOfTypeOf(pointer);
  }

  /** `self is None`. */
  get isNone(): boolean {
    return this.pointer === C.Py_None;
  }

  /** `callable(self)`. */
  get isCallable(): boolean {
    return C.PyCallable_Check(this.pointer) === 1;
  }

  /** `type(self)`. */
  getType(): PyType {
    return own(C.PyObject_Type(lend(this)));
  }

  /** `self is other`. */
  is(other: PyValue): boolean {
    const { pointer } = this;
    return withValue(other, (object) => object === pointer);
  }

  /** `isinstance(self, type)`, where `type` is a class or a tuple of classes. */
  isInstance(type: PyObject): boolean {
    const { pointer } = this;
    return withValue(type, (types) => check(C.PyObject_IsInstance(pointer, types))) === 1;
  }

  /** `issubclass(self, type)`, where `type` is a class or a tuple of classes. */
  isSubclass(type: PyObject): boolean {
    const { pointer } = this;
    return withValue(type, (types) => check(C.PyObject_IsSubclass(pointer, types))) === 1;
  }

  /** A second owner of the same object. */
  clone(): this {
    return borrow(lend(this));
  }

  /** This same wrapper, typed as `wrapper`. Throws a `TypeError` if the object is not of that type. */
  cast<Wrapper>(wrapper: { [Symbol.hasInstance](value: unknown): value is Wrapper }): Wrapper;
  /** The same, with element types of the caller's choice: `cast<PyList<PyUnicode>>(PyList)`. */
  cast<Wrapper>(wrapper: WrapperClass<Wrapper>): Wrapper;
  cast<Wrapper>(wrapper: object): Wrapper {
    const { typeName } = this;
    checkFunction(wrapper, "cast()'s argument");
    if (this instanceof (wrapper as never as typeof Object)) return this as never;
    throw new TypeError(`Cannot cast a Python ${typeName} to ${(wrapper as WrapperClass).name}.`);
  }

  /** `self.name`. */
  getAttr(name: PyValue): PyObject {
    return own(getAttribute(lend(this), name));
  }

  /** `getattr(self, name, None)`, with `null` for a missing attribute. Other errors are thrown. */
  getOptionalAttr(name: PyValue): PyObject | null {
    const pointer = lend(this);
    const found: Output<PyObjectPointer> = [null];
    withNew(newAttributeName(name), (key) => check(PyObject_GetOptionalAttr(pointer, key, found)));
    return ownOptional(found[0]);
  }

  /** `hasattr(self, name)`. Errors other than `AttributeError` are thrown. */
  hasAttr(name: PyValue): boolean {
    const found = this.getOptionalAttr(name);
    found?.dispose();
    return found !== null;
  }

  /** `self.name = value`. */
  setAttr(name: PyValue, value: unknown): void {
    withConverted(this, 'value', value, (pointer, item) =>
      withValue(name, (key) => check(C.PyObject_SetAttr(pointer, key, item))),
    );
  }

  /** `del self.name`. */
  delAttr(name: PyValue): void {
    const { pointer } = this;
    withValue(name, (key) => check(C.PyObject_SetAttr(pointer, key, null)));
  }

  /** `self(*args, **kwargs)`. The arguments are converted as Simple converts them. */
  call(args: readonly unknown[] = NO_ARGUMENTS, kwargs?: AnyKeywords): PyObject {
    checkArguments(args, kwargs);
    checkUsable(this);
    safePoint();
    return own(hooks.callConverting(this, args, kwargs));
  }

  /** `self.name(*args, **kwargs)`. */
  callMethod(
    name: string,
    args: readonly unknown[] = NO_ARGUMENTS,
    kwargs?: AnyKeywords,
  ): PyObject {
    checkArguments(args, kwargs);
    const method = getAttribute(lend(this), name);
    return own(withNew(method, () => hooks.callConverting(method, args, kwargs)));
  }

  /** `self(*args, **kwargs)` on a Python thread, while the event loop goes on. */
  async callAsync(
    args: readonly unknown[] = NO_ARGUMENTS,
    kwargs?: AnyKeywords,
    options?: AsyncCallOptions,
  ): Promise<PyObject> {
    checkArguments(args, kwargs);
    return hooks.asyncCalls.call(this, args, kwargs, options);
  }

  /** `dir(self)`. */
  dir(): string[] {
    const names = withNew(C.PyObject_Dir(this.pointer), (list) => iterate(list, takeString));
    return [...names];
  }

  /** `self[key]`. */
  getItem(key: unknown): PyObject {
    lend(this);
    return withConverted(this, 'key', key, (pointer, index) =>
      own(C.PyObject_GetItem(pointer, index)),
    );
  }

  /** `self[key] = value`. */
  setItem(key: unknown, value: unknown): void {
    withConverted(this, 'key', key, (_, index) =>
      withConverted(this, 'value', value, (pointer, item) =>
        check(C.PyObject_SetItem(pointer, index, item)),
      ),
    );
  }

  /** `del self[key]`. */
  delItem(key: unknown): void {
    withConverted(this, 'key', key, (pointer, index) => check(C.PyObject_DelItem(pointer, index)));
  }

  /** `item in self`. */
  contains(item: unknown): boolean {
    return (
      withConverted(this, 'item', item, (pointer, sought) =>
        check(C.PySequence_Contains(pointer, sought)),
      ) === 1
    );
  }

  /** `len(self)`. */
  len(): number {
    return checkedSize(C.PyObject_Size(this.pointer));
  }

  /** `iter(self)`. `PyIter.next` advances it. */
  iter(): PyObject {
    return own(newIterator(lend(this)));
  }

  /** `for item in self`. Each item is an owner; the Python iterator is released when the loop ends. */
  [Symbol.iterator](): PyIteration<PyObject> {
    return iterate(lend(this), own);
  }

  /** `async for item in self`. */
  [Symbol.asyncIterator](): AsyncIterableIterator<PyObject> {
    return hooks.asyncCalls.iterate(this);
  }

  /**
   * `with self as value: body(value)`. `value` is released afterwards, unless it is the result. If
   * `body` returns a promise, the block ends when that settles.
   */
  with<Result>(body: (value: PyObject) => Result): WithResult<Result> {
    return runWith(this, body) as WithResult<Result>;
  }

  /** `bool(self == other)`. */
  equals(other: PyValue): boolean {
    return this.satisfies('==', other);
  }

  /** `bool(self < other)`, or the same for another operator. */
  satisfies(operator: Comparison, other: PyValue): boolean {
    return takeTruth(newComparison(this, operator, other));
  }

  /** `self < other`, or the same for another operator, whatever object that gives. */
  richCompare(operator: Comparison, other: PyValue): PyObject {
    return own(newComparison(this, operator, other));
  }

  /** `hash(self)`: a number if safe, else a bigint. */
  hash(): Integer {
    const hash = C.PyObject_Hash(this.pointer);
    if (hash === -1) throwIfError();
    return hash;
  }

  /** `bool(self)`. */
  toBoolean(): boolean {
    return check(C.PyObject_IsTrue(this.pointer)) === 1;
  }

  /** `repr(self)`. */
  repr(): string {
    return takeText(C.PyObject_Repr(this.pointer));
  }

  /** `ascii(self)`. */
  ascii(): string {
    return takeText(C.PyObject_ASCII(this.pointer));
  }

  /** `format(self, spec)`. */
  formatAs(spec: string): string {
    const { pointer } = this;
    checkString(spec, 'A format specification');
    return withValue(spec, (text) => takeText(C.PyObject_Format(pointer, text)));
  }

  /** `str(self)`. */
  override toString(): string {
    return takeText(C.PyObject_Str(this.pointer));
  }

  /** Throws a `TypeError` that names the Python type. Dates and times give their ISO text instead. */
  toJSON(key?: string): string | null {
    // `JSON.stringify` always gives a key. A test runner that prints a wrapper gives none.
    if (key === undefined && 'python' in this) return String(this.python);
    const place = key ? `, at the key ${JSON.stringify(key)}` : '';
    throw new TypeError(
      `A Python ${this.typeName} has no JSON form${place}. Convert it first, with a shape from Simple.as or with String().`,
    );
  }

  /** @internal Vitest and Jest ask for this before they compare two objects. */
  get asymmetricMatch(): undefined {
    return prepareForComparing(this);
  }

  /** @internal Node's `assert` and Chai ask for this before they do. */
  get [Symbol.toStringTag](): undefined {
    return prepareForComparing(this);
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](
    _depth: number,
    options?: { maxStringLength?: number | null },
  ): string {
    return inspectWrapper(this, options?.maxStringLength ?? Infinity);
  }
}
