/** Claims about constants and data symbols. */
import { timeless } from '../../api/values.ts';
import * as data from '../../src/capi/generated/data.ts';
import * as values from '../../src/capi/generated/values.ts';
import { library } from '../../src/loader/library.ts';
import { type Claim, equals } from './claims.ts';
import type { Inventory } from './inventory.ts';

function valueClaim(name: string, value: unknown): Claim {
  const subject = `the value of ${name}`;
  if (typeof value === 'string') return { subject, print: `"%s", ${name}`, ours: value };
  if (typeof value === 'number' && !Number.isInteger(value)) {
    const literal = Number.isFinite(value) ? value : 'INFINITY';
    const test = Number.isNaN(value) ? `isnan(${name})` : `(double)(${name}) == ${literal}`;
    return equals(`${name} is ${value}`, `!!(${test})`, true);
  }
  // Each sign has its own format, so that a value that wrapped around does not pass.
  const isNegative = `((${name}) != 0 && !((${name}) > 0))`;
  const print = `${isNegative} ? "%lld" : "%llu", (unsigned long long)(${name})`;
  return { subject, print, ours: String(value ?? 0) };
}

/** The data symbols that stand for their contents. The others stand for their addresses. */
const CONTENTS =
  /^(PyExc_\w+|Py_(None|True|False|Ellipsis|NotImplemented|Version|hexdigits)|PyStructSequence_UnnamedField)$/;

export function valueClaims(inventory: Inventory): Claim[] {
  const claim = (name: string, value: unknown, expression: string): Claim[] => {
    // A header may declare a variable that the library keeps to itself.
    const isHidden = name in data && !inventory.macros.has(name) && !library().symbol(name);
    const isDeclared = inventory.has(name) && !isHidden;
    if (isDeclared && value !== undefined) return [valueClaim(expression, value)];
    if (!isDeclared && timeless.test(name)) return [];
    return [equals(`${name} exists`, isDeclared ? '1' : '0', value !== undefined)];
  };
  return Object.entries(values).flatMap(([name, value]) =>
    claim(name, value, name in data && !CONTENTS.test(name) ? `&${name}` : name),
  );
}
