import { defineModule, defineType, scope } from 'cpython-ffi';
import { expect, test } from 'vitest';
import { liveHandles } from '../../src/types/ownership/handles.ts';
import { settledHandles } from '../support/handles.ts';
import { inPython, settle } from './support.ts';

test('more functions than koffi has callbacks, and hundreds of types, are made and released', async () => {
  const before = await settledHandles();
  scope(() => {
    const functions = Object.fromEntries(
      Array.from({ length: 9000 }, (_, i) => [`f${i}`, () => i]),
    );
    const types = Array.from({ length: 300 }, (_, i) =>
      defineType(`T${i}`, { methods: { __len__: () => i } }),
    );
    const module = defineModule('made', { functions, types });
    expect(inPython('return module.f8999(), len(module.T299())', { module })).toEqual([8999, 299]);
  });
  inPython('import sys\ndel sys.modules["made"]');
  settle();
  expect(liveHandles()).toBe(before);
});
