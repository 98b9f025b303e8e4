/** Reads a report of the public API back into declarations. */
import ts from 'typescript';

/** One declaration of a report. Each overload of a function is one. */
export interface Declared {
  readonly node: ts.Statement;
  /** What the report's other declarations call it. */
  readonly name: string;
  /** What users call it, such as `PyBuffer.view`. It is null if signatures only mention it. */
  readonly path: string | null;
}

/** The comment above a declaration that is exported under another name than its own. */
const HEADING = /^\/\/ ([\w.]+)(?:, as a type only)?$/m;

function nameOf(node: ts.Statement): string {
  const named = ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node;
  return ts.getNameOfDeclaration(named as ts.Declaration)!.getText();
}

export function readReport(text: string): Declared[] {
  const { statements } = ts.createSourceFile('report.d.ts', text, ts.ScriptTarget.Latest, true);
  const declarations: Declared[] = [];
  let isExported = true;
  for (const node of statements) {
    const comments = text.slice(node.getFullStart(), node.getStart());
    if (comments.includes('// Mentioned above')) isExported = false;
    const name = nameOf(node);
    const previous = declarations.at(-1);
    const path = HEADING.exec(comments)?.[1] ?? (previous?.name === name ? previous.path : name);
    declarations.push({ node, name, path: isExported ? path : null });
  }
  return declarations;
}
