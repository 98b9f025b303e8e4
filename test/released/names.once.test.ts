/** `report` is the public API of the release. Nothing rewrites it, and none of its names may go. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/index.ts';

const DECLARATION = /^(?:abstract )?(?:function|class|const|let|interface|type) (\w+)/gm;

function namesIn(...path: string[]): string[] {
  const [exported] = readFileSync(join(root, ...path), 'utf8').split('// Mentioned above');
  return [...exported.matchAll(DECLARATION)].map((match) => match[1]);
}

test.for(['index', 'capi', 'checked', 'simple', 'compat', 'debug'])(
  'every released name of %s is still there',
  (entry) => {
    const released = namesIn('test', 'released', 'report', `${entry}.txt`);
    const present = new Set(namesIn('api', 'report', 'generated', `${entry}.txt`));
    expect(released.length).toBeGreaterThan(5);
    expect(released.filter((name) => !present.has(name))).toEqual([]);
  },
);
