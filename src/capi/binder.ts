/** Turns rows of the table into koffi functions. */
import { koffi } from '../loader/koffi.ts';
import { library } from '../loader/library.ts';
import { hooks } from '../state/hooks.ts';
import { refuseType } from './argument-errors.ts';
import { pointeeOf, pointsToConst } from './c-types.ts';
import { callbackSignature, resolveTypedef, structFields } from './declarations.ts';
import type { Slot } from './dispatch.ts';
import type { NativeFunctions } from './generated/natives.ts';
import { implementationOf } from './implementations.ts';
import { characterOf, passingOf, refusesNull, returnsText, scalarCheck } from './passing.ts';
import { describeVersions } from './row-text.ts';
import { functionAt, functionInfo, privateVariants } from './table.ts';
import type { FunctionInfo, ParameterInfo } from './table-types.ts';

export type KoffiType = Parameters<ReturnType<typeof koffi>['sizeof']>[0];

/** The few C names that koffi spells otherwise. It knows the width of the host's `long` itself. */
const KOFFI_NAMES: Record<string, string | undefined> = {
  ssize_t: 'intptr_t',
  'signed char': 'int8_t',
  // koffi's is signed everywhere.
  wchar_t: process.platform === 'win32' ? 'uint16_t' : undefined,
};

const structsByValue = new Map<string, KoffiType>();

function structByValue(name: string): KoffiType {
  let type = structsByValue.get(name);
  if (type === undefined) {
    const members = structFields(name, library().minor)!.map((field) => [
      field.name,
      characterOf(field.type) ? textType(field.type) : koffiType(field.type),
    ]);
    structsByValue.set(name, (type = koffi().struct(Object.fromEntries(members))));
  }
  return type;
}

/**
 * The koffi type for a C scalar, `void`, `Py_complex` or `PyStatus`, through any typedefs. Every
 * pointer, to text and to functions too, is `void *`. Other structs give an error.
 */
export function koffiType(type: string): KoffiType {
  const resolved = resolveTypedef(type);
  if (resolved === 'void' || scalarCheck(resolved)) return KOFFI_NAMES[resolved] ?? resolved;
  if (resolved === 'Py_complex' || resolved === 'PyStatus') return structByValue(resolved);
  if (pointeeOf(resolved) || resolved === 'va_list' || callbackSignature(resolved)) return 'void *';
  throw new TypeError(`There is no rule for passing a ${type} by value.`);
}

function textType(type: string): KoffiType {
  return characterOf(type) === 'char' ? 'const char *' : 'const wchar_t *';
}

function parameterType(name: string, parameter: ParameterInfo): KoffiType {
  const { check, array, type } = passingOf(name, parameter);
  // koffi's string types take pointers and buffers as well.
  const isText = characterOf(type) && !(array && check === 'pointer');
  const value = isText ? textType(type) : koffiType(type);
  if (array === undefined) return value;
  const pointer = koffi().pointer(value);
  if (array === 'out') return koffi().out(pointer);
  return array === 'strings' || pointsToConst(parameter.type) ? pointer : koffi().inout(pointer);
}

/** The symbol that the headers' own macros would choose for a function, if the library has one. */
export function symbolName(name: string): string | undefined {
  const { minor, traceRefs, symbol } = library();
  const candidates = [name];
  if (minor < 13) {
    // Without PY_SSIZE_T_CLEAN, the `#` formats take an int or raise.
    // `_PyObject_CallMethod_SizeT` is the twin of the public function, not of the private one.
    if (name !== '_PyObject_CallMethod') candidates.unshift(`_${name.replace(/^_/, '')}_SizeT`);
    if (traceRefs) candidates.push(`${name}TraceRefs`);
  }
  return candidates.find((each) => symbol(each) !== null);
}

function unavailable({ name, versions, windowsOnly }: FunctionInfo): Error {
  const { minor, path } = library();
  const has = describeVersions(versions);
  if (!versions.includes(minor)) {
    return new Error(`${name} is not in Python 3.${minor}. The versions that have it: ${has}.`);
  }
  if (windowsOnly && process.platform !== 'win32') {
    return new Error(`${name} exists only on Windows, in Python ${has}.`);
  }
  return new Error(`${name} is in Python ${has}, but this build does not export it: ${path}`);
}

function bindNative(name: string): Slot {
  const { minor, handle } = library();
  const hidden = privateVariants(name);
  const row = functionInfo(name, minor);
  const info = hidden.find(({ versions }) => versions.includes(minor)) ?? row ?? hidden.at(-1);
  if (info === undefined) throw new Error(`No supported Python has a function named ${name}.`);
  const symbol = info.versions.includes(minor) ? symbolName(name) : undefined;
  if (symbol === undefined) throw unavailable(info);
  const parameters = info.parameters.map((parameter) => parameterType(name, parameter));
  if (info.variadic) parameters.push('...');
  const result = returnsText(info) ? textType(info.result) : koffiType(info.result);
  return handle.func(symbol, result, parameters);
}

export type NativeName = keyof NativeFunctions;

const natives = new Map<string, Slot>();

/**
 * The bare koffi function for anything that the library exports and declares, private names too: no
 * argument checks, no GIL, no tracing, no override. Variadics take koffi's type and value pairs.
 */
export function native<Name extends NativeName>(name: Name): NativeFunctions[Name] {
  return nativeByRow(name) as NativeFunctions[Name];
}

/** `native` for code that works from the table's rows, and checks the arguments by them. */
export function nativeByRow(name: string): Slot {
  let bound = natives.get(name);
  if (bound === undefined) natives.set(name, (bound = bindNative(name)));
  return bound;
}

/** Whether the loaded library exports a function, so that `native` can bind it. */
export function hasNative(name: string): boolean {
  return symbolName(name) !== undefined;
}

/** Whether a call of this row would get as far as running, on the loaded version. */
export function isAvailable(name: string): boolean {
  const { minor } = library();
  if (!functionInfo(name, minor)?.versions.includes(minor)) return false;
  return implementationOf(name) !== undefined || hasNative(name);
}

/** Loads the library if need be, and describes a function as that version has it. */
export function describeSlot(slot: number): FunctionInfo {
  const { minor } = library();
  const info = functionAt(slot, minor);
  if (!info.versions.includes(minor)) throw unavailable(info);
  return info;
}

/** The function that runs a row. Throws if the loaded version lacks it. */
export function bindSlot(slot: number): Slot {
  const { name, parameters } = describeSlot(slot);
  const call = implementationOf(name) ?? nativeByRow(name);
  const required = parameters.flatMap((each, at) => (refusesNull(name, each) ? [at] : []));
  const callbacks = parameters.flatMap(({ type }, at) => (callbackSignature(type) ? [at] : []));
  if (required.length + callbacks.length === 0) return call;
  return (...args): unknown => {
    for (const at of required) {
      if (!args[at]) refuseType(args[at], slot, at, 'a pointer that is not NULL');
    }
    for (const at of callbacks) args[at] = hooks.reachablePointer(parameters[at].type, args[at]);
    return call(...args);
  };
}
