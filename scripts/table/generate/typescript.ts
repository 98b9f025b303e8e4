/** The TypeScript types of parameters and results, and the imports that they need. */
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { neverNull, smallResults, unboundedSizes } from '../../../api/results.ts';
import { pointeeOf } from '../../../src/capi/c-types.ts';
import { resolveTypedef } from '../../../src/capi/declarations.ts';
import { characterOf, passingOf, returnsText, scalarCheck } from '../../../src/capi/passing.ts';
import type { FunctionInfo, ParameterInfo } from '../../../src/capi/table-types.ts';
import { projectPath } from '../snapshots.ts';
import { brandOf } from './declarations.ts';
import { list } from './text.ts';

const WIDE = ['long', 'unsignedLong', 'size', 'int64', 'uint64'];
/** Unlike sizes and indices, these are expected to leave the safe range. */
const ALWAYS_WIDE = /^(u?int64_t|PyTime_t)$/;

/** The type of a pointer that C gives. */
export function pointerType(type: string, isObject: boolean): string {
  const brand = brandOf(type);
  if (brand === 'PyObject') return 'PyObjectPointer';
  if (isObject) return `Pointer<'${brand}' | 'PyObject'>`;
  return brand === 'void' ? 'VoidPointer' : `Pointer<'${brand}'>`;
}

/** The type of a number that C gives. */
function numberType(name: string, type: string): string {
  if (!WIDE.includes(scalarCheck(type)!) || smallResults.test(name)) return 'number';
  return type === 'Py_ssize_t' && !unboundedSizes.test(name) ? 'number' : 'Integer';
}

export function resultType(info: FunctionInfo): string {
  const { name, result, returns } = info;
  if (['void', 'Py_complex', 'PyStatus'].includes(result)) return result;
  if (scalarCheck(result)) return numberType(name, result);
  if (returns === 'null') return 'null';
  const type = returnsText(info) ? 'string' : pointerType(result, returns !== undefined);
  return neverNull.test(name) ? type : `${type} | null`;
}

function arrayType(name: string, parameter: ParameterInfo): string {
  const { check, array, type } = passingOf(name, parameter);
  const orNull = parameter.nullable ? ' | null' : '';
  if (array === 'strings') return 'readonly (string | bigint | null)[] | Memory | null';
  if (array === 'elements') {
    if (check !== 'pointer') return 'readonly Integer[] | Memory | null';
    const element = brandOf(type) === 'PyObject' ? 'PyObjectPointer' : 'bigint';
    return `readonly (${element} | null)[] | Memory | null`;
  }
  if (array === 'out' && ALWAYS_WIDE.test(type)) return `IntegerOutput | Memory${orNull}`;
  if (scalarCheck(type)) return `Output<${numberType(name, type)}> | Memory${orNull}`;
  const value = check === 'pointer' ? pointerType(type, parameter.object === true) : 'string';
  return `Output<${value}> | Memory${orNull}`;
}

export function parameterType(name: string, parameter: ParameterInfo): string {
  const { check, array, type } = passingOf(name, parameter);
  if (array) return arrayType(name, parameter);
  const orNull = parameter.nullable ? ' | null' : '';
  if (check === 'complex' || check === 'status') return type;
  if (check === 'char') return 'number | string';
  if (scalarCheck(type)) return WIDE.includes(check) ? 'Integer' : 'number';
  if (parameter.object) return `PyObjectPointer${orNull}`;
  if (check === 'text' || check === 'sizedText') return `string | Memory${orNull}`;
  if (characterOf(type)) return check === 'memory' ? 'Memory | null' : `string | bigint${orNull}`;
  if (pointeeOf(type) === 'void' || resolveTypedef(type) === 'va_list') return 'Memory | null';
  return `Pointer<'${brandOf(type)}'> | null`;
}

/** The file that exports each type under src/capi, for the names in written-out signatures. */
const homes = new Map([['VoidPointer', 'generated/types.ts']]);
const files = readdirSync(projectPath('src/capi'), { recursive: true, encoding: 'utf8' });
for (const file of files.map((each) => each.replaceAll('\\', '/')).sort()) {
  if (!file.endsWith('.ts') || file.startsWith('generated/')) continue;
  const text = readFileSync(projectPath(`src/capi/${file}`), 'utf8');
  for (const [, name] of text.matchAll(/^export (?:type|interface) (\w+)/gm)) {
    if (file === 'pointers.ts' || !homes.has(name)) homes.set(name, file);
  }
}

/** The `import type` lines for the code of a file in `folder`, which is relative to src/capi. */
export function typeImports(code: string, folder: string): string[] {
  const words = new Set(code.replace(/\/\*\*[^]*?\*\/|'[^']*'/g, '').match(/\b[A-Z]\w+/g));
  const imports = new Map<string, string[]>();
  for (const word of [...words].sort()) {
    const home = homes.get(word);
    if (home) imports.set(home, [...(imports.get(home) ?? []), word]);
  }
  return [...imports].sort().map(([home, names]) => {
    const path = posix.relative(folder, home).replace(/^(?!\.)/, './');
    return list('import type {', names, `} from '${path}';`);
  });
}
