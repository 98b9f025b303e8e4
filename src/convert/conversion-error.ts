/** The error for a value that cannot be converted, and the path to that value. */
import { MOST_LEVELS } from './limits.ts';

/** A value that has no exact counterpart on the other side, or is not what `returns` asked for. */
export class ConversionError extends TypeError {
  constructor(
    /** Where the value stands, such as `args[0].rows[3]`. */
    readonly path: string,
    /** What is there. */
    readonly found: string,
    /** What would have been accepted. */
    readonly expected: string,
    options?: ErrorOptions,
  ) {
    const shown = path.length > 200 ? `${path.slice(0, 100)}…${path.slice(-60)}` : path;
    super(`Cannot convert ${shown}: found ${found}, expected ${expected}.`, options);
  }

  static {
    Object.defineProperty(this.prototype, 'name', { value: 'ConversionError', writable: true });
  }
}

/** An index, a property's name, or text to be shown as it is. */
export type Step = number | string | { readonly text: string };

function spell(step: Step): string {
  if (typeof step === 'object') return step.text;
  const isName = typeof step === 'string' && /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(step);
  return isName ? `.${step}` : `[${JSON.stringify(step)}]`;
}

/** The step to the value under a key of a `Map` or `dict`. */
export function stepToValue(key: unknown, position: number): Step {
  if (typeof key === 'string' || Number.isFinite(key)) return key as string | number;
  const printable = key === null || !['object', 'function', 'symbol'].includes(typeof key);
  return { text: printable ? `[${String(key)}]` : `.values()[${position}]` };
}

/** The step to a key itself, or to a member of a set. */
export function stepToKey(position: number): Step {
  return { text: `.keys()[${position}]` };
}

/** Where a conversion is. The text is made only for an error. */
export class Path {
  steps: Step[] = [];

  constructor(public root: string) {}

  toString(): string {
    return this.root + this.steps.map(spell).join('');
  }

  error(found: string, expected: string, options?: ErrorOptions): ConversionError {
    return new ConversionError(String(this), found, expected, options);
  }

  /** Throws if a container here would be nested too deeply. */
  checkDepth(): void {
    if (this.steps.length < MOST_LEVELS) return;
    throw this.error('deeper nesting', `at most ${MOST_LEVELS.toLocaleString('en')} levels`);
  }

  checkSize(size: number, limit: number): void {
    if (size <= limit) return;
    throw this.error(`${size.toLocaleString('en')} items`, `at most ${limit.toLocaleString('en')}`);
  }
}

/** The root of the path to an argument. */
export function argumentRoot(place: number | string): string {
  return typeof place === 'number' ? `args[${place}]` : `kwargs${spell(place)}`;
}
