/** Modules that have been imported in full, which skip the import machinery while `sys.modules` has them. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { keyAt, keyOf, offsetAt, offsetIn, windowAt } from '../loader/memory-views.ts';
import { perInterpreter } from '../runtime/per-interpreter.ts';
import { Lookup } from '../types/heap/dict.ts';
import { heapLayout, typeAt } from '../types/heap/layout.ts';
import { lastingName } from '../types/values/names.ts';

interface Imported {
  readonly key: PyObjectPointer;
  readonly lookup: Lookup;
  /** Not owned: it is used only while `sys.modules` has this very object under `key`. */
  readonly module: PyObjectPointer;
  /** The plain attribute names that have been asked of it. */
  readonly globals: Map<string, Lookup>;
}

const imports = perInterpreter(() => ({
  modules: C.PyImport_GetModuleDict()!,
  finished: new Map<string, Imported>(),
}));

export function noteImported(name: string, module: PyObjectPointer): void {
  const key = lastingName(name);
  if (key === undefined) return;
  const { finished } = imports();
  // The lookups hold references, so they are kept for the module that takes the name over.
  const { lookup = new Lookup(name), globals = new Map() } = finished.get(name) ?? {};
  finished.set(name, { key, lookup, module, globals });
}

/** The module, borrowed, if `sys.modules` still has the one that was imported. */
export function stillImported(name: string): PyObjectPointer | undefined {
  const { modules, finished } = imports();
  const known = finished.get(name);
  return known && C.PyDict_GetItem(modules, known.key) === known.module ? known.module : undefined;
}

/** The fast path for `module.name`: a borrowed global, or `undefined` if Python has to be asked. */
export function globalOf(moduleName: string, name: string): PyObjectPointer | undefined {
  const { modules, finished } = imports();
  const known = finished.get(moduleName);
  const layout = heapLayout();
  if (known === undefined || layout === null) return undefined;
  const { lookup, module, globals } = known;
  if (!lookup.find(layout, keyOf(modules), offsetIn(modules))) return undefined;
  const { valueKey: key, valueOffset: offset } = lookup;
  if (key !== keyOf(module) || offset !== offsetIn(module)) return undefined;
  const window = windowAt(key);
  // Only a subclass or a special name can put a descriptor ahead of the module's dict.
  if (typeAt(layout, window, offset) !== layout.moduleType) return undefined;
  const global = globals.get(name) ?? addGlobal(known, name);
  const dictKey = keyAt(window, offset + layout.moduleDict);
  const dictOffset = offsetAt(window, offset + layout.moduleDict);
  const isThere = (dictKey | dictOffset) !== 0 && global?.find(layout, dictKey, dictOffset);
  if (!isThere) return undefined;
  const { valueKey, valueOffset } = global!;
  const isLazy = typeAt(layout, windowAt(valueKey), valueOffset) === layout.lazyImportType;
  return isLazy ? undefined : global!.value;
}

function addGlobal({ globals }: Imported, name: string): Lookup | undefined {
  const isPlain = /^(?!__)\w+$/.test(name) && lastingName(name) !== undefined;
  if (isPlain) globals.set(name, new Lookup(name));
  return globals.get(name);
}
