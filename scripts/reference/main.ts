/** Writes the API reference, as pages for a browser, to `.cache/reference` or the folder given. */
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Application, Converter } from 'typedoc';
import { cache, entries, root } from '../build/layout.ts';
import { arrange } from './arrange.ts';
import { partOrder } from './chapters.ts';
import { isOnePage, OnePageRouter, OnePageTheme } from './pages.ts';
import { topics } from './topics.ts';

const out = resolve(process.argv[2] ?? join(cache, 'reference'));

const app = await Application.bootstrap({
  name: 'cpython-ffi',
  entryPoints: entries.map(({ source }) => source.replaceAll('\\', '/')),
  tsconfig: join(root, 'tsconfig.json'),
  readme: join(import.meta.dirname, 'front-page.md'),
  // Checking is the job of `npm run typecheck`.
  skipErrorChecking: true,
  excludeInternal: true,
  excludeExternals: true,
  excludeProtected: true,
  disableSources: true,
  highlightLanguages: ['typescript', 'c', 'python', 'bash'],
  router: 'one-page',
  theme: 'one-page',
  categoryOrder: [...new Set([...partOrder, ...Object.values(topics).flatMap(Object.keys)])],
  navigation: { includeCategories: true, includeFolders: false },
  groupOrder: ['Functions', 'Methods', 'Accessors', '*'],
  sort: ['kind', 'static-first', 'alphabetical'],
  kindSortOrder: ['Namespace', 'Class', 'Function', 'Variable'],
  useFirstParagraphOfCommentAsSummary: true,
  headings: { readme: false },
  sortEntryPoints: false,
  hideGenerator: true,
});
app.renderer.defineRouter('one-page', OnePageRouter);
app.renderer.defineTheme('one-page', OnePageTheme);
// The low priority runs this after TypeDoc has removed what is hidden.
app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => arrange(project), -1000);

const project = await app.convert();
if (project) {
  // Such a page lists its own names, so the sidebar need not.
  const leaves = Object.values(project.reflections).filter(isOnePage);
  app.options.setValue(
    'navigationLeaves',
    leaves.map((page) => page.getFullName()),
  );
  await app.generateDocs(project, out);
}
if (app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1;
else console.log(`Open ${pathToFileURL(join(out, 'index.html')).href}`);
