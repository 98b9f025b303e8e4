/** Writes the functions, a file per page of the manual, and the table that binds them. */
import { passingOf, refusesNull } from '../../../src/capi/passing.ts';
import { describeVersions, USUAL_FACTS } from '../../../src/capi/row-text.ts';
import type { FunctionInfo } from '../../../src/capi/table-types.ts';
import {
  cSignature,
  errorSentence,
  needsSentence,
  ownershipSentences,
} from '../../../src/capi/wording.ts';
import { latestManual, privateRows, type Row } from './rows.ts';
import {
  comment,
  type Files,
  list,
  manualLink,
  source,
  table,
  tableLine,
  versionsSentence,
} from './text.ts';
import { parameterType, resultType, typeImports } from './typescript.ts';

/** JavaScript's reserved words that C allows, and the names that generated code uses itself. */
const TAKEN =
  /^(arguments|await|catch|class|debugger|delete|eval|export|extends|false|finally|function|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|super|this|throw|true|try|typeof|var|with|yield|check|exact|slots)$/;

const identifier = (name: string): string => (TAKEN.test(name) ? `${name}_` : name);

function documentation(variants: readonly FunctionInfo[]): string {
  const info = variants.at(-1)!;
  const versions = variants.flatMap((each) => each.versions).sort((a, b) => a - b);
  const prototypes = variants.map((each) => {
    const note = variants.length > 1 ? ` // ${describeVersions(each.versions)}` : '';
    return cSignature(each) + note;
  });
  return comment([
    ...['```c', ...prototypes, '```'],
    `- Ownership: ${ownershipSentences(info).join(' ')}`,
    `- Errors: ${errorSentence(info)}`,
    `- Needs: ${needsSentence(info)}`,
    `- Versions: ${versionsSentence(versions, info.windowsOnly)}`,
    '',
    manualLink(info.name),
  ]);
}

function head(info: FunctionInfo, end: string): string {
  const generics: string[] = [];
  const parameters = info.parameters.map((each) => {
    let type = parameterType(info.name, each);
    if (refusesNull(info.name, each) && type.endsWith(' | null')) {
      const letter = 'PQRS'[generics.length];
      generics.push(`${letter} extends ${type}`);
      type = `NotNull<${letter}>`;
    }
    return `${identifier(each.name)}: ${type}`;
  });
  const name = generics.length > 0 ? `${info.name}<${generics.join(', ')}>` : info.name;
  return list(`export function ${name}(`, parameters, `): ${resultType(info)}${end}`);
}

function checkedArguments({ name, parameters }: FunctionInfo, slot: number): string[] {
  return parameters.map((parameter, position) => {
    const { check, array } = passingOf(name, parameter);
    const each = array === undefined || array === 'out' ? '' : `, check.${check}`;
    return `check.${array ?? check}(${identifier(parameter.name)}, ${slot}, ${position}${each})`;
  });
}

function body(info: FunctionInfo, slot: number): string {
  let [start, end] = [`slotAt(${slot})(`, ')'];
  if (resultType(info) === 'Integer') [start, end] = [`exact(${start}`, `${end})`];
  const outputs = info.parameters
    .filter((each) => /^(Output<Integer>|IntegerOutput)/.test(parameterType(info.name, each)))
    .map((each) => identifier(each.name));
  if (outputs.length > 0)
    [start, end] = [`exactOutputs(${start}`, `${end}, ${outputs.join(', ')})`];
  if (info.result !== 'void') start = `return ${start}`;
  return list(start, checkedArguments(info, slot), `${end};`, '  ');
}

function definition({ name, variants, typescript }: Row, slot: number): string {
  const newest = variants.at(-1)!;
  const forwarding = (values: string): string =>
    `export function ${name}(...values: unknown[]): unknown {\n  return slotAt(${slot})(...${values});\n}`;
  if (typescript) {
    return `${documentation(variants)}\nexport function ${name}${typescript};\n${forwarding('values')}`;
  }
  if (newest.variadic) throw new Error(`${name} is variadic, and needs a TypeScript signature.`);

  const checksOf = (info: FunctionInfo): string =>
    checkedArguments(info, slot).join().replace(/\(\w+/g, '');
  if (variants.some((each) => checksOf(each) !== checksOf(newest))) {
    const overloads = variants.map((each) => `${documentation([each])}\n${head(each, ';')}`);
    return [...overloads.reverse(), forwarding(`checkVarying(values, ${slot})`)].join('\n');
  }
  return `${documentation(variants)}\n${head(newest, ' {')}\n${body(newest, slot)}\n}`;
}

function chapter(definitions: readonly string[]): string {
  const code = definitions.join('\n\n');
  const exacts = ['exact', 'exactOutputs'].filter((name) => code.includes(`${name}(`));
  const imports = [
    ...(/\bcheck\.\w+\(/.test(code) ? [`import * as check from '../../arguments.ts';`] : []),
    `import { slotAt } from '../../dispatch.ts';`,
    ...(exacts.length > 0 ? [`import { ${exacts.join(', ')} } from '../../results.ts';`] : []),
    ...(code.includes('checkVarying')
      ? [`import { checkVarying } from '../../varying-arguments.ts';`]
      : []),
    ...typeImports(code, 'generated/chapters'),
  ];
  return source(imports.join('\n'), code);
}

function facts(values: object): string {
  return Object.entries(values)
    .filter(([key, value]) => value !== undefined && value !== Reflect.get(USUAL_FACTS, key))
    .map(([key, value]) => {
      if (value === true) return key;
      if (typeof value !== 'object' && value !== false && /^[\w-]+$/.test(value)) {
        return `${key}=${value}`;
      }
      throw new Error(`The table cannot hold ${key}: ${JSON.stringify(value)}.`);
    })
    .sort()
    .join(' ');
}

function line({ name, variants }: Row): string {
  const cell = (...parts: string[]): string => parts.filter(Boolean).join(':');
  return tableLine(
    name,
    variants.map(({ result, parameters, versions, ...rest }) => [
      versions,
      [
        cell(result, facts({ ...rest, name: undefined })),
        ...parameters.map(({ type, name, ...more }) => cell(type, name, facts(more))),
      ],
    ]),
  );
}

export function functionFiles(rows: readonly Row[]): Files {
  const chapters = new Map<string, string[]>();
  for (const [slot, row] of rows.entries()) {
    const page = (row.variants.at(-1)!.page ?? 'undocumented').replaceAll('_', '-');
    chapters.set(page, [...(chapters.get(page) ?? []), definition(row, slot)]);
  }
  const pages = [...chapters.keys()].sort();
  const files = {
    ...Object.fromEntries(pages.map((page) => [`chapters/${page}`, chapter(chapters.get(page)!)])),
    functions: source(pages.map((page) => `export * from './chapters/${page}.ts';`).join('\n')),
    'by-slot': source(
      `import * as all from './functions.ts';`,
      `/** The functions in slot order. Naming each spares the bundle a namespace object. */
export function functionsBySlot(): unknown[] {
${list(
  'return [',
  rows.map(({ name }) => `all.${name}`),
  '];',
  '  ',
)}
}`,
    ),
    rows: source(
      `export const FUNCTION_COUNT = ${rows.length};\nexport const LATEST_MANUAL = ${latestManual};`,
      table('FUNCTION_ROWS', 'The public functions and macros, in slot order.', rows.map(line)),
      table('PRIVATE_ROWS', 'What else the libraries export.', privateRows().map(line)),
    ),
  };
  return new Map(
    Object.entries(files).map(([name, text]) => [`src/capi/generated/${name}.ts`, text]),
  );
}
