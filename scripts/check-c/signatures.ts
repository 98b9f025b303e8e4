/** Claims about functions and function pointers: their C types, their symbols, how koffi passes them. */
import { hasNative, koffiType, symbolName } from '../../src/capi/binder.ts';
import { CALLBACK_ROWS } from '../../src/capi/generated/declarations.ts';
import { PRIVATE_ROWS } from '../../src/capi/generated/rows.ts';
import { callbackNames, callbackSignature, resolveTypedef } from '../../src/capi/declarations.ts';
import { passingOf, scalarCheck } from '../../src/capi/passing.ts';
import { findCells, namesIn } from '../../src/capi/row-text.ts';
import { functionInfo, functionNames, privateVariants } from '../../src/capi/table.ts';
import type { FunctionInfo } from '../../src/capi/table-types.ts';
import { koffi } from '../../src/loader/koffi.ts';
import { library } from '../../src/loader/library.ts';
import { type Claim, equals, sameType } from './claims.ts';
import type { Inventory } from './inventory.ts';

const parameterList = (types: readonly string[]): string => `(${types.join(', ') || 'void'})`;

/** The signatures that the binder would use here. Private names may come and go in a micro version. */
export function boundSignatures(inventory: Inventory): FunctionInfo[] {
  const { minor } = library();
  const inThisVersion = (info: FunctionInfo): boolean => info.versions.includes(minor);
  return [...new Set([...functionNames(), ...namesIn(PRIVATE_ROWS)])].flatMap((name) => {
    const info = privateVariants(name).find(inThisVersion) ?? functionInfo(name, minor);
    const isBound = info?.kind === 'function' && inThisVersion(info) && hasNative(name);
    return isBound && (!name.startsWith('_') || inventory.has(name)) ? [info] : [];
  });
}

function functionClaims(info: FunctionInfo, inventory: Inventory): Claim[] {
  const { name, result, parameters, variadic } = info;
  const types = [...parameters.map((each) => each.type), ...(variadic ? ['...'] : [])];
  const address = String(library().symbol(symbolName(name)!));
  // The headers rename some functions for the build. Others are also macros for a synonym.
  const isRenamed = /(_SizeT|TraceRefs)$/.test(inventory.macros.get(name) ?? '');
  return [
    {
      ...sameType(`the signature of ${name}`, `__typeof__(${name})`, result + parameterList(types)),
      undefine: isRenamed ? undefined : name,
    },
    { subject: `the symbol behind ${name}`, print: `"%zu", (size_t)&${name}`, ours: address },
  ];
}

/** A type is passed rightly when its width, its sign and its kind of register are right. */
function scalarClaims(type: string): Claim[] {
  const { size, primitive } = koffi().type(koffiType(type));
  const claims = [equals(`the size of ${type}`, `sizeof(${type})`, size)];
  if (!scalarCheck(type)) return claims;
  claims.push(equals(`${type} is real`, `(${type})0.5 != 0`, primitive.startsWith('Float')));
  // A byte and an enumeration's small values travel alike with either sign.
  if (type === 'char' || (type !== 'int' && resolveTypedef(type) === 'int')) return claims;
  return [...claims, equals(`${type} is unsigned`, `(${type})-1 > 0`, primitive.startsWith('U'))];
}

export function signatureClaims(inventory: Inventory): Claim[] {
  const { minor } = library();
  const functions = boundSignatures(inventory);
  const callbacks = callbackNames()
    .filter((name) => findCells(CALLBACK_ROWS, name, minor))
    .map((name) => ({ name, ...callbackSignature(name, minor)! }));
  const passed = new Set([
    ...functions
      .filter(({ name }) => functionInfo(name))
      .flatMap(({ name, result, parameters }) => [
        result,
        ...parameters.map((each) => passingOf(name, each).type),
      ]),
    ...callbacks
      .filter(({ name }) => !name.startsWith('_'))
      .flatMap(({ result, parameters }) => [result, ...parameters]),
  ]);
  return [
    ...functions.flatMap((info) => functionClaims(info, inventory)),
    ...callbacks.map(({ name, result, parameters }) =>
      sameType(`the typedef ${name}`, name, `${result} (*)${parameterList(parameters)}`),
    ),
    ...[...passed].filter((type) => type !== 'void' && type !== 'va_list').flatMap(scalarClaims),
  ];
}
