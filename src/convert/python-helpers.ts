/** Calls into helpers.py. */
import { PyObject_CallOneArg } from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { helperModule } from '../types/calls/helper-module.ts';
import { takeTruth } from '../types/calls/operations.ts';
import { takeText } from '../types/values/values.ts';
import source from './helpers.py';

/** The globals of helpers.py. */
export const helper = helperModule('conversions', source);

/** What one of its tests says of an object. */
export function passes(test: string, object: PyObjectPointer): boolean {
  return takeTruth(PyObject_CallOneArg(helper(test), object));
}

/** `module.Name` of a class and of each of its bases. */
export function qualifiedBaseNames(type: PyObjectPointer): string[] {
  return takeText(PyObject_CallOneArg(helper('qualified_base_names'), type)).split('\n');
}
