/**
 * The further arguments of variadic functions. This only tells objects from text and numbers, and
 * keeps pointers out; the raw function then checks the format and its arguments in full.
 */
import type { PyObjectPointer } from '../capi/pointers.ts';
import { type Arguments, PADDING } from './arguments.ts';
import { parseTargets, unpackTargets } from './parsing.ts';
import type { Plan } from './plan.ts';
import { Rest } from './rest.ts';

function addBuildUnit(unit: string, rest: Rest): void {
  const { converted } = rest;
  if (/^[OSN]$/.test(unit)) rest.add((label, value) => converted.object(label, value));
  else if (/^[szyUu]#$/.test(unit)) {
    const isNull =
      rest.add((label, value) => {
        if (value === null) return null;
        return unit === 'u#' ? converted.wideData(label, value) : converted.data(label, value);
      }) === null;
    rest.add((label, value) =>
      isNull ? converted.integer(label, value) : converted.size(label, value),
    );
  } else if (/^[szyUu]$/.test(unit)) {
    rest.add((label, value) => {
      if (unit !== 'y' || !ArrayBuffer.isView(value))
        return value === null ? null : converted.text(label, value);
      return converted.data(label, value).subarray(0, 1 - PADDING);
    });
  } else if (unit === 'D') {
    rest.add((_label, value) => {
      const { real, imag } = Object(value) as Record<string, unknown>;
      return { real, imag };
    });
  } else if (/^[bBhHiIlkLKncCpdf]$/.test(unit)) rest.add((_label, value) => value);
  else rest.refuse(unit);
}

function addPercentValues(format: string, rest: Rest): void {
  const { converted } = rest;
  const addObject = (...kinds: string[]): PyObjectPointer =>
    rest.add((label, value) => {
      const pointer = converted.object(label, value);
      converted.requireKind(label, pointer, kinds, value);
      return pointer;
    });
  for (const [whole, modifiers, letter] of format.matchAll(/%([-#\d.*lztj]*)([^]?)/g)) {
    for (const modifier of modifiers) {
      if (modifier === '*') rest.add((label, value) => converted.integer(label, value));
    }
    if (/[diuoxXcp]/.test(letter)) rest.add((_label, value) => value);
    else if (/[SRAT]/.test(letter)) addObject();
    else if (letter === 'U') addObject('str');
    else if (letter === 'N') addObject('type');
    else if (letter === 's') rest.add((label, value) => converted.text(label, value));
    else if (letter === 'V') {
      const object = rest.next === null ? rest.add(() => null) : addObject('str');
      rest.add((label, value) => (object && value === null ? null : converted.text(label, value)));
    } else if (whole !== '%%') rest.refuse(whole);
  }
}

/** Converts what follows the fixed parameters: the values themselves, or for a `va_list`, an array. */
export function addRest(
  { info, steps, rest: kind }: Plan,
  converted: Arguments,
  given: unknown[],
): void {
  const values = info.variadic ? given : given[0];
  if (!Array.isArray(values)) converted.wrongType('values', 'an array', values);
  const rest = new Rest(converted, values);
  const position = steps.findLastIndex(({ role }) => role === 'text');
  const format = (converted.raw[position] ?? '') as string;
  if (kind === 'build') {
    for (const unit of format.match(/[^ \t,:()[\]{}][#&]?/g) ?? []) addBuildUnit(unit, rest);
    // `N` is `O` that steals.
    if (format) converted.raw[position] = format.replaceAll('N', 'O');
  } else if (kind === 'percent') addPercentValues(format, rest);
  else if (kind === 'parse') parseTargets(format, steps.length > 2, rest);
  else if (kind === 'unpack') unpackTargets(rest);
  else while (rest.remaining > 0) rest.add((label, value) => converted.object(label, value));
  const raw = rest.finish();
  if (info.variadic) converted.raw.push(...raw);
  else converted.raw.push(raw);
}
