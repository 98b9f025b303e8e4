/** The wrapper for capsules, which carry a C pointer. */
import * as C from '../../capi/index.ts';
import type { Pointer, PyObjectPointer, VoidPointer } from '../../capi/index.ts';
import { library } from '../../loader/library.ts';
import { checkCString, wrongType } from '../calls/operations.ts';
import { check, own, required, throwIfError } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';

/**
 * The destructor that marks a capsule as made here. Any thread may run it, so it is a C function,
 * and one that takes an object and does nothing to it.
 */
function mark(): Pointer<'PyCapsule_Destructor'> {
  return library().symbol('PyCallable_Check') as Pointer<'PyCapsule_Destructor'>;
}

function checkAddress(address: unknown): VoidPointer {
  if (typeof address !== 'bigint') throw wrongType('A pointer', 'a bigint', address);
  if (address <= 0n || address >= 1n << 64n) {
    throw new RangeError(`A pointer must be above 0 and fit in 64 bits, but got ${address}.`);
  }
  return address as VoidPointer;
}

function checkName(name: string | null): string | null {
  return name === null ? null : checkCString(name, "A capsule's name");
}

function changeable({ pointer }: PyCapsule): PyObjectPointer {
  if (C.PyCapsule_GetDestructor(pointer) === mark()) return pointer;
  throwIfError();
  throw new TypeError('Only a capsule from PyCapsule.create can change: C code relies on others.');
}

/** A C pointer in a Python object, which is how extension modules pass pointers to each other. */
export class PyCapsule extends PyObject {
  /** A capsule of a raw pointer, which it neither reads nor frees. The name is kept for good. */
  static create(address: bigint, name: string | null = null): PyCapsule {
    checkAddress(address);
    checkName(name);
    safePoint();
    return own(C.PyCapsule_New(address as VoidPointer, name, mark()));
  }

  /** The pointer in the capsule that a module offers, such as `datetime.datetime_CAPI`. */
  static importPointer(name: string): VoidPointer {
    checkCString(name, "A capsule's name");
    safePoint();
    return required(C.PyCapsule_Import(name, 0));
  }

  /** The name, or `null` if it has none. */
  get name(): string | null {
    const name = C.PyCapsule_GetName(this.pointer);
    if (name === null) throwIfError();
    return name;
  }

  /** Whether the capsule has exactly this name. */
  isValid(name: string | null): boolean {
    return C.PyCapsule_IsValid(this.pointer, checkName(name)) !== 0;
  }

  /** The pointer inside. The name says what it is taken for, and another throws `ValueError`. */
  getPointer(name: string | null): VoidPointer {
    return required(C.PyCapsule_GetPointer(this.pointer, checkName(name)));
  }

  /** Replaces the pointer of a capsule from `create`. */
  setPointer(address: bigint): void {
    check(C.PyCapsule_SetPointer(changeable(this), checkAddress(address)));
  }

  /** The second pointer that a capsule may carry, or `null`. */
  getContext(): VoidPointer | null {
    const context = C.PyCapsule_GetContext(this.pointer);
    if (context === null) throwIfError();
    return context;
  }

  /** Replaces the context of a capsule from `create`. */
  setContext(address: bigint | null): void {
    check(
      C.PyCapsule_SetContext(changeable(this), address === null ? null : checkAddress(address)),
    );
  }

  /** Renames a capsule from `create`. */
  setName(name: string | null): void {
    check(C.PyCapsule_SetName(changeable(this), checkName(name)));
  }
}
