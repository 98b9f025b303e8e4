/** Shows that the floor holds, on a small package in which each name changes in one way. */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { cache } from '../../scripts/build/layout.ts';
import { writeFiles } from '../support/index.ts';
import { brokenPromises } from './floor.ts';

/** What happened, the declarations as released, and as they are now. `X` is given a name of its own. */
type Change = [what: string, released: string, now: string];

const takes = 'function useX(options: X): void;';
const gives = 'function getX(): X;';

const breaking: Change[] = [
  ['a function goes', 'function X(): void;', ''],
  ['a type goes', 'interface X { a: 1; }', ''],
  ['a variable goes', 'let X: number', ''],
  ['a constant changes', 'const X = 1', 'const X = 2'],
  [
    'a member of a namespace goes',
    '// X.a\nfunction a(): void;\nconst X: { a: () => void }',
    'namespace X { const b: 1; }',
  ],
  ['a parameter narrows', 'function X(a: 1 | 2): void;', 'function X(a: 1): void;'],
  ['the last parameter goes', 'function X(a: 1, b?: 2): void;', 'function X(a: 1): void;'],
  [
    'a parameter becomes required',
    'function X(a?: 1): void;',
    'function X(a: 1 | undefined): void;',
  ],
  ['a result may be null', 'function X(): 1;', 'function X(): 1 | null;'],
  ['an overload goes', 'function X(a: 1): 1;\nfunction X(a: 2): 2;', 'function X(a: 1): 1;'],
  ['a type parameter goes', 'function X<T>(a: T): void;', 'function X(a: unknown): void;'],
  ['a result loses its type', 'function X<T>(a: T): T;', 'function X<T>(a: T): unknown;'],
  ['a method goes', 'class X { a(): void; }', 'class X {}'],
  ['a static method goes', 'class X { static a(): void; }', 'class X { a(): void; }'],
  ['a getter goes', 'class X { get a(): 1; }', 'class X {}'],
  ["a method's parameter narrows", 'class X { a(b: 1 | 2): void; }', 'class X { a(b: 1): void; }'],
  ['a property becomes read-only', 'class X { a: 1; }', 'class X { readonly a: 1; }'],
  ['a constructor is hidden', 'class X { constructor(); }', 'class X { private constructor(); }'],
  ['a class loses its base', 'class X extends Error {}', 'class X {}'],
  ['a class becomes a type', 'class X {}', 'interface X {}'],
  ['a union loses a member', 'type X = 1 | 2;', 'type X = 1;'],
  ['an option goes', 'interface X { a?: 1; b?: 2; }', 'interface X { a?: 1; }'],
  [
    'an option in place goes',
    'function X(o?: { a?: 1; b?: 2; }): void;',
    'function X(o?: { a?: 1 }): void;',
  ],
  ['an option narrows', `interface X { a?: 1 | 2; }\n${takes}`, `interface X { a?: 1; }\n${takes}`],
  [
    'a new option is required',
    `interface X { a: 1; }\n${takes}`,
    `interface X { a: 1; b: 2; }\n${takes}`,
  ],
  [
    "a result's method narrows",
    `interface X { a(b: 1 | 2): void; }\n${gives}`,
    `interface X { a(b: 1): void; }\n${gives}`,
  ],
];

const harmless: Change[] = [
  ['a parameter widens', 'function X(a: 1): void;', 'function X(a: 1 | 2): void;'],
  ['an optional parameter is added', 'function X(a: 1): void;', 'function X(a: 1, b?: 2): void;'],
  ['an overload is added', 'function X(a: 1): 1;', 'function X(a: 2): 2;\nfunction X(a: 1): 1;'],
  ['a result is more exact', 'function X(): 1 | 2;', 'function X(): 1;'],
  ['a result is added', 'function X(): void;', 'function X(): 1;'],
  ['a class gains members', 'class X { a(): X; }', 'class X { #private; a(): X; b(): void; }'],
  ['a union gains a member', `type X = 1 | 2;\n${gives}`, `type X = 1 | 2 | 3;\n${gives}`],
  [
    'options widen',
    `interface X { a?: 1; }\n${takes}`,
    `interface X { a?: 1 | 2; b?: 2; }\n${takes}`,
  ],
  [
    'a result gains a field',
    `interface X { a: 1; }\n${gives}`,
    `interface X { a: 1; b: 2; }\n${gives}`,
  ],
];

const changes = [...breaking, ...harmless];
const nameOf = ([what]: Change): string => `Case${changes.findIndex(([other]) => other === what)}_`;
const source = (side: 1 | 2): string =>
  changes.map((change) => change[side].replaceAll('X', nameOf(change))).join('\n');

let broken: string[];
beforeAll(() => {
  const declarations = (side: 1 | 2) => source(side).replace(/^(?=\w)/gm, 'export declare ');
  const folder = join(cache, 'floor');
  writeFiles(folder, { 'same.d.mts': declarations(1), 'now.d.mts': declarations(2) });
  const promises = ['./same.mjs', './now.mjs'].map((specifier) => ({
    specifier,
    report: source(1),
  }));
  broken = [...brokenPromises(promises, folder).keys()];
});

test('it passes when nothing changes', () => {
  expect(broken.join()).not.toContain('./same.mjs');
});

test.for(breaking)('it fails when %s', (change) => {
  expect(broken.join()).toContain(nameOf(change));
});

test.for(harmless)('it passes when %s', (change) => {
  expect(broken.join()).not.toContain(nameOf(change));
});
