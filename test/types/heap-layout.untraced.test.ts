/** The layouts that the fast paths take for granted, against the headers of the Python under test. */
import { scope } from 'cpython-ffi';
import { expect, type TestContext } from 'vitest';
import { refute } from '../../scripts/check-c/claims.ts';
import { heapClaims, heapHeaders } from '../../scripts/check-c/heap.ts';
import { ensurePython } from '../../src/runtime/gil.ts';
import { type HeapLayout, heapLayout } from '../../src/types/heap/layout.ts';
import { needs, python, skipForLackOf } from '../support/index.ts';

function faults(
  compiler: string,
  context: TestContext,
  change: (layout: HeapLayout) => HeapLayout,
): string[] {
  const include = python.include ?? skipForLackOf(context, "this Python's headers");
  ensurePython();
  const layout = heapLayout();
  expect(layout, 'The fast paths are off').not.toBeNull();
  return scope(() =>
    refute({ compiler, include, internal: heapHeaders() }, heapClaims(change(layout!))),
  );
}

needs('compiler').test(
  'objects are laid out as the fast paths read them',
  ({ compiler }, context) => {
    expect(faults(compiler, context, (layout) => layout)).toEqual([]);
  },
);

needs('compiler').test('a wrong offset is refuted', ({ compiler }, context) => {
  const moved = (layout: HeapLayout) => ({ ...layout, dictUsed: layout.dictUsed + 8 });
  expect(faults(compiler, context, moved)).toEqual([expect.stringContaining('ma_used')]);
});
