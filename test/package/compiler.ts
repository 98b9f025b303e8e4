import { relative } from 'node:path';
import ts from 'typescript';
import { root } from '../support/index.ts';

/** Type-checks files strictly, with options as written in a tsconfig.json, and lists the errors. */
export function problemsIn(paths: string[], settings: object): string[] {
  const { options, errors } = ts.convertCompilerOptionsFromJson(
    { strict: true, noEmit: true, target: 'es2022', skipDefaultLibCheck: true, ...settings },
    root,
  );
  return [...errors, ...ts.getPreEmitDiagnostics(ts.createProgram(paths, options))].map(
    ({ file, start = 0, messageText }) => {
      const message = ts.flattenDiagnosticMessageText(messageText, '\n');
      if (file === undefined) return message;
      const { line } = file.getLineAndCharacterOfPosition(start);
      return `${relative(root, file.fileName)}:${line + 1}: ${message}`;
    },
  );
}
