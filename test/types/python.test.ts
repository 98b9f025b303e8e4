import { PyDict, PyFrame, Python, PySys, Simple } from 'cpython-ffi';
import { expect } from 'vitest';
import {
  bind,
  counted,
  counting,
  define,
  describeCounted,
  fails,
  gives,
  py,
  wrong,
} from './counted.ts';

describeCounted('Python', () => {
  counted('gives built-ins by name', () => {
    gives(
      () => [Python.builtin('None'), Python.builtin('KeyError')],
      ['PyNone None', "PyType <class 'KeyError'>"],
    );
    expect(Python.getBuiltins().get('len')!.is(Python.builtin('len'))).toBe(true);
    fails(() => Python.builtin('nothing'), 'AttributeError');
  });

  counted('evaluates and executes source', () => {
    const thing = py('Thing()');
    gives(
      () => Python.evaluate(' [x for _ in "ab"]', { globals: { x: thing } }),
      'PyList [thing, thing]',
    );
    const globals = PyDict.from({ x: 1 });
    expect(Python.execute('x += 1', { globals }).is(globals)).toBe(true);
    gives(() => globals.get('x'), 'PyLong 2');
    expect(Python.execute('def f(): return y\ny = 3').getItem('f').call().repr()).toBe('3');
    fails(() => Python.evaluate('x = 1'), 'SyntaxError');
    fails(() => Python.execute('x.y', { globals: { x: thing } }), 'AttributeError');
    fails(() => Python.execute('def', { filename: 'mine.py' }), /mine\.py/);
    fails(() => Python.execute('raise SystemExit(3)'), 'SystemExit');
    fails(() => Python.evaluate(wrong(1)), /must be a string/);
  });

  counted('a callback sees the frame that called it', () => {
    gives(() => [Python.getGlobals(), Python.getLocals()], [null, null]);
    const look = (): string[] => {
      using frame = PyFrame.getCurrent()!;
      using locals = Python.getLocals()!;
      using globals = Python.getGlobals()!;
      using code = frame.getCode();
      return [code.name, String(locals.contains('mine')), String(globals.has('caller'))];
    };
    bind('look', Simple.toPy(look));
    define('def caller(mine): return look()');
    expect(py('caller(1)').repr()).toBe("['caller', 'true', 'true']");
  });

  counted('names callables as error messages do', () => {
    const callables = [py('refuse'), py('[].append'), py('Thing()')];
    gives(() => callables.map(Python.getFunctionName), ['refuse', 'append', 'Thing']);
    gives(() => callables.map(Python.getFunctionDescription), ['()', '()', ' object']);
    fails(() => Python.getFunctionName(wrong('len')), /must be a wrapper/);
    fails(() => Python.getFunctionDescription(wrong(null)), /must be a wrapper/);
  });

  counted('raises exceptions and warnings', () => {
    const [thing, list] = [py('Thing()'), py('list')];
    fails(() => Python.raise('KeyError', thing), /KeyError: thing/);
    fails(() => Python.raise(list), /exception class/);
    py('warnings.catch_warnings(record=True)').with((log) => {
      define('warnings.simplefilter("always"); warnings.simplefilter("error", FutureWarning)');
      gives(() => Python.warn('100% sure'), undefined);
      expect(log.getItem(0).getAttr('message').repr()).toBe("UserWarning('100% sure')");
      bind(
        'warn',
        Simple.toPy(() => Python.warn('from a callback')),
      );
      define('\n\nwarn()');
      const record = log.getItem(1);
      expect(['filename', 'lineno'].map((name) => String(record.getAttr(name)))).toEqual([
        '<string>',
        '3',
      ]);
      fails(() => Python.warn('soon', { category: 'FutureWarning' }), 'FutureWarning');
      fails(() => Python.warn('odd', { category: 'KeyError' }), 'TypeError');
    });
  });

  counted('prints to a Python file', () => {
    const [file, thing] = [py('io.StringIO()'), py('Thing()')];
    gives(() => Python.print([thing, 1], { file }), undefined);
    gives(() => file.callMethod('getvalue'), "PyUnicode 'thing 1\\n'");
    fails(() => Python.print([file], { file: thing }), 'AttributeError');
  });
});

describeCounted('PySys', () => {
  counted('reads, writes and deletes attributes', () => {
    const thing = py('Thing()');
    counting(thing, 1, () => PySys.set('counted_thing', thing));
    gives(() => PySys.get('counted_thing'), 'PyObject thing');
    counting(thing, -1, () => PySys.delete('counted_thing'));
    gives(() => [PySys.get('counted_thing'), PySys.delete('counted_thing')], [null, undefined]);
    fails(() => PySys.set('path\0', thing), /NUL/);
    fails(() => PySys.get(wrong(1)), /must be a string/);
    fails(() => PySys.delete(wrong(1)), /must be a string/);
  });

  counted('replaces the import path in place', () => {
    const path = PySys.get('path')!;
    const original = [...path].map(String);
    try {
      PySys.setPath(['a:b', 'é']);
      gives(() => path.repr(), "['a:b', 'é']");
      fails(() => PySys.setPath(wrong('a:b')), /array of strings/);
    } finally {
      PySys.setPath(original);
    }
  });

  counted('warning options take effect at once', () => {
    define('options = sys.warnoptions[:]');
    py('warnings.catch_warnings(record=True)').with(() => {
      PySys.addWarnOption('error::UserWarning');
      fails(() => Python.warn('now an error'), 'UserWarning');
      fails(() => PySys.addWarnOption('sometimes'), /invalid action/);
      expect(py('sys.warnoptions[-1]').toString()).toBe('error::UserWarning');
      PySys.resetWarnOptions();
      gives(
        () => [Python.warn('not any more'), PySys.get('warnoptions')],
        [undefined, 'PyList []'],
      );
    });
    define('sys.warnoptions[:] = options');
  });
});
