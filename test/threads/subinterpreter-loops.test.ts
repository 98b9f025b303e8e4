import { expect, test } from 'vitest';
import { reportOf } from './support.ts';

test('two sub-interpreters whose asyncio threads have the same number each run their own loop', () => {
  expect(
    reportOf(`
      const loops = [];
      for (const interpreter of [SubInterpreter.create(), SubInterpreter.create()]) {
        loops.push(await interpreter.run(() => Simple.defAsync(\`
          import asyncio
          async def export(): return id(asyncio.get_running_loop())
        \`)()));
      }
      report(new Set(loops).size);`),
  ).toBe(2);
});
