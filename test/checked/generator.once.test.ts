import { describe, expect, test } from 'vitest';
import { decide, decidedNames, type Signature } from '../../api/decisions/index.ts';
import { expandNames, readNotation } from '../../api/decisions/notation.ts';
import { divide } from '../../scripts/checked/entries.ts';
import { signatures } from '../../scripts/table/snapshots.ts';
import { outputOf, run } from '../support/index.ts';
import { validCalls, validRawCalls } from './programs/valid-calls.ts';

const signature = (name: string, result: string, ...types: string[]): Signature => ({
  name,
  result,
  parameters: types.map((type) => ({ name: 'value', type })),
});

describe('decisions', () => {
  test('an object result or output is never guessed', () => {
    expect(() => decide(signature('PyNew_Get', 'PyObject *'))).toThrow(/PyNew_Get is undecided/);
    expect(() => decide(signature('PyNew_Get', 'PyCodeObject *'))).toThrow(/undecided/);
    expect(() => decide(signature('PyNew_Get', 'int', 'PyObject **'))).toThrow(
      /Parameter 1 .* undecided/,
    );
  });

  test('one that no longer fits its signature is refused', () => {
    expect(() => decide(signature('PyList_New', 'int', 'Py_ssize_t'))).toThrow(/cannot be "new"/);
    expect(() => decide(signature('PyList_SetItem', 'int', 'PyObject *'))).toThrow(/only 1/);
  });

  test('each is about a function that some version has', () => {
    const known = signatures();
    expect(decidedNames().filter((name) => !known.has(name))).toEqual([]);
  });

  test('the notation expands names and merges entries', () => {
    expect(expandNames('A{,B}{1,\n  2} C')).toEqual(['A1', 'A2', 'AB1', 'AB2', 'C']);
    expect(readNotation('new: A\n  B # note\n(_, steals?) never: B').get('B')).toEqual({
      words: ['new', 'never'],
      parameters: [[], ['steals', '?']],
    });
    expect(() => readNotation('A B')).toThrow(/facts: names/);
  });
});

describe('the checked API', () => {
  test('is up to date', () => {
    const command = ['--import', 'tsx', 'scripts/checked/generate.ts', '--check'];
    expect(outputOf(run(process.execPath, command))).toContain('0 files changed');
  });

  test('has fixtures only for what it offers, or withholds', () => {
    const { entries, rawOnly } = divide();
    const offered = new Set(entries.map(({ row }) => row.name));
    const withheld = new Set([...rawOnly.values()].flat());
    expect([...validCalls.keys()].filter((name) => !offered.has(name))).toEqual([]);
    expect([...validRawCalls.keys()].filter((name) => !withheld.has(name))).toEqual([]);
  });
});
