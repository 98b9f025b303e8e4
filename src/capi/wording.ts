/** Puts what the table says of a function into words, for TSDoc and for anything that explains. */
import type { ErrorRule, FunctionInfo, ParameterInfo } from './table-types.ts';

/** A C declaration: `int count`, `PyObject *list`, `void (*func)(void)`. */
export function declaration(type: string, name: string): string {
  if (type.includes('(*)')) return type.replace('(*)', `(*${name})`);
  const [, element, length = ''] = /^(.*?)(\[\d*\])?$/.exec(type)!;
  return `${element}${element.endsWith('*') ? '' : ' '}${name}${length}`;
}

export function cSignature({ name, result, parameters, variadic }: FunctionInfo): string {
  const list = parameters.map((each) => declaration(each.type, each.name));
  if (variadic) list.push('...');
  return `${declaration(result, name)}(${list.join(', ') || 'void'})`;
}

function parameterOwnership({ name, steals, output, receives, chars }: ParameterInfo): string[] {
  const sentences: string[] = [];
  if (steals === 'always') sentences.push(`Steals the reference to \`${name}\`, even if it fails.`);
  if (steals === 'on-success') sentences.push(`Steals \`${name}\` only if it succeeds.`);
  if (receives === 'new' && output === 'inout') {
    sentences.push(`Consumes the reference in \`${name}[0]\` and leaves a new one there.`);
  } else if (receives) sentences.push(`\`${name}[0]\` receives a ${receives} reference.`);
  if (chars === 'kept') sentences.push(`CPython keeps \`${name}\`; a string is copied for good.`);
  return sentences;
}

export function ownershipSentences({ name, returns, parameters }: FunctionInfo): string[] {
  if (/^Py_X?DecRef$/i.test(name)) return [`Releases the reference to \`${parameters[0].name}\`.`];
  if (/^Py_X?IncRef$/i.test(name)) return [`Adds a reference to \`${parameters[0].name}\`.`];
  const sentences = parameters.flatMap(parameterOwnership);
  if (returns === 'null') sentences.unshift('Always returns NULL.');
  else if (returns) sentences.unshift(`Returns a ${returns} reference.`);
  if (parameters.some((each) => each.object) && !parameters.some((e) => e.steals ?? e.receives)) {
    sentences.push('The caller keeps its references.');
  }
  return sentences.length > 0 ? sentences : ['No reference changes hands.'];
}

const ERROR_SENTENCES: Record<ErrorRule, string> = {
  never: 'Sets no Python exception.',
  null: 'NULL means that an exception is set.',
  'null-if-set': 'NULL is an error if `PyErr_Occurred()`, and otherwise means that there is none.',
  negative: 'A negative result means that an exception is set.',
  'minus-one-if-set': '-1 is an error if `PyErr_Occurred()`, and otherwise a value.',
  zero: '0 means that an exception is set.',
  nonzero: 'A result other than 0 means that an exception is set.',
  indicator: 'The result does not tell: ask `PyErr_Occurred()`.',
  always: 'Sets the error indicator on purpose.',
  status: 'Test the result with `PyStatus_Exception`.',
};

export function errorSentence({ error }: FunctionInfo): string {
  return ERROR_SENTENCES[error];
}

export function needsSentence({ needs }: FunctionInfo): string {
  if (needs === 'library') return 'Neither a running interpreter nor the GIL.';
  if (needs === 'gil-once-running') return 'The GIL, if an interpreter is running.';
  return `A running interpreter${needs === 'gil' ? ' and the GIL' : ', but not the GIL'}.`;
}
