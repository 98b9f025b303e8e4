/** Looks up what the headers declare besides functions: typedefs, structs and constants. */
import { type CallbackSignature, type Field, parseFunctionPointer } from './c-types.ts';
import { CALLBACK_ROWS, CONSTANT_ROWS, STRUCT_ROWS, TYPEDEFS } from './generated/declarations.ts';
import { findCells, findLine, namesIn, variantsOf } from './row-text.ts';

/** Follows typedefs of scalars and pointers: `Py_hash_t` is `ssize_t`, an enumeration is `int`. */
export function resolveTypedef(type: string): string {
  const bare = type.includes('*') ? type : type.replace(/^const /, '');
  return Object.hasOwn(TYPEDEFS, bare) ? resolveTypedef(TYPEDEFS[bare]) : bare;
}

/** The structs that some version defines, by typedef name or else as `struct tag`. */
export function structNames(): string[] {
  return namesIn(STRUCT_ROWS);
}

/**
 * A struct's members, in order, or `undefined` where that version has none or hides them. Members
 * marked `only` belong to one kind of build: leave them out on the others.
 */
export function structFields(name: string, minor: number): readonly Field[] | undefined {
  const cells = findCells(STRUCT_ROWS, name, minor);
  return cells && (JSON.parse(cells[0]) as Field[]);
}

/** The typedefs of function pointers that some version has. */
export function callbackNames(): string[] {
  return namesIn(CALLBACK_ROWS);
}

/**
 * The signature behind a typedef of a function pointer, or behind a spelling such as
 * `int (*)(void *)`. It is the one that `minor` has or, failing that, the newest.
 */
export function callbackSignature(type: string, minor?: number): CallbackSignature | undefined {
  const line = findLine(CALLBACK_ROWS, type);
  if (line === undefined) return parseFunctionPointer(type);
  const variants = variantsOf(line);
  const { cells } = variants.find(({ versions }) => versions.includes(minor!)) ?? variants.at(-1)!;
  return { result: cells[0], parameters: cells.slice(1) };
}

/**
 * An integer constant as a version's headers give it on Linux, private ones included, or
 * `undefined` where that version lacks it.
 */
export function constantValue(name: string, minor: number): number | bigint | undefined {
  const text = findCells(CONSTANT_ROWS, name, minor)?.[0];
  if (text === undefined) return undefined;
  return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
}
