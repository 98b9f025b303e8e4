/** The `PyArg_*` family, whose targets are made here and come back as an array of results. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { borrow, required } from '../types/errors/results.ts';
import type { Rest } from './rest.ts';

/** The raw function leaves it empty when an optional argument is not given. */
function addTarget(rest: Rest): unknown[] {
  const target = [undefined];
  rest.raw.push(target);
  return target;
}

/** Adds the targets of one unit, and returns what reads its value afterwards. */
function addUnit(unit: string, rest: Rest): () => unknown {
  const { converted } = rest;
  // The others hand over memory, run a C function, or borrow from a sequence that may not last.
  if (!/^([bBhHiIlkLKncCpdfDSUY]|O!?|[szy]#?)$/.test(unit)) rest.refuse(unit);
  if (unit === 'O!') {
    rest.add((label, value) => {
      const type = converted.object(label, value);
      converted.requireKind(label, type, ['type'], value);
      return type;
    });
  }
  const target = addTarget(rest);
  if (unit.endsWith('#')) addTarget(rest);
  return /^[OSUY]/.test(unit)
    ? () => target[0] && borrow(target[0] as PyObjectPointer)
    : () => target[0];
}

export function parseTargets(format: string, takesKeywords: boolean, rest: Rest): void {
  const { converted } = rest;
  const units = format.replace(/[:;][^]*/, '').match(/e[st]#?|[^|$][#*!&]?/g) ?? [];
  const readers = units.map((unit) => addUnit(unit, rest));
  // The results are borrowed from the dictionary, which a conversion could otherwise empty.
  if (takesKeywords && converted.raw[1] !== null) {
    converted.raw[1] = converted.hold(required(C.PyDict_Copy(converted.raw[1] as PyObjectPointer)));
  }
  converted.collect = () => readers.map((read) => read());
}

export function unpackTargets(rest: Rest): void {
  const readers = Array.from({ length: Number(rest.converted.raw[3]) }, () => addUnit('O', rest));
  rest.converted.collect = () => readers.map((read) => read()).filter((item) => item !== undefined);
}
