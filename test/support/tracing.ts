/** Runs each test of the levels that count for the user under the tracer: a leak or a fault fails it. */
import { beforeEach, expect } from 'vitest';
import '../../src/wiring.ts';
import { findingsText } from '../../src/debug/text.ts';
import { startTracing } from '../../src/debug/trace.ts';

/** A file named `.untraced.` makes so many calls that tracing them would take a minute. */
const TRACED = /^test\/(types|protocols|checked|simple|extend)\/(?!.*\.untraced\.)/;

beforeEach(({ task }) => {
  if (!TRACED.test(task.file.name)) return undefined;
  const stop = startTracing({ maxEvents: 0 });
  return () => {
    const ledger = stop();
    expect(ledger.leaks.length + ledger.faults.length, findingsText(ledger)).toBe(0);
  };
});
