import { type PyObject, PythonError, Simple } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { evaluate, raised } from '../convert/support.ts';
import { python, runNode, runNodeJson } from '../support/index.ts';

const run = (source: string) => raised(() => Simple.def(source));

test('an error has its type, message and traceback, and the indicator is clear', () => {
  using error = raised(() => Simple.call('json', 'loads', ['{']));
  expect(C.PyErr_Occurred()).toBeNull();
  expect(error).toBeInstanceOf(Error);
  expect(error).toMatchObject({
    name: 'PythonError',
    typeName: 'JSONDecodeError',
    cause: undefined,
  });
  expect(error.message).toBe(String(error.exception));
  expect(error.traceback).toMatch(/^Traceback[^]*decoder\.py[^]*\njson.decoder.JSONDecodeError: /);
  expect(Simple.getAttribute(error.exception, 'pos')).toBe(1);
  expect(error.matches('json.JSONDecodeError')).toBe(true);
  expect(inspect(error)).toBe(error.stack);
  expect(inspect(error)).toMatch(
    /^PythonError: JSONDecodeError: [^]*error\.test\.ts[^]*decoder\.py/,
  );
});

test('matches takes classes, tuples, arrays, pointers and names', () => {
  using error = run('raise KeyError(1)');
  using base = evaluate('LookupError');
  using others = evaluate('(ValueError, OSError)');
  const types = [base, C.PyExc_KeyError, 'LookupError', 'builtins.Exception', [others, base]];
  expect(types.filter((type) => !error.matches(type))).toEqual([]);
  expect([others, C.PyExc_IndexError, 'Key', []].filter((type) => error.matches(type))).toEqual([]);
  expect(() => error.matches(undefined as never)).toThrow('exception class');
});

test('cause follows what the traceback shows, and context what was being handled', () => {
  const chain = (clause: string) => {
    const error = run(`try: 1 / 0\nexcept Exception: raise KeyError(1)${clause}`);
    return [error.cause, error.context].map((each) => (each as PythonError | undefined)?.typeName);
  };
  expect(chain(' from OSError()')).toEqual(['OSError', 'ZeroDivisionError']);
  expect(chain('')).toEqual(['ZeroDivisionError', 'ZeroDivisionError']);
  expect(chain(' from None')).toEqual([undefined, 'ZeroDivisionError']);
});

test('a chain that loops ends, so that a logger can follow it', () => {
  const error = run('a, b = KeyError(), OSError()\na.__cause__, b.__cause__ = b, a\nraise a');
  expect((error.cause as PythonError).cause).toBe(error);
});

if (python.minor >= 11) {
  test('notes and the members of a group are kept', () => {
    const error = run(
      "g = ExceptionGroup('both', [KeyError(1), OSError(2)])\ng.add_note('a note')\nraise g",
    );
    expect(error.notes).toEqual(['a note']);
    expect(error.errors.map(String)).toEqual([
      'PythonError: KeyError: 1',
      'PythonError: OSError: 2',
    ]);
    expect(error.traceback).toContain('OSError: 2');
  });
}

test('an exception whose __str__ raises is still reported', () => {
  const error = run('class Odd(Exception):\n def __str__(self): raise OSError\nraise Odd');
  expect([error.typeName, error.message]).toEqual(['Odd', '<exception str() failed>']);
  expect(C.PyErr_Occurred()).toBeNull();
});

test('reading the traceback leaves a pending error as it is', () => {
  const error = run('raise KeyError(1)');
  C.PyErr_SetString(C.PyExc_OSError, 'pending');
  expect(error.traceback).toContain('KeyError: 1');
  expect(C.PyErr_Occurred()).toBe(C.PyExc_OSError);
  C.PyErr_Clear();
});

test('disposing of an error or its exception frees the frames, and keeps what it says', () => {
  using fail = Simple.def<[PyObject]>('def export(held): raise OSError("x") from KeyError(1)');
  using held = evaluate('[]');
  for (const dispose of [
    (e: PythonError) => e.dispose(),
    (e: PythonError) => e.exception.dispose(),
  ]) {
    const error = raised(() => fail(held));
    expect(held.refcount).toBe(2);
    dispose(error);
    expect(held.refcount).toBe(1);
    expect(error.traceback).toContain('raise OSError("x")');
    expect([error.matches('Exception'), error.matches(C.PyExc_Exception)]).toEqual([true, true]);
  }
});

test('an error can be made of an exception object only', () => {
  using exception = evaluate('OSError("made")');
  using error = new PythonError(exception);
  expect([error.message, exception.refcount]).toEqual(['made', 2]);
  using other = evaluate('[]');
  expect(() => new PythonError(other)).toThrow('exception object');
});

test.each(['', 'finalize();'])('an uncaught error prints both stacks, after `%s`', (last) => {
  const { status, stderr } = runNode(`
    import { finalize, Simple } from 'cpython-ffi';
    function outerFunction() { Simple.def('def export(): return 1 / 0  # in Python')(); }
    try { outerFunction(); } finally { ${last} }`);
  expect(status).toBe(1);
  expect(stderr).toMatch(/PythonError: ZeroDivisionError[^]*at outerFunction[^]*# in Python/);
});

test("a call that fails while JavaScript's stack overflows does not spoil the next", () => {
  const source = `
    import { Simple } from 'cpython-ffi';
    const fail = Simple.def('export = lambda f: f() + 1 / 0');
    const add = Simple.def('export = lambda a, b: a + b');
    const one = () => 1;
    const sums = new Set();
    function dive(spare) {
      try { spare = dive(); } catch { spare = 0; }
      if (spare > 300) return spare;
      try { fail(one); } catch {}
      try { sums.add(add(1, 2)); } catch (error) { sums.add(error instanceof RangeError ? 3 : String(error)); }
      return spare + 1;
    }
    try { fail(one); } catch {}
    dive();
    console.log(JSON.stringify([...sums, add(3, 4)]));`;
  expect(runNodeJson(source)).toEqual([3, 7]);
});
