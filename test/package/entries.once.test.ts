import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { entries } from '../../scripts/build/layout.ts';
import { root, runNodeJson } from '../support/index.ts';

const bothWays = `
import { createRequire } from 'node:module';
const require = createRequire(import.meta.url);
const specifiers = ${JSON.stringify(entries.map((entry) => entry.specifier))};
`;

test('package.json exports exactly the entry points that are built', () => {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(Object.keys(exports)).toEqual([
    ...entries.map((entry) => entry.specifier.replace('cpython-ffi', '.')),
    './package.json',
  ]);
});

test('importing loads neither koffi nor a heavy module, and listens to nothing', () => {
  const found = runNodeJson(`${bothWays}
    const listeners = () => process.eventNames().map((name) => [String(name), process.listenerCount(name)]).join();
    const before = [new Set(process.moduleLoadList), listeners(), new Set(Reflect.ownKeys(globalThis))];
    for (const specifier of specifiers) await import(specifier);
    const heavy = /^NativeModule (child_process|worker_threads|v8|net|tty|crypto)$/;
    console.log(JSON.stringify({
      koffi: Object.keys(require.cache).filter((path) => /node_modules.*koffi/.test(path)),
      heavy: process.moduleLoadList.filter((name) => heavy.test(name) && !before[0].has(name)),
      sameListeners: listeners() === before[1],
      globals: Reflect.ownKeys(globalThis).filter((name) => !before[2].has(name)).map(String),
      started: require('cpython-ffi').isInitialized(),
    }));`);
  expect(found).toEqual({ koffi: [], heavy: [], sameListeners: true, globals: [], started: false });
});

test('import and require give the same values, before and after Python starts', () => {
  const differing = runNodeJson(`${bothWays}
    const differing = [];
    async function compare() {
      for (const specifier of specifiers) {
        const [imported, required] = [await import(specifier), require(specifier)];
        for (const name of new Set([...Object.keys(imported), ...Object.keys(required)])) {
          if (!Object.is(imported[name], required[name])) differing.push(name);
        }
      }
    }
    await compare();
    require('cpython-ffi').initialize();
    await compare();
    console.log(JSON.stringify(differing));`);
  expect(differing).toEqual([]);
});

test('data symbols have their values whether imported before or after the library loads', () => {
  const found = runNodeJson(`${bothWays}
    import { load, Py_None, Py_Initialize, Py_IsNone } from 'cpython-ffi/capi';
    load();
    const late = require('cpython-ffi/capi').Py_None;
    Py_Initialize();
    console.log(JSON.stringify([typeof Py_None, late === Py_None, Boolean(Py_IsNone(Py_None))]));`);
  expect(found).toEqual(['bigint', true, true]);
});

test('bundling renames no exported class', () => {
  const renamed = runNodeJson(`${bothWays}
    const classes = specifiers
      .flatMap((specifier) => Object.entries(require(specifier)))
      .filter(([, value]) => typeof value === 'function' && /^class\\b/.test(value));
    console.log(JSON.stringify({
      hasPyObject: classes.some(([name]) => name === 'PyObject'),
      renamed: classes.filter(([name, value]) => value.name !== name).map(([, value]) => value.name),
    }));`);
  expect(renamed).toEqual({ hasPyObject: true, renamed: [] });
});
