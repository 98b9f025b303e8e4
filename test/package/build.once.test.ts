/** What the build promises beyond the entry points' names: readable stack traces. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { restoreClassNames } from '../../scripts/build/class-names.ts';
import { root, runNodeJson } from '../support/index.ts';

const FAILING = `
  import { PyList } from 'cpython-ffi';
  Error.stackTraceLimit = 50;
  try {
    PyList.from([]).getAttr('missing');
  } catch (error) {
    console.log(JSON.stringify(error.stack));
  }`;

test('a stack trace names the class as the source does', () => {
  const stack = runNodeJson<string>(FAILING);
  expect(stack).toContain('at PyList.getAttr ');
  expect(stack).not.toMatch(/at (new )?_Py/);
});

test('source maps lead from a frame to its line of TypeScript', () => {
  const stack = runNodeJson<string>(FAILING, { nodeArgs: ['--enable-source-maps'] });
  const [, file, line] = /getAttr \((.*\.ts):(\d+):\d+\)/.exec(stack)!;
  expect(file).toContain(join(root, 'src', 'types'));
  const above = readFileSync(file, 'utf8').split('\n').slice(0, Number(line));
  expect(above.findLast((text) => /^ {2}\w+\(/.test(text))).toContain('getAttr(');
});

test('restoring a class name moves nothing, and leaves text and properties alone', () => {
  const code = 'var A = class _A { f(o) { return [new _A(), o._A, "_A"]; } }; var _B = 1;';
  expect(restoreClassNames(code)).toBe(
    'var A = class  A { f(o) { return [new  A(), o._A, "_A"]; } }; var _B = 1;',
  );
});
