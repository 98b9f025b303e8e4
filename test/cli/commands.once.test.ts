import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { dist, root } from '../../scripts/build/layout.ts';
import { functionNames } from '../../src/capi/table.ts';
import { suggest } from '../../src/cli/suggestions.ts';
import { run, temporaryFolder, writeScript } from '../support/index.ts';

const cli = (...args: string[]) => run(process.execPath, [join(dist, 'cli.cjs'), ...args]);

const START = `import * as C from 'cpython-ffi/capi';\nC.Py_Initialize();\n`;

describe('the command line', () => {
  test.each([['--help'], ['explain', '-h'], ['help', 'trace'], ['doctor', '--help']])(
    '%s prints help',
    (...args) => {
      expect(cli(...args)).toMatchObject({
        status: 0,
        stdout: expect.stringContaining('Usage:') as string,
        stderr: '',
      });
    },
  );

  test('--version is the package’s', () => {
    const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as {
      version: string;
    };
    expect(cli('--version').stdout).toBe(`${version}\n`);
  });

  test.each([
    ['Usage:', []],
    ['Did you mean doctor?', ['docter']],
    ['no command "constructor"', ['constructor']],
    ['needs a name', ['explain']],
    ['needs a script', ['trace']],
    ['no script at', ['trace', 'missing.mjs']],
    ['--html needs a value', ['trace', 'package.json', '--html']],
    ['no folder', ['trace', 'package.json', '--html=missing/out.html']],
    ['whole number', ['trace', 'package.json', '--max-events', 'many']],
  ])('a bad one exits with 2: %s', (message, args) => {
    expect(cli(...args)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message) as string,
    });
  });
});

describe('explain', () => {
  test('gives the signature, ownership, error rule, versions and link, with no Python', () => {
    const command = [join(dist, 'cli.cjs'), 'explain', 'PyList_SetItem', 'PyList_GetItemRef'];
    const { status, stdout } = run(process.execPath, command, { python: '/no/such/python' });
    expect(status).toBe(0);
    expect(stdout).toContain(
      'int PyList_SetItem(PyObject *list, Py_ssize_t index, PyObject *item)',
    );
    expect(stdout).toMatch(/Ownership +Steals the reference to `item`/);
    expect(stdout).toMatch(/Errors +A negative result/);
    expect(stdout).toMatch(/c-api\/list.html#c.PyList_SetItem[^]*new reference[^]*Versions +3\.13/);
  });

  test('explains every name of the table', () => {
    const lines = cli('explain', '--json', ...functionNames())
      .stdout.trimEnd()
      .split('\n');
    expect(lines.map((line) => (JSON.parse(line) as { name: string }).name)).toEqual(
      functionNames(),
    );
    expect(cli('explain', ...functionNames()).stdout).not.toContain('undefined');
  });

  test('suggests names for a misspelt one, and exits with 1', () => {
    const { status, stderr } = cli('explain', 'PyList_SetItme');
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining('Did you mean:\n  PyList_SetItem\n'),
    ]);
    expect(suggest('pylist_getitem', functionNames())[0]).toBe('PyList_GetItem');
    expect(suggest('decref', functionNames())).toContain('Py_DECREF');
    expect(suggest('x'.repeat(1e6), functionNames())).toEqual([]);
  });
});

describe('trace', () => {
  test('runs a script with its arguments, to the end of its exit listeners', () => {
    const script = writeScript(`${START}const list = C.PyList_New(0);
      process.on('exit', () => C.Py_DECREF(list));
      setTimeout(() => console.log(process.argv.slice(2)), 1);`);
    const { status, stdout } = cli('trace', script, 'a', '--', '--html');
    expect(stdout).toMatch(/^\[ 'a', '--html' \]\n[^]* 3 +new +PyList_New[^]*no leaks, no faults/);
    expect(status).toBe(0);
  });

  test('a leak gives 1, and the page is written', () => {
    const page = join(temporaryFolder({}), 'out.html');
    const source = `const C = require('cpython-ffi/capi');
      if (require.main === module) { C.Py_Initialize(); C.PyDict_New(); }`;
    const script = writeScript(source, { commonjs: true });
    const { status, stdout } = cli('trace', '--quiet', script, '--html', page);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^Leaked: #1 dict .*cjs:2\n/)]);
    expect(readFileSync(page, 'utf8')).toContain('C.PyDict_New()');
  });

  test('misuse ends the script, and the ledger is still printed', () => {
    const script = writeScript(
      `${START}const x = C.PyList_New(0); C.Py_DECREF(x); C.Py_DECREF(x);`,
    );
    const { status, stdout, stderr } = cli('trace', script);
    expect([status, stdout]).toEqual([1, expect.stringContaining('FAULT')]);
    expect(stderr).toContain('RefcountError: Py_DECREF at');
  });

  test('the script’s own status stands, and a long ledger arrives whole', () => {
    const loop = 'for (let i = 0; i < 1000; i++) C.Py_DECREF(C.PyList_New(0));';
    const { status, stdout } = cli('trace', writeScript(`${START}${loop} process.exit(7);`));
    expect([status, stdout.split('\n').at(-2)]).toEqual([7, '3000 events, no leaks, no faults.']);
  });

  test('a script that has its own copy of the package is traced by that copy', () => {
    const folder = temporaryFolder({ 'script.mjs': `${START}C.PyDict_New();` });
    for (const name of ['dist', 'package.json', 'node_modules/koffi', 'node_modules/@koromix']) {
      cpSync(join(root, name), join(folder, 'node_modules', 'cpython-ffi', name), {
        recursive: true,
      });
    }
    const { status, stdout } = cli('trace', join(folder, 'script.mjs'));
    expect([status, stdout]).toEqual([1, expect.stringContaining('1 event, 1 leak')]);
  });
});
