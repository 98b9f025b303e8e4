/** The TypeScript parameters and result of a checked function. */
import { characterOf, scalarCheck } from '../../src/capi/passing.ts';
import { isReturned, type Step, takesArgument } from '../../src/checked/plan.ts';
import { pointerType, resultType } from '../table/generate/typescript.ts';
import type { Entry } from './entries.ts';

/** The JavaScript values that stand for an object of each kind. */
const SCALARS_OF_KIND: Readonly<Record<string, string>> = {
  str: 'string',
  'exact-str': 'string',
  sequence: 'string',
  int: 'number | bigint | boolean',
  'compact-int': 'number | bigint | boolean',
  float: 'number',
  None: 'null',
};

const REST_TYPES = {
  build: '(PyValue | Uint8Array | Py_complex)',
  percent: 'PyValue',
  objects: 'PyValue',
  parse: 'PyObject',
};

/** JavaScript's reserved words that C allows, and the name that generated code uses itself. */
const TAKEN = /^(arguments|class|default|delete|eval|function|in|new|package|this|var|call)$/;

export const identifier = (name: string): string => (TAKEN.test(name) ? `${name}_` : name);

function argumentType({ role, kinds, words, parameter: { type } }: Step): string {
  switch (role) {
    case 'object':
      if (kinds.length === 0) return 'PyValue';
      return ['PyObject', ...kinds.flatMap((kind) => SCALARS_OF_KIND[kind] ?? [])].join(' | ');
    case 'integer':
      if (words.has('flag')) return 'number | boolean';
      if (type === 'char') return 'number | string';
      return /64|size|[lL]ong/.test(scalarCheck(type.replace(/ \*$/, ''))!) ? 'Integer' : 'number';
    case 'text':
      return words.has('octets') ? 'string | Uint8Array' : 'string';
    case 'data':
      if (characterOf(type) === 'wchar_t') return 'string';
      return characterOf(type) ? 'string | Uint8Array' : 'ArrayBufferView';
    default:
      return {
        size: 'Integer',
        double: 'number',
        complex: 'Py_complex',
        vector: 'readonly PyValue[]',
        names: 'readonly string[]',
        filled: 'Uint8Array',
        address: 'bigint',
        null: 'null',
      }[role as 'size'];
  }
}

/** The declarations of the parameters, and the expressions that pass them on. */
export function parametersOf({ plan }: Entry): { declared: string[]; passed: string[] } {
  const steps = plan.steps.filter(takesArgument);
  const takesList = plan.rest !== undefined && !plan.info.variadic;
  const passed = steps.map(({ parameter }) => identifier(parameter.name));
  const declared = steps.map((step, position) => {
    const type = argumentType(step);
    const orNull = step.optional && step.role !== 'size' && !/PyValue$|null/.test(type);
    const omissible = !takesList && steps.slice(position).every(({ optional }) => optional);
    return `${passed[position]}${omissible ? '?' : ''}: ${type}${orNull ? ' | null' : ''}`;
  });
  if (plan.rest === undefined || plan.rest === 'unpack') return { declared, passed };
  const type = `${REST_TYPES[plan.rest]}[]`;
  declared.push(takesList ? `values: readonly ${type}` : `...values: ${type}`);
  passed.push(takesList ? 'values' : '...values');
  return { declared, passed };
}

const typeAmong = (words: readonly string[] = []): string | undefined =>
  words.find((word) => word !== 'present' && word !== 'optional');

function ownResultType({ plan: { info }, types }: Entry): string {
  const type = typeAmong(types?.words) ?? (info.returns ? 'PyObject' : resultType(info));
  const mayBeNull = info.returns !== undefined || type.endsWith(' | null');
  const isAbsent =
    ['never', 'null-if-set'].includes(info.error) && !types?.words.includes('present');
  return `${type.replace(' | null', '')}${mayBeNull && isAbsent ? ' | null' : ''}`;
}

function outputType({ parameter: { type, object } }: Step, words: readonly string[] = []): string {
  const pointee = type.replace(/ ?\*$/, '');
  const isSmall = /^(u?int(32_t)?|Py_ssize_t)$/.test(pointee);
  const usual = object
    ? 'PyObject'
    : pointee.endsWith('*')
      ? pointerType(pointee, false)
      : isSmall
        ? 'number'
        : 'Integer';
  return `${typeAmong(words) ?? usual}${words.includes('optional') ? ' | null' : ''}`;
}

export function resultOf(entry: Entry): string {
  const { info, steps, words, rest, returnsResult } = entry.plan;
  if (info.error === 'always') return 'never';
  if (rest === 'parse') return 'unknown[]';
  if (rest === 'unpack') return 'PyObject[]';
  const results = steps.flatMap((step, position) =>
    isReturned(step)
      ? [[identifier(step.parameter.name), outputType(step, entry.types?.parameters[position])]]
      : [],
  );
  if (returnsResult) {
    results.unshift([
      results.some(([label]) => label === 'result') ? 'status' : 'result',
      ownResultType(entry),
    ]);
  }
  if (results.length <= 1) return results[0]?.[1] ?? 'void';
  const tuple = `[${results.map(([label, type]) => `${label}: ${type}`).join(', ')}]`;
  return words.has('zero-is-null') ? `${tuple} | null` : tuple;
}
