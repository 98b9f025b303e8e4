/** Builds the API reference, and checks what a reader finds in it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { cache, entries, filesUnder } from '../../scripts/build/layout.ts';
import { withBrowser } from '../debug/browser.ts';
import { needs, outputOf, run, runNodeJson, temporaryFolder } from '../support/index.ts';

const folder = join(cache, 'reference');
const BUILD_TIMEOUT = 300_000;

beforeAll(() => {
  outputOf(run('npm', ['run', 'reference'], { timeout: BUILD_TIMEOUT }));
}, BUILD_TIMEOUT);

/** A page's text, without its tags. */
function textOf(page: string): string {
  return readFileSync(join(folder, page), 'utf8').replace(/<[^>]*>/g, '');
}

test.for(entries)('it has every value that $specifier exports', ({ specifier }) => {
  const names = runNodeJson<string[]>(
    `console.log(JSON.stringify(Object.keys(await import('${specifier}'))));`,
  );
  const stem = join(folder, 'modules', specifier.replace('/', '_'));
  const pages = filesUnder(join(folder, 'modules')).filter((path) => path.startsWith(`${stem}.`));
  const html = pages.map((path) => readFileSync(path, 'utf8').replaceAll('<wbr/>', '')).join('');
  const shown = new Set(html.split(/[<>]/));
  expect(names.length).toBeGreaterThan(0);
  expect(names.filter((name) => !shown.has(name))).toEqual([]);
});

test('the raw and checked levels have a page for each chapter', () => {
  const raw = textOf('modules/cpython-ffi_capi.List_objects.html');
  expect(raw).toContain('int PyList_Append(PyObject *list, PyObject *item)');
  expect(raw).toContain('PyList_Type');
  expect(raw).not.toContain('PyDict_New');
  expect(textOf('modules/cpython-ffi_checked.Dictionary_objects.html')).toContain('PyDict_New');
  expect(textOf('modules/cpython-ffi_capi.html')).toMatch(/Abstract objects layer.*Call protocol/s);
});

test('the main entry point is laid out by topic, and shows examples', () => {
  expect(textOf('modules/cpython-ffi.html')).toMatch(/Containers.*PyList.*Protocols.*PyBuffer/s);
  expect(textOf('modules/cpython-ffi.Simple.html')).toContain('[12, 18]);');
});

test("a wrapper's page has its own members, and PyObject's has those that all share", () => {
  expect(textOf('classes/cpython-ffi.PyObject.html')).toMatch(/dispose\(\).*getOptionalAttr\(/s);
  for (const name of ['PyList', 'PyTime']) {
    expect(textOf(`classes/cpython-ffi.${name}.html`)).not.toContain('getOptionalAttr');
  }
  expect(textOf('classes/cpython-ffi.PyTime.html')).toContain('microsecond');
});

needs('chromium').test('a search in a browser leads to the name', async ({ chromium }) => {
  await withBrowser(chromium, temporaryFolder(), async (browser) => {
    const page = readFileSync(join(folder, 'index.html'), 'utf8');
    await browser.open(page.replace('<head>', `<head><base href="file://${folder}/">`));
    const search = async (): Promise<string[]> => {
      const links = await browser.evaluate<string[]>(`{
        const input = document.getElementById('tsd-search-input');
        input.value = 'PyList_Append';
        input.dispatchEvent(new Event('input'));
        [...document.querySelectorAll('#tsd-search-results a')].map((link) => link.href);
      }`);
      expect(links).toHaveLength(2);
      return links;
    };
    // The index loads after the page, and the results follow a pause in typing.
    for (const link of await vi.waitFor(search, { timeout: 60_000, interval: 1000 })) {
      const { pathname, hash } = new URL(link);
      expect(pathname).toMatch(/_(capi|checked)\.List_objects\.html$/);
      expect(readFileSync(pathname, 'utf8')).toContain(`id="${hash.slice(1)}"`);
    }
  });
});
