/** The formats of the files in `api/headers` and `api/manuals`. */
import type { Build, Field } from '../src/capi/c-types.ts';

export type { Build, Field };

/** A result type, then `[type, name]` per parameter (the name may be empty), then perhaps `'...'`. */
export type Prototype = readonly [string, ...(readonly [string, string] | '...')[]];

/** A constant's C type and value. Integers and addresses are written in decimal. */
export type Constant = readonly [type: string, value: string];

/** What one version's headers declare and its library exports. */
export interface Headers {
  readonly version: string;
  /** Declared and exported, private names included. */
  readonly functions: Readonly<Record<string, Prototype>>;
  /** Declared for Windows only. */
  readonly windowsFunctions: Readonly<Record<string, Prototype>>;
  /** `static inline` functions. */
  readonly inlines: Readonly<Record<string, Prototype>>;
  /** Macros that are not constants: parameter names, or `null` for an object-like macro. */
  readonly macros: Readonly<Record<string, readonly string[] | null>>;
  /** Declared and exported variables, with their types. */
  readonly data: Readonly<Record<string, string>>;
  readonly windowsData: Readonly<Record<string, string>>;
  /** Macros with a constant value, and enumerators. */
  readonly constants: Readonly<Record<string, Constant>>;
  /** Typedefs of scalars and pointers. An enumeration is `int`. */
  readonly typedefs: Readonly<Record<string, string>>;
  /** Typedefs of function pointers. */
  readonly callbacks: Readonly<Record<string, Prototype>>;
  /** Structs by typedef name, or else as `struct tag`. `null` when opaque. */
  readonly structs: Readonly<Record<string, readonly Field[] | null>>;
}

export type DocumentedKind = 'function' | 'macro' | 'variable' | 'type';

/**
 * What one version's manual documents: kind, page and, where it lists them, parameter names. An
 * `anchor` is a name that the text describes without an entry of its own.
 */
export interface Manual {
  readonly version: string;
  readonly names: Readonly<Record<string, readonly [DocumentedKind | 'anchor', string, string[]?]>>;
}
