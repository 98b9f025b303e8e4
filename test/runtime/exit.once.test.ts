import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode, runNodeJson, temporaryFolder } from '../support/index.ts';
import { script } from './scripts.ts';

const HOOK = `py('import atexit; atexit.register(print, "hook")');`;

test.each([
  ['the GIL given up by hand', 'C.PyEval_SaveThread()', 0],
  ['no thread state', 'C.PyThreadState_Swap(null)', 0],
  ['an error pending', 'C.PyErr_SetString(C.PyExc_ValueError, "left")', 0],
  ['a sub-interpreter running', 'C.Py_NewInterpreter()', 0],
  ['a rejected promise', 'await Promise.reject(new Error("no"))', 1],
  ['an exit from an exit listener', 'process.on("exit", () => process.exit(5))', 5],
  ['Py_Exit', 'C.Py_Exit(7)', 7],
  ['process.emit put back', 'delete process.emit', 0],
])('the process ends cleanly with %s', (_, ending, status) => {
  const outcome = runNode(script(`${HOOK} ${ending}`));
  expect(outcome).toMatchObject({ status, stdout: 'hook\n' });
  expect(outcome.stderr).not.toMatch(/cpython-ffi could not|Exception ignored|Fatal/);
});

test('hooks run even when an exit listener is the first to use Python', () => {
  const outcome = runNode(script(`process.on('exit', () => { ${HOOK} })`));
  expect(outcome).toMatchObject({ status: 0, stdout: 'hook\n', stderr: '' });
});

test('a file that only a wrapper holds is flushed, with what a hook wrote to it', () => {
  const cwd = temporaryFolder();
  const source = script(`
    globalThis.file = Simple.call('builtins', 'open', ['log', 'w']);
    file.getAttr('write').call(['early ']);
    Simple.call('atexit', 'register', [file.getAttr('write'), 'late']);`);
  expect(runNode(source, { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toBe('early late');
});

test('finalize refuses while a sub-interpreter has a thread, and Python goes on', () => {
  const source = script(
    `initialize(); C.Py_NewInterpreter(); show([failure(finalize).message, value('1')]);`,
  );
  const [message, one] = runNodeJson<[string, number]>(source);
  expect([message, one]).toEqual([expect.stringContaining('sub-interpreter is running'), 1]);
});

test('a failing hook is reported, and changes neither the other hooks nor the exit code', () => {
  const outcome = runNode(script(`${HOOK} py('atexit.register(lambda: 1 / 0)')`));
  expect(outcome).toMatchObject({ status: 0, stdout: 'hook\n' });
  expect(outcome.stderr).toMatch('ZeroDivisionError');
});

test('Py_BytesMain runs a program to its end, after which Python can start again', () => {
  const outcome = runNode(
    script(`
      const argv = [process.env.CPYTHON_FFI_PYTHON, '-c', 'print("main"); 1 / 0'];
      show([C.Py_BytesMain(argv.length, argv), isInitialized(), value('1 + 1')]);`),
  );
  expect(outcome).toMatchObject({ status: 0, stdout: 'main\n[1,false,2]\n' });
});
