/** Every checked function, with the valid arguments that the sweep of test/checked gives it. */
import { PyObject, scope } from 'cpython-ffi';
import * as checked from 'cpython-ffi/checked';
import { expect, test } from 'vitest';
import { isAvailable } from '../../src/capi/binder.ts';
import { asHousekeeping } from '../../src/capi/dispatch.ts';
import { functionInfo } from '../../src/capi/table.ts';
import { after, before, minor, plain, subjectFor } from '../checked/programs/bench.ts';
import { tryPaths, works } from '../debug/library-paths.ts';

/** These print, or raise on purpose. */
const LEFT_OUT =
  /^PyErr_(Print|Display|WriteUnraisable|FormatUnraisable)|^PySys_(Write|Format)|_Dump$/;

test('each checked function handles the failure of each of its calls', () => {
  const problems: string[] = [];
  let [functions, paths] = [0, 0];
  for (const [name, call] of Object.entries<unknown>(checked)) {
    if (typeof call !== 'function' || !isAvailable(name) || LEFT_OUT.test(name)) continue;
    const subject = subjectFor(functionInfo(name, minor)!);
    const attempt = (): unknown => {
      const owners: PyObject[] = [];
      const own = (owner: PyObject): PyObject => (owners.push(owner), owner);
      const given = asHousekeeping(() => {
        const pointers = subject.newArguments();
        const wrappers = pointers.map((pointer) => own(PyObject.fromNew(pointer)));
        const values = wrappers.map((owner, at) =>
          subject.steps[at]?.role === 'object'
            ? owner
            : plain(owner.pointer, (each) => own(PyObject.fromBorrowed(each))),
        );
        before(subject, pointers);
        return values;
      });
      try {
        return Reflect.apply(call, undefined, given) as unknown;
      } finally {
        asHousekeeping(() => {
          after(subject, owners.at(0)?.pointer);
          for (const owner of owners) owner.dispose();
        });
      }
    };
    if (!scope(() => works(attempt))) continue;
    functions++;
    paths += tryPaths(name, attempt, problems);
  }
  console.log(`${functions} functions, ${paths} error paths`);
  expect(problems).toEqual([]);
  expect(functions).toBeGreaterThan(600);
}, 600_000);
