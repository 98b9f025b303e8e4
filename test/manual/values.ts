/** Rewrites a sample so that it checks the values that its comments give. */
import ts from 'typescript';

const ASSERT = "process.getBuiltinModule('node:assert')";
const FORMAT = "process.getBuiltinModule('node:util').format";

function isLiteral(node: ts.Node): boolean {
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isLiteral);
  if (ts.isObjectLiteralExpression(node)) return node.properties.every(isLiteral);
  if (ts.isPropertyAssignment(node)) return isLiteral(node.initializer);
  if (ts.isPrefixUnaryExpression(node)) return isLiteral(node.operand);
  return (
    ts.isLiteralExpression(node) ||
    /^(true|false|null|undefined|NaN|Infinity)$/.test(node.getText())
  );
}

function parse(code: string): ts.SourceFile {
  return ts.createSourceFile('sample.ts', code, ts.ScriptTarget.Latest, true);
}

/** Whether a comment is nothing but a JavaScript literal. */
function isValue(comment: string): boolean {
  const [statement] = parse(`(${comment})`).statements;
  return (
    ts.isExpressionStatement(statement) &&
    ts.isParenthesizedExpression(statement.expression) &&
    statement.expression.expression.getText() === comment &&
    isLiteral(statement.expression.expression)
  );
}

/** The expression whose value a comment after the statement would give. */
function subjectOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isExpressionStatement(node)) return node.expression;
  if (ts.isVariableStatement(node)) return node.declarationList.declarations[0].initializer;
  return undefined;
}

/** The text to put before and after an expression, and the part of the sample that it surrounds. */
function checkFor(subject: ts.Expression, comment: string): [string, ts.TextRange, string] | null {
  const same = `((value) => (${ASSERT}.deepStrictEqual(value, ${comment}), value))(`;
  if (!ts.isCallExpression(subject) || subject.expression.getText() !== 'console.log') {
    return isValue(comment) ? [same, { pos: subject.getStart(), end: subject.end }, ')'] : null;
  }
  if (isValue(comment) && subject.arguments.length === 1) return [same, subject.arguments, ')'];
  const printed = `${ASSERT}.strictEqual(${FORMAT}(...all), ${JSON.stringify(comment)})`;
  return [`...((...all) => (${printed}, all))(`, subject.arguments, ')'];
}

/** The sample with its checks added. Each line keeps its number. */
export function withValueChecks(code: string): string {
  const insertions: [position: number, text: string][] = [];
  const visit = (node: ts.Node): void => {
    const subject = subjectOf(node);
    const comment = /^ *\/\/ (.*)/.exec(code.slice(node.end))?.[1].trim();
    const check = subject && comment && checkFor(subject, comment);
    if (check) insertions.push([check[1].pos, check[0]], [check[1].end, check[2]]);
    ts.forEachChild(node, visit);
  };
  visit(parse(code));
  return insertions
    .sort(([a], [b]) => b - a)
    .reduce((text, [at, added]) => text.slice(0, at) + added + text.slice(at), code);
}
