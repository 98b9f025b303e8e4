/** The error that the tracer throws. */
import type { FaultCode } from './events.ts';
import type { Ledger } from './ledger.ts';

/** A mistake in reference counting. The call that made it has not reached C. */
export class RefcountError extends Error {
  /** Which mistake. */
  readonly code: FaultCode;
  /** The ledger of the innermost trace. It is filled in when that trace ends. */
  declare readonly ledger: Ledger;

  /** The tracer makes these. */
  constructor(code: FaultCode, message: string, ledger: Ledger) {
    super(message);
    this.code = code;
    // Node would print the whole ledger with an uncaught error.
    Object.defineProperty(this, 'ledger', { value: ledger });
  }

  static {
    const name = { value: 'RefcountError', writable: true, configurable: true };
    Object.defineProperty(this.prototype, 'name', name);
  }
}
