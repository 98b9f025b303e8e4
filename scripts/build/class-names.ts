/**
 * esbuild writes `var A = class _A` for a class that mentions itself, and `_A` then shows in stack
 * traces. Its `keepNames` mends only the `name` property, and slows every closure.
 */
import ts from 'typescript';

/** Blanks the underscore of each such name. No character moves, so the source map stays right. */
export function restoreClassNames(code: string): string {
  const file = ts.createSourceFile('part.js', code, ts.ScriptTarget.Latest);
  const underscores: number[] = [];

  function findUses(node: ts.Node, name: string): void {
    if (ts.isIdentifier(node) && node.text === name) underscores.push(node.getStart(file));
    else if (ts.isPropertyAccessExpression(node)) findUses(node.expression, name);
    else node.forEachChild((child) => findUses(child, name));
  }

  for (const statement of file.statements.filter(ts.isVariableStatement)) {
    for (const { name, initializer } of statement.declarationList.declarations) {
      if (initializer === undefined || !ts.isClassExpression(initializer)) continue;
      findUses(initializer, `_${name.getText(file)}`);
    }
  }
  const starts = [0, ...underscores.sort((a, b) => a - b).map((position) => position + 1)];
  return starts.map((start, index) => code.slice(start, underscores[index])).join(' ');
}
