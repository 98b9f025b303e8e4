/**
 * Emits one set of declarations for both module kinds, so that a `PyObject` from `import` and one
 * from `require` have one type, as they have one class.
 */
import { rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { dist, entries, root, writeText } from './layout.ts';
import { prune } from './prune.ts';

const folder = join(dist, 'types');
const relativeImport = /((?:from|import)\s*\(?['"])(\.{1,2}\/[^'"]+)\.ts(['"])/g;

const bufferType = `/** Node's \`Buffer\`, or in a project without Node's types, the \`Uint8Array\` that it extends. */
export type Buffer = typeof globalThis extends { Buffer: { isBuffer(value: unknown): value is infer B } }
  ? B
  : Uint8Array;
`;

/** The declarations of every source file, by the path that they would be written to. */
function emit(): Map<string, string> {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(
    { ...config, include: ['src'] },
    ts.sys,
    root,
  );
  const program = ts.createProgram(fileNames, {
    ...options,
    noEmit: false,
    incremental: false,
    // Checking is the job of `npm run typecheck`, and would double the time of an install.
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: join(root, 'src'),
    outDir: folder,
  });
  const files = new Map<string, string>();
  const { diagnostics } = program.emit(undefined, (path, text) => files.set(resolve(path), text));
  if (diagnostics.length > 0) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
  return files;
}

export function buildDeclarations(): void {
  const emitted = emit();
  rmSync(folder, { recursive: true, force: true });
  // CommonJS declarations can be imported from both kinds of module.
  writeText(join(folder, 'package.json'), '{ "type": "commonjs" }\n');
  writeText(join(folder, 'buffer.d.ts'), bufferType);

  const roots = entries.map(({ name }) => join(folder, 'entries', `${name}.d.ts`));
  for (const [path, text] of prune(emitted, roots)) {
    const up = relative(dirname(path), folder).replaceAll('\\', '/');
    const imports = /\bBuffer\b/.test(text)
      ? `import type { Buffer } from '${up}/buffer.js';\n`
      : '';
    writeText(path, imports + text.replace(relativeImport, '$1$2.js$3'));
  }

  for (const { name } of entries) {
    const text = `/// <reference lib="es2022" />
/// <reference lib="esnext.disposable" />
export * from './types/entries/${name}.js';
`;
    for (const ending of ['d.mts', 'd.cts']) writeText(join(dist, `${name}.${ending}`), text);
  }
}
