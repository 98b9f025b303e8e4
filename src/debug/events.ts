/** What a ledger is made of. All of it is plain data, which `JSON.stringify` accepts. */

/** A place in the user's code, after source maps. */
export interface SourceSite {
  readonly file: string;
  /** From 1. */
  readonly line: number;
  /** From 1. */
  readonly column: number;
}

/** What happened to a reference. */
export type EventKind =
  /** A call gave the caller a reference to own. */
  | 'new'
  /** A call lent a pointer. Someone else owns the reference. */
  | 'borrowed'
  /** A call took over the caller's reference. */
  | 'stolen'
  | 'incref'
  | 'decref'
  /** The last reference went, and the object with it. */
  | 'freed'
  /** A call took a reference of its own to an argument, as `PyList_Append` does. */
  | 'stored'
  /** A container let go of the object. */
  | 'dropped'
  /** A reference passed from raw code to a wrapper, or back. */
  | 'moved'
  /** `checkErrorPaths` made this call fail. */
  | 'failed'
  /** Misuse, which was refused. */
  | 'fault';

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
  /** A `tp_traverse` or `m_traverse` that leaves out a reference which its object owns. */
  | 'MISSED_FIELD'
  /** From `checkErrorPaths`: going on as if a call that failed had succeeded. */
  | 'UNCHECKED_RESULT'
  /** From `assertNoLeaks` and `checkErrorPaths`. */
  | 'LEAK';

/** Who owns an object's references. The rest of its count belongs to Python. */
export interface Owners {
  /** How many the caller of the raw API owns. */
  readonly raw: number;
  /** How many wrappers own one. */
  readonly wrappers: number;
  /** The container last seen to hold one, described. */
  readonly container: string | null;
}

/** An object as one event found it. */
export interface TracedObject {
  /** From 1, in order of appearance. Two objects that had one address in turn get two numbers. */
  readonly id: number;
  /** In hexadecimal. */
  readonly address: string;
  readonly typeName: string;
  /** Short, and made without running Python code. */
  readonly description: string;
  /** Its count never changes, and it is never freed (3.12 and later). */
  readonly immortal: boolean;
  /** A string that all equal names share. */
  readonly interned: boolean;
}

/** One line of a ledger. */
export interface LedgerEvent {
  /** From 1, counting dropped events too. 0 for a leak or fault whose event was dropped. */
  readonly step: number;
  readonly kind: EventKind;
  /** The C function. */
  readonly function: string;
  /** The wrapper method or checked function that made the call, or `null` for a raw call. */
  readonly via: string | null;
  /** `null` for a fault that concerns no object. */
  readonly object: TracedObject | null;
  /** The count afterwards, or `null` where the tracer could not safely read it. */
  readonly refcount: number | null;
  /** The owners afterwards. */
  readonly owners: Owners;
  /** `null` when no code of the user's was running, as when the garbage collector releases. */
  readonly site: SourceSite | null;
  /** For a fault, the error's message. Otherwise an explanation, where one is due. */
  readonly note: string | null;
  /** For a fault, which kind it is. */
  readonly code?: FaultCode;
}

/** A reference that was never released: the event that acquired it. */
export interface Leak extends LedgerEvent {
  readonly object: TracedObject;
}

/** One run of `checkErrorPaths`: the call that was made to fail, and what came of it. */
export interface ErrorPath {
  /** The C function. */
  readonly function: string;
  /** The wrapper method or checked function that made the call, or `null` for a raw call. */
  readonly via: string | null;
  readonly site: SourceSite | null;
  /** The first fault or else the leaks, in words. `null` if the failure was handled well. */
  readonly problem: string | null;
}

/** The data of a `Ledger`, which documents each member. The table and the page are made from it. */
export interface LedgerData {
  readonly events: readonly LedgerEvent[];
  readonly leaks: readonly Leak[];
  readonly faults: readonly LedgerEvent[];
  readonly notes: readonly string[];
  readonly dropped: number;
  readonly errorPaths: readonly ErrorPath[];
}
