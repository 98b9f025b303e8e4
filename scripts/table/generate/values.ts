/** Writes the constants and the data symbols. */
import type { Constant } from '../../../api/snapshot-types.ts';
import { buildSpecific, computed, timeless } from '../../../api/values.ts';
import { declaration } from '../../../src/capi/wording.ts';
import { byName, documented, groupVersions, headers, isPublic, minors } from '../snapshots.ts';
import { functionSlotIds } from './slots.ts';
import { comment, type Files, list, manualLink, source, versionsSentence } from './text.ts';
import { pointerType, typeImports } from './typescript.ts';

/** One export. With no `type`, it is a constant that is known before any library loads. */
export interface Value {
  readonly name: string;
  readonly summary: string;
  readonly type?: string;
  readonly value: string;
}

function literal([type, text]: Constant): string {
  if (type === 'const char *') return `'${text}'`;
  if (type === 'void *') return text === '0' ? 'null' : `${text}n`;
  if (type === 'double') return String(Number(text.replace('inf', 'Infinity')));
  return Number.isSafeInteger(Number(text)) ? text : `${text}n`;
}

function typeOf(constants: readonly Constant[]): string {
  if (constants[0][0] === 'const char *') return 'string';
  if (constants[0][0] === 'void *') return 'VoidPointer | null';
  const big = constants.map((each) => literal(each).endsWith('n'));
  return big.every(Boolean) ? 'bigint' : big.includes(true) ? 'Integer' : 'number';
}

/** A test that holds on exactly these versions. */
function condition(versions: readonly number[]): string {
  const [first, last] = [versions[0], versions.at(-1)!];
  if (versions.length !== last - first + 1) return `[${versions.join(', ')}].includes(minor)`;
  if (first === minors[0]) return `minor <= ${last}`;
  if (last === minors.at(-1)) return `minor >= ${first}`;
  return first === last ? `minor === ${first}` : `minor >= ${first} && minor <= ${last}`;
}

function constant(name: string, byVersion: ReadonlyMap<number, Constant>): Value {
  const groups = groupVersions(new Map([...byVersion].map(([at, each]) => [at, literal(each)])));
  const everywhere = byVersion.size === minors.length || timeless.test(name);
  const summary = groups
    .map(([versions, value]) => `\`${value}\` in ${versionsSentence(versions)}`)
    .join(' ');
  const [newest, newestValue] = groups.at(-1)!;
  if (everywhere && groups.length === 1) return { name, summary, value: newestValue };
  const value = groups
    .slice(0, -1)
    .reduceRight(
      (otherwise, [versions, each]) => `${condition(versions)} ? ${each} : ${otherwise}`,
      everywhere && typeOf([...byVersion.values()]) !== 'VoidPointer | null'
        ? newestValue
        : `when(${condition(newest)}, ${newestValue})`,
    );
  // The compiler needs a slot's id to know the type of the function beside it.
  const type = functionSlotIds(name)?.join(' | ') ?? typeOf([...byVersion.values()]);
  return { name, summary, type, value };
}

function dataSymbol(name: string, byVersion: ReadonlyMap<number, string>): Value {
  const type = [...byVersion.values()].at(-1)!;
  const windowsOnly = [...byVersion.keys()].every((at) => name in headers.get(at)!.windowsData);
  const versions = versionsSentence([...byVersion.keys()], windowsOnly);
  const declared = `\`${declaration(type, name)}\``;
  const read = (as: string, koffiType: string): Value => ({
    name,
    summary: `${declared}. ${versions}`,
    type: as,
    value: `valueOf('${name}', '${koffiType}')`,
  });
  if (type === 'PyObject *') return read('PyObjectPointer', 'void *');
  if (type === 'const char *const') return read(`Pointer<'char'>`, 'void *');
  if (type === 'const unsigned long') return read('number', 'unsigned long');
  const isObject = /^Py\w*Object$/.test(type);
  return {
    name,
    summary: `The address of ${declared}. ${versions}`,
    type: isObject || type === 'int' ? pointerType(`${type} *`, isObject) : 'VoidPointer',
    value: `addressOf('${name}')`,
  };
}

const constants = byName((each) => each.constants);
const data = byName((each) => ({ ...each.data, ...each.windowsData }));

function computedValue(name: string): Value {
  const declared = new Set(
    [...(constants.get(name) ?? []), ...(data.get(name) ?? [])].map(([at]) => at),
  );
  const versions = declared.size > 0 ? minors.filter((minor) => declared.has(minor)) : minors;
  const sentence = versionsSentence(versions, name in headers.get(versions[0])!.windowsData);
  return { name, summary: `\`${name}\` of the loaded library. ${sentence}`, ...computed[name] };
}

/** Every constant and data symbol that is offered, in order of name. */
export function values(): Value[] {
  const offered = new Map<string, Value>();
  for (const [name, byVersion] of constants) {
    if ((name.startsWith('_') && !documented.has(name)) || buildSpecific.test(name)) continue;
    offered.set(name, constant(name, byVersion));
  }
  for (const [name, byVersion] of data) {
    if (isPublic(name)) offered.set(name, dataSymbol(name, byVersion));
  }
  for (const name in computed) offered.set(name, computedValue(name));
  return [...offered.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

function file(loader: string, entries: readonly Value[]): string {
  const declarations = entries.map(({ name, summary, type, value }) => {
    const lines = type
      ? [summary, 'It is `undefined` until a library that has it is loaded.']
      : [summary];
    const text = comment(documented.has(name) ? [...lines, manualLink(name)] : lines);
    return `${text}\nexport ${type ? `let ${name}: ${type}` : `const ${name} = ${value}`};`;
  });
  const body = entries.flatMap(({ name, type, value }) => (type ? `  ${name} = ${value};` : []));
  const used = (names: string[]): string =>
    names.filter((name) => body.some((line) => new RegExp(`\\b${name}\\b`).test(line))).join(', ');
  const facts = used(['minor', 'hexVersion', 'debug']);
  return source(
    [
      ...(facts ? [`import { library } from '../../loader/library.ts';`] : []),
      `import { ${used(['addressOf', 'valueOf', 'versionText', 'when'])} } from '../data-symbols.ts';`,
      ...typeImports(declarations.join('\n'), 'generated'),
    ].join('\n'),
    ...declarations,
    [
      '/** @internal Gives the variables above their values, once libpython has loaded. */',
      `export function ${loader}(): void {`,
      ...(facts ? [`  const { ${facts} } = library();`] : []),
      `  const windows = process.platform === 'win32';`,
      ...body,
      '}',
    ].join('\n'),
  );
}

/** Names each export, to leave out the function that loads them. */
function exportsOf(stem: string, entries: readonly Value[]): string {
  return list(
    'export {',
    entries.map(({ name }) => name),
    `} from './${stem}.ts';`,
  );
}

export function valueFiles(): Files {
  const all = values();
  const isConstant = ({ name }: Value): boolean => constants.has(name) || name === 'Py_DEBUG';
  const [fixed, variables] = [all.filter(isConstant), all.filter((each) => !isConstant(each))];
  return new Map([
    [
      'src/capi/generated/values.ts',
      source(exportsOf('constants', fixed), exportsOf('data', variables)),
    ],
    ['src/capi/generated/constants.ts', file('loadConstants', fixed)],
    ['src/capi/generated/data.ts', file('loadData', variables)],
  ]);
}
