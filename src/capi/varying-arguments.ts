/** Checks the arguments of a function whose signature differs between Python versions. */
import { library } from '../loader/library.ts';
import * as checks from './arguments.ts';
import { passingOf } from './passing.ts';
import { functionAt } from './table.ts';

/** Checks the arguments of a function whose parameters differ between versions. */
export function checkVarying(values: readonly unknown[], slot: number): readonly unknown[] {
  const { minor } = library();
  const { name, parameters, versions } = functionAt(slot, minor);
  // The slot itself refuses a version that lacks the function.
  if (!versions.includes(minor)) return values;
  if (values.length !== parameters.length) {
    throw new TypeError(
      `${name} takes ${parameters.length} arguments in Python 3.${minor}, but got ${values.length}.`,
    );
  }
  return parameters.map((parameter, position) => {
    const { check, array } = passingOf(name, parameter);
    return checks[array ?? check](values[position], slot, position, checks[check]);
  });
}
