/**
 * Ownership, errors and the rest of what a C signature does not say. The lists beside this file
 * (see notation.ts) state it with these words, which table-types.ts defines:
 *
 * - the result: `new`, `borrowed` or `always-null`; `text` or `memory`
 * - the error rule: `never`, `null`, `null-if-set`, `negative`, `minus-one-if-set`, `zero`,
 *   `nonzero`, `indicator` or `always`
 * - `interpreter` or `library` when the GIL is not needed, and `gil-once-running` for what also works
 *   before the start; `pending` when an error may be set
 * - a parameter: `?` (NULL is allowed), `required` (it is not, although it is for other `errors`
 *   and compiler flags), `steals`, `steals-on-success`, `out`, `inout`, `array` (a
 *   pointer that is not an output), `new` or `borrowed` (what an output receives), and `text`,
 *   `binary`, `kept` or `memory`
 *
 * What is left unsaid follows from the C type, except who owns an object: that is never guessed.
 */
import type { ErrorRule } from '../../src/capi/table-types.ts';
import { abstractObjects } from './abstract-objects.ts';
import { cleanup } from './cleanup.ts';
import { containers } from './containers.ts';
import { exceptions } from './exceptions.ts';
import { execution } from './execution.ts';
import { readNotation } from './notation.ts';
import { runtime } from './runtime.ts';
import { scalars } from './scalars.ts';
import { text } from './text.ts';
import type { Decision, ParameterDecision, Signature } from './types.ts';
import { typesAndModules } from './types-and-modules.ts';

export type { Decision, ParameterDecision, Signature } from './types.ts';

const stated = readNotation(
  abstractObjects,
  cleanup,
  containers,
  exceptions,
  execution,
  runtime,
  scalars,
  text,
  typesAndModules,
);

const ERROR_RULES: readonly ErrorRule[] = [
  'never',
  'null',
  'null-if-set',
  'negative',
  'minus-one-if-set',
  'zero',
  'nonzero',
  'indicator',
  'always',
];
const OBJECT = /^(const )?Py\w*Object \*$/;
const OBJECT_OUTPUT = /^Py\w*Object \*\*$/;
const CHARS = /^(const )?(char|wchar_t|Py_UNICODE) \*$/;
const CHARS_OUTPUT = /^(const )?(char|wchar_t) \*\*$/;
const OUTPUT = /^(int|long|Py_ssize_t|size_t|u?int(32|64)_t|PyTime_t) \*$|\*\*$/;

/** The words said about one thing. Each must be used, so that a slip cannot pass unnoticed. */
class Words {
  private readonly unused: Set<string>;
  private readonly subject: string;

  constructor(subject: string, words: readonly string[] = []) {
    this.subject = subject;
    this.unused = new Set(words);
  }

  /** The one of `choices` that was said, if any. A second stays unused. */
  take<Word extends string>(...choices: readonly Word[]): Word | undefined {
    return choices.find((choice) => this.unused.delete(choice));
  }

  require<Word extends string>(...choices: readonly Word[]): Word {
    return this.take(...choices) ?? this.fail(`is undecided: say ${choices.join(' or ')}`);
  }

  finish(): void {
    if (this.unused.size > 0) this.fail(`cannot be "${[...this.unused].join(' ')}"`);
  }

  private fail(problem: string): never {
    throw new Error(`${this.subject} ${problem} (in api/decisions).`);
  }
}

function withoutUndefined<Value extends object>(value: Value): Value {
  return Object.fromEntries(Object.entries(value).filter(([, each]) => each)) as Value;
}

function decideChars(type: string, isOutput: boolean, words: Words): ParameterDecision['chars'] {
  if (!(isOutput ? CHARS_OUTPUT : CHARS).test(type)) return undefined;
  const usual = type.startsWith('const') && !isOutput ? 'text' : 'memory';
  return words.take('text', 'binary', 'kept', 'memory') ?? usual;
}

function decideParameter(name: string, type: string, words: Words): ParameterDecision {
  const direction = words.take('out', 'inout', 'array') ?? (OUTPUT.test(type) ? 'out' : 'array');
  const output = direction === 'array' ? undefined : direction;
  const receives =
    output &&
    (OBJECT_OUTPUT.test(type) ? words.require('new', 'borrowed') : words.take('new', 'borrowed'));
  const steals = OBJECT.test(type) ? words.take('steals', 'steals-on-success') : undefined;
  const chars = decideChars(type, output !== undefined, words);
  const isUsuallyOptional = (name === 'errors' && chars) || type === 'PyCompilerFlags *';
  const nullable = words.take('?') ?? (isUsuallyOptional && !words.take('required'));
  words.finish();
  return withoutUndefined<ParameterDecision>({
    object: OBJECT.test(type) || receives ? true : undefined,
    nullable: nullable ? true : undefined,
    steals: steals && (steals === 'steals' ? 'always' : 'on-success'),
    output,
    receives,
    chars,
  });
}

function usualErrorRule(result: string, needs: Decision['needs']): ErrorRule {
  if (result === 'PyStatus') return 'status';
  // Only a thread that holds the GIL has an indicator to set.
  if (result === 'void' || needs !== 'gil') return 'never';
  if (result.endsWith('*')) return 'null';
  return result === 'int' || result === 'Py_ssize_t' ? 'negative' : 'minus-one-if-set';
}

/** Completes a function's row. Throws if an object result or output has no stated owner. */
export function decide({ name, result, parameters }: Signature): Decision {
  const facts = stated.get(name);
  const words = new Words(name, facts?.words);
  const returns = OBJECT.test(result) ? words.require('new', 'borrowed', 'always-null') : undefined;
  const needs = words.take('gil-once-running', 'interpreter', 'library') ?? 'gil';
  const error =
    words.take(...ERROR_RULES) ??
    (returns === 'always-null' ? 'always' : usualErrorRule(result, needs));
  const resultChars = CHARS.test(result)
    ? (words.take('text', 'memory') ?? (result.startsWith('const') ? 'text' : 'memory'))
    : undefined;
  const pending = words.take('pending') ?? (needs !== 'gil' || error === 'always');
  words.finish();
  if (facts && facts.parameters.length > parameters.length) {
    throw new Error(`${name} has only ${parameters.length} parameters (in api/decisions).`);
  }
  return withoutUndefined<Decision>({
    returns: returns === 'always-null' ? 'null' : returns,
    resultChars,
    error,
    needs,
    allowsPendingError: pending ? true : undefined,
    parameters: parameters.map((parameter, position) =>
      decideParameter(
        parameter.name,
        parameter.type,
        new Words(`Parameter ${position + 1} of ${name}`, facts?.parameters[position]),
      ),
    ),
  });
}

/** Every name that a decision mentions. One that no version has is a slip. */
export function decidedNames(): string[] {
  return [...stated.keys()];
}
