/** ESLint rules that hold the source's architecture: its layers, its bridges, and no cycle between files. */
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';

/** A folder of `src` imports only from those before it. */
export const layers = [
  'state',
  'loader',
  'capi',
  'runtime',
  'types',
  'protocols',
  'checked',
  'convert',
  'threads',
  'extend',
  'simple',
  'wiring.ts',
  'compat',
  'debug',
  'proxy',
  'bind',
  'cli',
  'entries',
];

/** These folders are built as another author's would be: on the public entry points alone. */
export const bridges = ['proxy', 'bind'];

/** @typedef {import('eslint').Rule.RuleModule} Rule */
/** @typedef {import('eslint').Rule.RuleContext} Context */

const IMPORTS = 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration';

/**
 * Calls `visit` for each import or re-export of one of the project's own files.
 * @param {Context} context
 * @param {(target: string, node: import('eslint').Rule.Node, typeOnly: boolean) => void} visit
 */
function onImports(context, visit) {
  const listener = (node) => {
    const specifier = node.source?.value;
    if (typeof specifier !== 'string' || !specifier.startsWith('.')) return;
    const typeOnly = (node.importKind ?? node.exportKind) === 'type';
    visit(resolve(dirname(context.filename), specifier), node, typeOnly);
  };
  return { [IMPORTS]: listener };
}

/**
 * The folder of `src` that holds a file.
 * @param {Context} context
 * @param {string} path
 */
function layerOf(context, path) {
  return relative(resolve(context.cwd, 'src'), path).split(sep)[0];
}

/** @type {Rule} */
const layered = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const own = layerOf(context, context.filename);
    return onImports(context, (target, node, typeOnly) => {
      const other = layerOf(context, target);
      if (bridges.includes(own) && other === 'entries') return;
      if (typeOnly && context.filename === resolve(context.cwd, 'src/state/hooks.ts')) return;
      if (!layers.includes(own)) {
        context.report({ node, message: `src/${own} has no place in the list of layers.` });
      } else if (!layers.includes(other)) {
        context.report({ node, message: 'The source imports only from its own layers.' });
      } else if (layers.indexOf(other) > layers.indexOf(own)) {
        context.report({ node, message: `src/${own} comes before src/${other} in the layers.` });
      }
    });
  },
};

/** @type {Rule} */
const publicOnly = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const folder = layerOf(context, context.filename);
    const own = folder === 'entries' ? basename(context.filename, '.ts') : folder;
    if (!bridges.includes(own)) return {};
    const listener = (node) => {
      if (!node.source) return;
      const specifier = String(node.source.value);
      const target = resolve(dirname(context.filename), specifier);
      const isPublic = [own, 'entries'].includes(layerOf(context, target));
      if (specifier.startsWith('node:') || (specifier.startsWith('.') && isPublic)) return;
      const message = `src/${own} imports only its own files and the public entry points.`;
      context.report({ node, message });
    };
    return { [`${IMPORTS}, TSImportType`]: listener };
  },
};

const runTimeImport = /^(?:import|export) (?!type )(?:[^;'=]*? from )?'(\.[^']*\.ts)';/gm;

/** @type {Map<string, string[]>} */
const importsByFile = new Map();

/** @param {string} path */
function importsOf(path) {
  if (!importsByFile.has(path)) {
    const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
    const found = [...text.matchAll(runTimeImport)];
    importsByFile.set(
      path,
      found.map((match) => resolve(dirname(path), match[1])),
    );
  }
  return importsByFile.get(path);
}

/**
 * The shortest chain of run-time imports that leads from one file to another.
 * @param {string} from
 * @param {string} to
 */
function chain(from, to) {
  const routes = new Map([[from, [from]]]);
  for (const [path, route] of routes) {
    if (path === to) return route;
    for (const next of importsOf(path)) if (!routes.has(next)) routes.set(next, [...route, next]);
  }
  return null;
}

/** @type {Rule} */
const noCycle = {
  meta: { type: 'problem', schema: [] },
  create: (context) =>
    onImports(context, (target, node, typeOnly) => {
      const route = typeOnly ? null : chain(target, context.filename);
      if (route === null) return;
      const names = [context.filename, ...route].map((path) => relative(context.cwd, path));
      context.report({ node, message: `Import cycle: ${names.join(' > ')}` });
    }),
};

export const architecture = {
  rules: { layers: layered, 'public-only': publicOnly, 'no-cycle': noCycle },
};
