import { PyObject, scope, Simple } from 'cpython-ffi';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { raised } from '../convert/support.ts';
import { python, run, temporaryFolder } from '../support/index.ts';

test('a snippet runs once, in a namespace of its own', () => {
  const source = `
      calls = []
    # A comment may stand further left.
      def export(*values):
          calls.append(values)
          return len(calls), len(values)
  `;
  using first = Simple.def(source);
  using second = Simple.def(source);
  using wrapper = Simple.toPy([]);
  expect([first(), first(1, wrapper, 3), second(1)]).toEqual([
    [1, 0],
    [2, 3],
    [1, 1],
  ]);
});

test('a function outlives the scope it was made in, and ends with dispose', () => {
  const name = scope(() => Simple.def<[], string>('export = lambda: __name__'));
  const module = name();
  const isLoaded = () => Simple.call('sys', 'modules.__contains__', [module]);
  expect(isLoaded()).toBe(true);
  name.dispose();
  expect(isLoaded()).toBe(false);
  expect(() => name()).toThrow('disposed');
});

test('annotations are evaluated, and dataclasses, pickle and inspect work', () => {
  using check = Simple.def(`
    import dataclasses, inspect, pickle
    @dataclasses.dataclass
    class Point:
        x: 'int'
    def export(a: int = 0):
        return pickle.loads(pickle.dumps(Point(3))).x, export.__annotations__['a'] is int, inspect.getsource(export)[:10]
  `);
  expect(check()).toEqual([3, true, 'def export']);
});

test("a traceback shows the snippet's own lines and nothing of the library's", () => {
  using divide = Simple.def(
    `
    def export(n):
        return 1 / n  # here
    `,
    { name: 'divider' },
  );
  const { traceback } = raised(() => divide(0));
  expect(traceback).toMatch(
    /File "<divider \d+>.py", line 2, in export\n {4}return 1 \/ n {2}# here/,
  );
  const atLoad = raised(() => Simple.def('x = 1\nraise KeyError(x)  # there'));
  expect(atLoad.traceback).toContain('raise KeyError(x)  # there');
  expect(atLoad.traceback.match(/File "/g)).toHaveLength(1);
});

test('a syntax error and a missing or uncallable export say so', () => {
  const syntax = raised(() => Simple.def('x = 1\nexport = lambda:: 1'));
  expect(syntax.typeName).toBe('SyntaxError');
  expect(syntax.traceback).toMatch(/line 2\n {4}export = lambda:: 1/);
  expect(raised(() => Simple.def('x = 1')).message).toContain("defines no 'export'");
  expect(raised(() => Simple.def('export = 1')).message).toContain('not callable');
});

function folderOnPath(files: Record<string, string>): string {
  const folder = temporaryFolder(files);
  const path = Simple.getAttribute('sys', 'path');
  const modules = Simple.def<[], string[]>('import sys\nexport = lambda: list(sys.modules)');
  const before = new Set(modules());
  onTestFinished(() => {
    Simple.setAttribute('sys', 'path', path);
    for (const name of modules().filter(
      (each) => !before.has(each) && /^(sample|json_)/.test(each),
    )) {
      Simple.call('sys', 'modules.__delitem__', [name]);
    }
  });
  return folder;
}

test('a file is imported by path, with its siblings, and reloaded within the same second', () => {
  const folder = folderOnPath({
    'é dossier/sample.py': 'import sample_sibling\nvalue = sample_sibling.base + 1',
    'é dossier/sample_sibling.py': 'base = 10',
  });
  const file = join(folder, 'é dossier', 'sample.py');
  using module = Simple.importFile(file);
  using again = Simple.importFile(pathToFileURL(file));
  expect(again.pointer).toBe(module.pointer);
  expect(Simple.getAttribute(module, 'value')).toBe(11);
  writeFileSync(file, 'import sample_sibling\nvalue = sample_sibling.base + 2');
  writeFileSync(join(folder, 'é dossier', 'sample_sibling.py'), 'base = 20');
  Simple.reload('sample_sibling').dispose();
  using reloaded = Simple.reload(module);
  expect(reloaded).toBeInstanceOf(PyObject);
  expect(Simple.getAttribute(module, 'value')).toBe(22);
});

test('a file named like a loaded module does not replace it, and a failed one leaves no module', () => {
  const folder = folderOnPath({ 'json.py': 'mine = True', 'sample_bad.py': 'raise KeyError(1)' });
  Simple.importModule('json').dispose();
  using mine = Simple.importFile(join(folder, 'json.py'));
  expect(Simple.getAttribute(mine, 'mine')).toBe(true);
  expect(Simple.call('json', 'dumps', [1])).toBe('1');
  expect(raised(() => Simple.importFile(join(folder, 'sample_bad.py'))).typeName).toBe('KeyError');
  expect(Simple.call('sys', 'modules.__contains__', ['sample_bad'])).toBe(false);
  expect(raised(() => Simple.importFile(join(folder, 'none.py'))).typeName).toBe(
    'FileNotFoundError',
  );
});

test('a file is read as the python command reads it, however it was saved', () => {
  const folder = folderOnPath({});
  const source = 'text = """é\n"""\nif __name__ == "__main__": print(ascii(text))\n';
  const saved = {
    mark: Buffer.from(`\ufeff${source}`),
    windows: Buffer.from(source.replaceAll('\n', '\r\n')),
    declared: Buffer.from(`# coding: cp1252\n${source}`, 'latin1'),
    undeclared: Buffer.from(source, 'latin1'),
    commented: Buffer.from(`${source.replace('é', 'e')}# é\n`, 'latin1'),
    wide: Buffer.from(`\ufeff${source}`, 'utf16le'),
  };
  const accepted = Object.entries(saved).filter(([name, bytes]) => {
    const file = join(folder, `sample_${name}.py`);
    writeFileSync(file, bytes);
    const { status, stdout } = run(python.executable, [file]);
    if (status !== 0) {
      const error = raised(() => Simple.importFile(file));
      expect(error.typeName).toBe('SyntaxError');
      expect(error.traceback).toContain(file);
      return false;
    }
    using module = Simple.importFile(file);
    expect(Simple.call('builtins', 'ascii', [Simple.getAttribute(module, 'text')])).toBe(
      stdout.trim(),
    );
    return true;
  });
  expect(accepted.map(([name]) => name)).toEqual(['mark', 'windows', 'declared']);
});
