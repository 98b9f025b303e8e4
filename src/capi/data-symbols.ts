/** How the generated data symbols and constants get their values from the loaded library. */
import { koffi } from '../loader/koffi.ts';
import { library } from '../loader/library.ts';

// Each reader gives `undefined` where the library lacks the symbol. The generated declarations carry
// the types and say which versions have a name, hence `never`, which can be assigned to any of them.

/** A variable's address: a static object, or something that the caller may write to. */
export function addressOf(symbol: string): never {
  return (library().symbol(symbol) ?? undefined) as never;
}

/** The value of a variable that never changes. */
export function valueOf(symbol: string, type: string): never {
  const address = library().symbol(symbol);
  return (address === null ? undefined : koffi().decode(address, type)) as never;
}

/** `value` where `condition` holds. */
export function when(condition: boolean, value: unknown): never {
  return (condition ? value : undefined) as never;
}

/** `PY_VERSION`: the start of what `Py_GetVersion` gives, which works before start-up. */
export function versionText(): string {
  return (library().handle.func('Py_GetVersion', 'const char *', [])() as string).split(' ')[0];
}
