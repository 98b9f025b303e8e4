/** The HTML page, in a real browser. With CPYTHON_FFI_SCREENSHOTS=folder, it saves pictures there. */
import { Python } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { checkErrorPaths, type RefcountError, trace } from 'cpython-ffi/debug';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { needs, run, temporaryFolder } from '../support/index.ts';
import { type Browser, withBrowser } from './browser.ts';

async function capture(browser: Browser, name: string): Promise<void> {
  const folder = process.env.CPYTHON_FFI_SCREENSHOTS;
  if (folder) writeFileSync(join(folder, `${name}.png`), await browser.screenshot());
}

async function stepsThroughALesson(browser: Browser, folder: string): Promise<void> {
  const file = join(folder, 'lesson.html');
  const lesson = 'examples/tutorial/6-dangling-borrow.ts';
  run(process.execPath, ['--import=tsx', 'dist/cli.cjs', 'trace', lesson, '--html', file]);
  await browser.prefer('light');
  await browser.open(readFileSync(file, 'utf8'));
  expect(await browser.text('#summary')).toMatch(/1 leak, 1 fault/);
  await browser.press('p');
  expect(await browser.text('#headline')).toBe('fault: PyFloat_AsDouble, #2 float 2.5');
  expect(await browser.text('#source .current')).toContain('C.PyFloat_AsDouble(item);');
  expect(await browser.text('.cell.fault.current')).toBe('!');
  await capture(browser, 'ledger');
  await browser.press('ArrowUp', 'ArrowUp');
  expect(await browser.text('#headline')).toBe('borrowed: PyList_GetItem, #2 float 2.5');
  expect(await browser.text('#owners')).toBe('Count 1. Owned by: list.');
  await browser.press('ArrowRight');
  expect(await browser.text('#position')).toMatch(/^Step 3 of/);
  await browser.evaluate(`document.querySelector('#findings li:last-child button').focus()`);
  await browser.press('Enter');
  expect(await browser.text('#note')).toContain('never released');
}

async function listsErrorPaths(browser: Browser): Promise<void> {
  let page = '';
  try {
    checkErrorPaths(() => {
      const list = C.PyList_New(0);
      if (list !== null && C.PyList_Append(list, C.Py_None) === 0) C.Py_DECREF(list);
    });
  } catch (error) {
    page = (error as RefcountError).ledger.toHTML();
  }
  await browser.open(page);
  await browser.press('p');
  expect(await browser.text('#headline')).toBe('failed: PyList_Append');
  expect(await browser.text('#paths li:first-child')).toMatch(
    /PyList_Append .* 1 reference leaked/,
  );
  expect(await browser.text('#paths li:last-child')).toMatch(/PyList_New .* fails: handled/);
  await capture(browser, 'error-paths');
}

async function followsTheColourScheme(browser: Browser): Promise<void> {
  const background = (): Promise<string> =>
    browser.evaluate('getComputedStyle(document.body).backgroundColor');
  expect(await background()).toBe('rgb(251, 250, 247)');
  await browser.prefer('dark');
  expect(await background()).toBe('rgb(22, 24, 29)');
  await browser.press('End');
  await capture(browser, 'dark');
  await browser.press('t');
  expect(await background()).toBe('rgb(251, 250, 247)');
}

async function keepsTextAsText(browser: Browser): Promise<void> {
  const texts = ['</script><img src=x>', '<!--<script>', '"><b id=injected>&amp;$&'];
  await browser.open(
    trace(() =>
      texts.map((text) => C.PyUnicode_FromString(text)!).forEach((each) => C.Py_DECREF(each)),
    ).toHTML(),
  );
  for (const text of texts) {
    expect(await browser.text('#headline')).toContain(text);
    expect(await browser.text('#source')).toContain(text);
    await browser.press('ArrowRight');
  }
  expect(await browser.evaluate(`document.querySelectorAll('img, #injected').length`)).toBe(0);
}

async function copesWithAnySize(browser: Browser): Promise<void> {
  const churn = (): void => {
    for (let index = 0; index < 4000; index++) C.Py_DECREF(C.PyFloat_FromDouble(index)!);
  };
  await browser.open(trace(churn, { maxEvents: 10_000 }).toHTML());
  expect(await browser.text('#findings')).toContain('dropped the 2000 oldest');
  await browser.press('End', 'PageUp');
  expect(await browser.text('#position')).toBe('Step 11900 of 12000');
  expect(await browser.evaluate(`document.querySelectorAll('*').length`)).toBeLessThan(2000);
  await capture(browser, 'large');

  await browser.open(trace(() => 0).toHTML());
  await browser.press('ArrowRight', 'ArrowDown', 'p');
  expect(await browser.text('#position')).toBe('No reference changed hands');
}

needs('chromium').test(
  'the page works by keyboard, in both schemes, with any text and size',
  async ({ chromium }) => {
    Python.evaluate('0').dispose();
    const folder = temporaryFolder({});
    await withBrowser(chromium, folder, async (browser) => {
      await stepsThroughALesson(browser, folder);
      await followsTheColourScheme(browser);
      await listsErrorPaths(browser);
      await keepsTextAsText(browser);
      await copesWithAnySize(browser);
      expect(browser.incidents).toEqual([]);
    });
  },
);
