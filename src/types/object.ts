import { PyObject_GetOptionalAttr } from '../capi/backports/index.ts';
import * as C from '../capi/index.ts';
import type { Output, PyObjectPointer } from '../capi/pointers.ts';
import { ensurePython } from '../runtime/gil.ts';
import { callObject, checkArguments } from './calling.ts';
import { registerClass, type WrapperClass } from './classes.ts';
import { nameOfTypeOf } from './layout.ts';
import { newName } from './names.ts';
import { Reference } from './reference.ts';
import { borrow, check, own, ownOptional, required } from './results.ts';
import { safePoint } from './safe-point.ts';
import { newReference, type PyValue, takeText, withNew, withValue, withValues } from './values.ts';

/** Keyword arguments, by name. */
export type Keywords = Readonly<Record<string, PyValue>>;

const NO_ARGUMENTS: readonly PyValue[] = [];

function newAttributeName(name: PyValue): PyObjectPointer {
  return typeof name === 'string' ? newName(name) : newReference(name);
}

/** A new reference to `object.name`, or the error thrown. */
export function getAttribute(object: PyObjectPointer, name: PyValue): PyObjectPointer {
  const key = newAttributeName(name);
  const value = C.PyObject_GetAttr(object, key);
  C.Py_DECREF(key);
  return required(value);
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

/** The owner of one reference to a Python object, with the operations that every object has. */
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

  /** A second owner of the same object. */
  clone(): this {
    return borrow(this.pointer);
  }

  /** This same wrapper, typed as `wrapper`. Throws a `TypeError` if the object is not of that type. */
  cast<Wrapper>(wrapper: WrapperClass<Wrapper>): Wrapper {
    const { typeName } = this;
    if (this instanceof (wrapper as never as typeof Object)) return this as never;
    throw new TypeError(`Cannot cast a Python ${typeName} to ${wrapper.name}.`);
  }

  /** `self.name`. */
  getAttr(name: PyValue): PyObject {
    void this.pointer;
    safePoint();
    return own(getAttribute(this.pointer, name));
  }

  /** `getattr(self, name, None)`, with `null` for a missing attribute. Other errors are thrown. */
  getOptionalAttr(name: PyValue): PyObject | null {
    const { pointer } = this;
    const found: Output<PyObjectPointer> = [null];
    withNew(newAttributeName(name), (key) => check(PyObject_GetOptionalAttr(pointer, key, found)));
    return ownOptional(found[0]);
  }

  /** `self.name = value`. */
  setAttr(name: PyValue, value: PyValue): void {
    const { pointer } = this;
    withValues([name, value], (key, item) => check(C.PyObject_SetAttr(pointer, key, item)));
  }

  /** `del self.name`. */
  delAttr(name: PyValue): void {
    const { pointer } = this;
    withValue(name, (key) => check(C.PyObject_SetAttr(pointer, key, null)));
  }

  /** `self(*args, **kwargs)`. */
  call(args: readonly PyValue[] = NO_ARGUMENTS, kwargs?: Keywords): PyObject {
    checkArguments(args, kwargs);
    void this.pointer;
    safePoint();
    return own(callObject(this, args, kwargs, newReference));
  }

  /** `self.name(*args, **kwargs)`. */
  callMethod(name: string, args: readonly PyValue[] = NO_ARGUMENTS, kwargs?: Keywords): PyObject {
    checkArguments(args, kwargs);
    void this.pointer;
    safePoint();
    const method = getAttribute(this.pointer, name);
    return own(withNew(method, () => callObject(method, args, kwargs, newReference)));
  }

  /** `repr(self)`. */
  repr(): string {
    return takeText(C.PyObject_Repr(this.pointer));
  }

  /** `str(self)`. */
  override toString(): string {
    return takeText(C.PyObject_Str(this.pointer));
  }
}

registerClass(PyObject, 'object');
