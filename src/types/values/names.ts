/** Interned Python strings for the names of attributes and keywords. */
import { asHousekeeping } from '../../capi/dispatch.ts';
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { perInterpreter } from '../../runtime/per-interpreter.ts';
import { required } from '../errors/results.ts';
import { newText } from './text.ts';

// Cached names live as long as the interpreter, so names made from data must not fill memory.
const MOST_NAMES = 4096;
const LONGEST_NAME = 64;

const cache = perInterpreter(() => new Map<string, PyObjectPointer>());

/** The interned name, which lasts as long as the interpreter; `undefined` if it is not worth keeping. */
export function lastingName(name: string): PyObjectPointer | undefined {
  const names = cache();
  let interned = names.get(name);
  if (interned === undefined && names.size < MOST_NAMES && name.length <= LONGEST_NAME) {
    names.set(name, (interned = intern(name)));
  }
  return interned;
}

function intern(name: string): PyObjectPointer {
  return asHousekeeping(() => {
    const slot = [required(newText(name))];
    C.PyUnicode_InternInPlace(slot);
    return slot[0];
  });
}

/** A new reference to an attribute's or keyword's name, interned so that lookups compare pointers. */
export function newName(name: string): PyObjectPointer {
  const interned = lastingName(name);
  if (interned === undefined) return required(newText(name));
  C.Py_INCREF(interned);
  return interned;
}
