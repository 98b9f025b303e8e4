/** `defineModule`: a Python module written in TypeScript. */
import { toPython } from '../convert/to-python.ts';
import { operation } from '../runtime/operation.ts';
import { checkString, wrongType } from '../types/calls/operations.ts';
import type { PyModule } from '../types/concrete/index.ts';
import { own } from '../types/errors/results.ts';
import { PyObject } from '../types/object.ts';
import { safePoint } from '../types/ownership/safe-point.ts';
import { scope } from '../types/ownership/scope.ts';
import { guardPickling } from '../types/scripts/scripts.ts';
import { build, checkKeys, docOf, entriesOf } from './builders.ts';
import { type FunctionDefinition, plainFunction } from './functions.ts';

/** An exception class. */
export interface ExceptionDefinition {
  /** A class, or the name of a built-in one or of an earlier one in the module. By default `Exception`. */
  readonly base?: string | PyObject;
  readonly doc?: string;
}

/** What a module holds. */
export interface ModuleDefinition {
  readonly doc?: string;
  readonly functions?: Readonly<Record<string, FunctionDefinition>>;
  /** Values, converted once. */
  readonly constants?: Readonly<Record<string, unknown>>;
  /** Each is a definition, or only the base. */
  readonly exceptions?: Readonly<Record<string, ExceptionDefinition | string | PyObject>>;
  /** Classes, each under its own name. */
  readonly types?: readonly PyObject[];
  readonly submodules?: Readonly<Record<string, ModuleDefinition>>;
}

const KEYS = ['doc', 'functions', 'constants', 'exceptions', 'types', 'submodules'];

/** The module, and then all those below it. */
function makeModules(name: string, definition: ModuleDefinition): PyObject[] {
  checkKeys(`The definition of ${name}`, definition, KEYS);
  const { functions, constants, exceptions, types = [], submodules } = definition;
  const module = build('make_module', name, docOf(name, definition.doc));
  for (const [key, each] of entriesOf(`The functions of ${name}`, functions)) {
    build('add_function', module, key, plainFunction(key, each));
  }
  for (const [key, value] of entriesOf(`The constants of ${name}`, constants)) {
    build('add', module, key, own(toPython(value, `constants.${key}`)));
  }
  for (const [key, each] of entriesOf(`The exceptions of ${name}`, exceptions)) {
    const given = typeof each === 'string' || each instanceof PyObject ? { base: each } : each;
    checkKeys(`The exception ${key}`, given, ['base', 'doc']);
    build('add_exception', module, key, given.base ?? 'Exception', docOf(key, given.doc));
  }
  if (!Array.isArray(types)) throw wrongType(`The types of ${name}`, 'an array', types);
  for (const type of types) build('add_type', module, type);
  const below = entriesOf(`The submodules of ${name}`, submodules).flatMap(([key, each]) => {
    const made = makeModules(`${name}.${key}`, each);
    build('add_submodule', module, key, made[0]);
    return made;
  });
  return [module, ...below];
}

/**
 * Makes a module that Python code can import, and returns it. It stays importable whatever becomes
 * of the wrapper. Defining a name again replaces the module for later imports.
 *
 * @example
 * ```ts
 * import { defineModule, Simple } from 'cpython-ffi';
 *
 * defineModule('loud', { functions: { shout: (words: string) => words.toUpperCase() } });
 * const greet = Simple.def(`
 *   import loud
 *   export = lambda: loud.shout('hello')
 * `);
 * greet(); // 'HELLO'
 * ```
 */
export function defineModule(name: string, definition: ModuleDefinition = {}): PyModule {
  checkString(name, "A module's name");
  return operation(() => {
    safePoint();
    return scope(() => {
      const modules = makeModules(name, definition);
      guardPickling();
      build('install', ...modules);
      return modules[0] as PyModule;
    });
  });
}
