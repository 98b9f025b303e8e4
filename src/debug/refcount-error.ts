/** The error that the tracer throws. */
import type { Ledger } from './ledger.ts';

/** The kinds of misuse that the tracer refuses. */
export type FaultCode =
  /** Releasing, or giving away, a reference that the caller does not own. */
  | 'NOT_OWNED'
  /** Using an object after its last owner let go. */
  | 'USE_AFTER_FREE'
  /** Passing NULL where the function forbids it. */
  | 'NULL_ARGUMENT'
  /** Making a call while the error indicator is set. */
  | 'ERROR_PENDING'
  /** From `assertNoLeaks`. */
  | 'LEAK';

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
