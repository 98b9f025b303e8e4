/** Asks the TypeScript compiler what each source file imports and exports at run time. */
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { filesUnder, root } from './layout.ts';

/** A function, class or variable. One that is exported in several places is still one `Value`. */
export interface Value {
  /** The file that declares it. */
  readonly file: string;
  /** It is declared with `let`, so a copy of it can go stale. */
  readonly canChange: boolean;
}

export interface Sources {
  importsOf(file: string): string[];
  exportsOf(file: string): Map<string, Value>;
}

function importedBy(statement: ts.Statement): string[] {
  if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return [];
  const clause = ts.isImportDeclaration(statement) ? statement.importClause : statement;
  const specifier = (statement.moduleSpecifier as ts.StringLiteral | undefined)?.text;
  return !clause?.isTypeOnly && specifier?.endsWith('.ts') ? [specifier] : [];
}

export function readSources(): Sources {
  const files = filesUnder(join(root, 'src')).filter((file) => file.endsWith('.ts'));
  const options = { noLib: true, noResolve: true, types: [], allowImportingTsExtensions: true };
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  const program = ts.createProgram(files, { ...options, module: ts.ModuleKind.Preserve }, host);
  const checker = program.getTypeChecker();
  const values = new Map<ts.Symbol, Value>();

  function valueOf(symbol: ts.Symbol | undefined): Value | undefined {
    if (symbol === undefined || symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration)) {
      return undefined;
    }
    if (symbol.flags & ts.SymbolFlags.Alias)
      return valueOf(checker.getImmediateAliasedSymbol(symbol));
    const node = symbol.valueDeclaration;
    if (node !== undefined && !values.has(symbol)) {
      const isConstant = (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) !== 0;
      const canChange = (symbol.flags & ts.SymbolFlags.Variable) !== 0 && !isConstant;
      values.set(symbol, { file: resolve(node.getSourceFile().fileName), canChange });
    }
    return values.get(symbol);
  }

  return {
    importsOf: (file) =>
      program
        .getSourceFile(file)!
        .statements.flatMap(importedBy)
        .map((specifier) => resolve(dirname(file), specifier)),
    exportsOf(file) {
      const module = checker.getSymbolAtLocation(program.getSourceFile(file)!);
      const symbols = module === undefined ? [] : checker.getExportsOfModule(module);
      return new Map(
        symbols.flatMap((symbol) => {
          const value = valueOf(symbol);
          return value === undefined ? [] : [[symbol.name, value] as const];
        }),
      );
    },
  };
}
