/** Has the TypeScript compiler judge whether a package still offers all that its reports promised. */
import { basename, join } from 'node:path';
import ts from 'typescript';
import { type Declared, readReport } from './report.ts';
import { isUnion, typeArguments, type Use, usesOf } from './uses.ts';

export interface Promised {
  /** The entry point, as users import it. */
  readonly specifier: string;
  readonly report: string;
  /** Declares the names that the report uses and does not explain. */
  readonly preamble?: string;
}

const isType = ({ node }: Declared): boolean =>
  ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);

/**
 * Whether the released name stands for today's type. A class, or a type with a secret key, equals no
 * copy of itself, and a union may gain members wherever it is used. Other types stay as released.
 */
function followsToday({ node, path }: Declared): boolean {
  const hasSecretKey = /readonly \[\w+\]\??:/.test(node.getText());
  return path !== null && (ts.isClassDeclaration(node) || isUnion(node) || hasSecretKey);
}

/** The compiler lets a method's parameters narrow, and not those of a property that is a function. */
function withStrictMethods(node: ts.Node): string {
  let text = node.getText();
  const visit = (child: ts.Node): void => {
    if (!ts.isMethodSignature(child)) return child.forEachChild(visit);
    const key = child.name.getText() + (child.questionToken ? '?' : '');
    const method = child.getText();
    text = text.replace(method, () => `${key}: { ${method.slice(key.length)} };`);
  };
  visit(node);
  return text;
}

function definitionOf(declared: Declared): string {
  const { node, name, path } = declared;
  if (!followsToday(declared)) return `export declare ${withStrictMethods(node)}`;
  const generic = node as ts.InterfaceDeclaration;
  const list = generic.typeParameters?.map((each) => each.getText().replace(/^out /, ''));
  const parameters = list ? `<${list.join(', ')}>` : '';
  return `export type ${name}${parameters} = $today.${path}${typeArguments(generic)};`;
}

/** A module for each report, as lines: the released types, and then the uses. */
function modulesFor(promises: readonly Promised[]): Use[][] {
  const reports = promises.map(({ report }) => readReport(report));
  return reports.map((declarations, index) => {
    const { specifier, preamble = '' } = promises[index];
    const types = declarations.filter(isType);
    const lines = [
      { name: 'the entry point', code: `import * as $today from '${specifier}'; ${preamble}` },
      ...types.map((type) => ({ name: type.name, code: definitionOf(type) })),
    ];
    // A report does not repeat the types that another entry point exports.
    const known = new Set(types.map(({ name }) => name));
    for (const [from, others] of reports.entries()) {
      for (const { name, path } of others.filter(isType)) {
        if (path === null || known.has(name)) continue;
        known.add(name);
        lines.push({ name, code: `import type { ${name} } from './floor-${from}.mjs';` });
      }
    }
    return [...lines, ...declarations.flatMap(usesOf)];
  });
}

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2022.d.ts', 'lib.esnext.disposable.d.ts'],
  types: ['node'],
};

/** What is missing or narrower, by name, with the compiler's reason. Imports resolve from `folder`. */
export function brokenPromises(promises: readonly Promised[], folder: string): Map<string, string> {
  const modules = modulesFor(promises);
  const names = modules.map((_, index) => `floor-${index}.mts`);
  const textOf = (path: string): string | undefined =>
    modules[names.indexOf(basename(path))]?.map(({ code }) => code.replace(/\n/g, ' ')).join('\n');
  const host = ts.createCompilerHost(OPTIONS);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  host.fileExists = (path) => names.includes(basename(path)) || ts.sys.fileExists(path);
  host.readFile = (path) => textOf(path) ?? ts.sys.readFile(path);
  const paths = names.map((name) => join(folder, name));
  const program = ts.createProgram(paths, OPTIONS, host);

  const broken = new Map<string, string>();
  for (const [index, path] of paths.entries()) {
    const file = program.getSourceFile(path)!;
    const problems = [program.getSyntacticDiagnostics(file), program.getSemanticDiagnostics(file)];
    for (const { start = 0, messageText } of problems.flat()) {
      const { name } = modules[index][file.getLineAndCharacterOfPosition(start).line];
      const reason = ts.flattenDiagnosticMessageText(messageText, '\n');
      broken.set(`${promises[index].specifier}: ${name}`, reason);
    }
  }
  return broken;
}
