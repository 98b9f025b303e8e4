/** Cuts declaration files down to what the entry points' exports refer to, directly or not. */
import { dirname, join } from 'node:path';
import ts from 'typescript';

const everything = '*';

type Clause = ts.ImportDeclaration | ts.ExportDeclaration;

function isClause(statement: ts.Statement): statement is Clause {
  return ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement);
}

function bindingsOf(clause: Clause) {
  return ts.isImportDeclaration(clause) ? clause.importClause?.namedBindings : clause.exportClause;
}

function declares(statement: ts.Statement, name: string): boolean {
  if (name === everything) {
    const modifiers = ts.canHaveModifiers(statement) ? ts.getModifiers(statement) : undefined;
    return modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword) ?? false;
  }
  const parts: readonly ts.NamedDeclaration[] = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations
    : [statement as ts.DeclarationStatement];
  return parts.some((part) => part.name?.getText() === name);
}

/**
 * Takes the text of each file by its path, and gives the same for those that `roots` need. Names
 * are followed by their spelling alone, which can keep too much but never too little.
 */
export function prune(texts: Map<string, string>, roots: string[]): Map<string, string> {
  const files = new Map<string, { source: ts.SourceFile; asked: Set<string> }>();
  const kept = new Set<ts.Node>();

  function needFrom(path: string, module: ts.Node | undefined, name: string): void {
    if (module === undefined) return need(path, name);
    const specifier = (module as ts.StringLiteral).text;
    if (specifier.startsWith('.')) need(join(dirname(path), specifier.slice(0, -2) + 'd.ts'), name);
  }

  function follow(path: string, node: ts.Node): void {
    if (ts.isIdentifier(node)) need(path, node.text);
    if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) {
      needFrom(path, node.argument.literal, node.qualifier?.getText().split('.')[0] ?? everything);
    }
    node.forEachChild((child) => follow(path, child));
  }

  function needOfClause(path: string, clause: Clause, name: string): void {
    const isExport = ts.isExportDeclaration(clause);
    const isWanted = (bound: ts.Node) =>
      name === everything ? isExport : bound.getText() === name;
    const bindings = bindingsOf(clause);
    if (bindings === undefined) {
      // An import that binds nothing is there for its side effects.
      if (!isExport) return;
      kept.add(clause);
      needFrom(path, clause.moduleSpecifier, name);
    } else if ('elements' in bindings) {
      for (const element of bindings.elements) {
        if (!isWanted(element.name)) continue;
        kept.add(clause).add(element);
        needFrom(path, clause.moduleSpecifier, (element.propertyName ?? element.name).text);
      }
    } else if (isWanted(bindings.name)) {
      kept.add(clause);
      needFrom(path, clause.moduleSpecifier, everything);
    }
  }

  function need(path: string, name: string): void {
    if (!files.has(path)) {
      const text = texts.get(path);
      if (text === undefined) throw new Error(`No declarations were emitted for ${path}`);
      const source = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
      files.set(path, { source, asked: new Set() });
    }
    const { source, asked } = files.get(path)!;
    if (asked.has(name)) return;
    asked.add(name);
    for (const statement of source.statements) {
      if (isClause(statement)) {
        needOfClause(path, statement, name);
      } else if (!kept.has(statement) && declares(statement, name)) {
        kept.add(statement);
        follow(path, statement);
      }
    }
  }

  function print(statement: ts.Statement): string {
    const text = statement.getFullText();
    const bindings = isClause(statement) ? bindingsOf(statement) : undefined;
    if (bindings === undefined || !('elements' in bindings)) return text;
    const names = [...bindings.elements].filter((element) => kept.has(element));
    const list = `{ ${names.map((element) => element.getText()).join(', ')} }`;
    return text.replace(bindings.getText(), () => list);
  }

  for (const path of roots) need(path, everything);
  return new Map(
    [...files].map(([path, { source }]) => {
      const statements = source.statements.filter((statement) => kept.has(statement));
      // Without this line, a declaration file exports even what it does not mark.
      return [path, `${statements.map(print).join('').trimStart()}\nexport {};\n`];
    }),
  );
}
