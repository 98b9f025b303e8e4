/** The variadic part of a checked call. */
import type { Arguments } from './arguments.ts';

/** The values that follow a format, converted one by one as its units ask for them. */
export class Rest {
  readonly converted: Arguments;
  readonly raw: unknown[] = [];
  private readonly values: readonly unknown[];
  private used = 0;

  constructor(converted: Arguments, values: readonly unknown[]) {
    this.converted = converted;
    this.values = values;
  }

  get remaining(): number {
    return this.values.length - this.used;
  }

  get next(): unknown {
    return this.values[this.used];
  }

  add<Raw>(convert: (label: string, value: unknown) => Raw): Raw {
    if (this.remaining <= 0) {
      throw new TypeError(
        `${this.converted.name}: the format needs more than ${this.used} values.`,
      );
    }
    const raw = convert(`value ${this.used + 1}`, this.values[this.used++]);
    this.raw.push(raw);
    return raw;
  }

  refuse(unit: string): never {
    throw new TypeError(`${this.converted.name}: the checked API has no format unit "${unit}".`);
  }

  finish(): unknown[] {
    if (this.remaining === 0) return this.raw;
    throw new TypeError(
      `${this.converted.name}: the format takes ${this.used} values, but got ${this.values.length}.`,
    );
  }
}
