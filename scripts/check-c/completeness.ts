/** Finds names that should be offered and are not, and omissions that no longer hold. */
import { omitted } from '../../api/omissions.ts';
import { isAvailable } from '../../src/capi/binder.ts';
import { callbackNames, resolveTypedef, structNames } from '../../src/capi/declarations.ts';
import * as data from '../../src/capi/generated/data.ts';
import * as C from '../../src/capi/index.ts';
import { functionInfo, functionNames } from '../../src/capi/table.ts';
import { library } from '../../src/loader/library.ts';
import { byName, documented, isPublic } from '../table/snapshots.ts';
import type { Inventory } from './inventory.ts';

const opaque = [...byName((each) => each.structs)]
  .filter(([, versions]) => [...versions.values()].every((fields) => fields === null))
  .map(([name]) => name);
const types = new Set(
  [...structNames(), ...callbackNames(), ...opaque].map((name) => name.replace('struct ', '')),
);

/** Windows has no `fork`, and its DLL keeps the other two to itself. */
const NOT_ON_WINDOWS = /^(PyOS_(BeforeFork|AfterFork_\w+)|Py_FrozenMain|PyInit__imp)$/;

const isOffered = (name: string): boolean =>
  name in C || types.has(name) || resolveTypedef(name) !== name;

/** What is wrong with the list of omissions, whatever the version. */
export function omissionFaults(omissions: ReadonlySet<string> = omitted): string[] {
  return [
    ...[...documented.keys()]
      .filter((name) => !isOffered(name) && !omissions.has(name))
      .map((name) => `${name} is documented, but neither offered nor in api/omissions.ts`),
    ...[...omissions].filter(isOffered).map((name) => `${name} is omitted, but offered`),
    ...[...omissions]
      .filter((name) => !documented.has(name))
      .map((name) => `${name} is omitted, but not documented`),
  ];
}

function works(name: string): boolean {
  if (functionInfo(name)) return isAvailable(name);
  return name in C ? Reflect.get(C, name) !== undefined : isOffered(name);
}

/** What the loaded library and its headers have that the package lacks, and the reverse. */
export function versionFaults(inventory: Inventory): string[] {
  const { minor, symbol } = library();
  const exported = [...inventory.identifiers].filter((name) => isPublic(name) && symbol(name));
  // A header may declare a function or a variable that the library keeps to itself.
  const isHidden = (name: string): boolean =>
    !symbol(name) &&
    !inventory.macros.has(name) &&
    !inventory.inlines.has(name) &&
    (name in data || functionInfo(name) !== undefined);
  const promised = [...documented.keys(), ...functionNames()].filter(
    (name) => inventory.has(name) && !omitted.has(name) && !isHidden(name),
  );
  const listed = functionNames().filter((name) => {
    const { versions, windowsOnly } = functionInfo(name)!;
    const isHere = process.platform === 'win32' ? !NOT_ON_WINDOWS.test(name) : !windowsOnly;
    return versions.includes(minor) && isHere;
  });
  return [
    ...[...new Set([...exported, ...promised, ...listed])]
      .filter((name) => !works(name))
      .map((name) => `${name} is in 3.${minor}, but cannot be used`),
    ...listed
      .filter((name) => !inventory.has(name))
      .map((name) => `${name} is listed for 3.${minor}, but its headers lack it`),
  ];
}
