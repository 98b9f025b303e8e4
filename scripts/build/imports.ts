/**
 * Tells the bundler what an import from an earlier part means. A part copies the values that it uses
 * into variables of its own as it loads, so that a call across parts costs what any call does. A variable
 * that may change at any time is not copied: it is read through the bundler's own getter.
 */
import type { Plugin } from 'esbuild';
import { dirname, relative, resolve } from 'node:path';
import { root } from './layout.ts';
import { type Division, FOR_ENTRY_FILES, type Part, type Shared, TRACED, WIRING } from './parts.ts';

const isVariable = ({ kind }: Shared): boolean => kind === 'variable';
const variable = ({ name, index }: Shared): string => `${name}$${index}`;

/** A specifier for a source file, in a module whose imports resolve from the root. */
const specifier = (file: string): string => `'./${relative(root, file).replaceAll('\\', '/')}'`;

/** The module that a part is bundled from. Its `values()` gives all that it hands out, as they are now. */
function partModule({ roots, shared }: Part): string {
  const values = [...shared.values()];
  return [
    ...roots.map((file) => `import ${specifier(file)};`),
    ...values.map(
      (each) => `import { ${each.name} as ${variable(each)} } from ${specifier(each.file)};`,
    ),
    `export { ${values.filter(isVariable).map(variable).join(', ')} };`,
    `export const values = () => [${values.map(variable).join(', ')}];`,
  ].join('\n');
}

/** A later part's copies of the values of `part`. The bundler drops those that it does not use. */
function copiesModule({ name, shared }: Part): string {
  const values = [...shared.values()];
  const late = values.filter(({ kind }) => kind === 'late');
  return [
    `const { values } = require('./${name}.cjs');`,
    'let now = values();',
    'const at = (index) => now[index];',
    ...values.map((each) =>
      isVariable(each)
        ? `export { ${variable(each)} } from './${name}.cjs';`
        : `export let ${variable(each)} = /* @__PURE__ */ at(${each.index});`,
    ),
    ...(late.length === 0
      ? []
      : [
          "require('./core.cjs').onLateValues(() => { now = values();",
          ...late.map((each) => `${variable(each)} = now[${each.index}];`),
          '});',
        ]),
  ].join('\n');
}

/** What stands for a file of `part` in later parts. */
function fileModule(part: Part, file: string): string {
  const names = [...part.exports.get(file)!].map(([name, each]) => `${variable(each)} as ${name}`);
  return `export { ${names.join(', ')} } from 'copies:${part.name}';`;
}

/** The generated modules, by their specifiers. */
function modulesOf({ parts }: Division): Map<string, string> {
  const modules = new Map<string, string>();
  for (const part of parts) {
    modules.set(`part:${part.name}`, partModule(part));
    modules.set(`copies:${part.name}`, copiesModule(part));
    for (const file of part.exports.keys())
      modules.set(`shared:${specifier(file)}`, fileModule(part, file));
  }
  const forEntryFiles = FOR_ENTRY_FILES.map((file) => `export * from ${specifier(file)};`);
  modules.set('part:core', [modules.get('part:core'), ...forEntryFiles].join('\n'));
  // The raw entry file runs the wiring later.
  return modules.set('deferred:wiring', '');
}

export function importsAcrossParts(division: Division): Plugin {
  const { parts, owners } = division;
  const modules = modulesOf(division);
  const namespace = 'generated';
  return {
    name: 'imports-across-parts',
    setup(build) {
      build.onResolve({ filter: /^\.\/core[\w-]*\.cjs$/ }, () => ({ external: true }));
      build.onResolve({ filter: /^(part|copies):/ }, ({ path }) => ({ path, namespace }));
      build.onResolve({ filter: /^\..*\.ts$/, namespace: 'file' }, ({ path, importer }) => {
        const file = resolve(dirname(importer), path);
        if (file === TRACED) return { path: './traced/binaries.js', external: true };
        const [from, to] = [owners.get(importer), owners.get(file)];
        if (from === undefined || to === undefined || from === to) return undefined;
        const isDeferred = file === WIRING && from === parts[0];
        return { path: isDeferred ? 'deferred:wiring' : `shared:${specifier(file)}`, namespace };
      });
      build.onLoad({ filter: /./, namespace }, ({ path }) => ({
        contents: modules.get(path),
        resolveDir: root,
      }));
    },
  };
}
