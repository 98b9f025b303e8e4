/**
 * The tracer's records, which all refer to each other. Each object has an `Account`. Each reference
 * to it that JavaScript owns is a `Holding`. Each open trace is a `Recording`, with an `Entry` for
 * everything that happened during it.
 */
import type { FunctionType } from '../capi/callbacks/function-types.ts';
import { thread } from '../state/thread.ts';
import type { EventKind, FaultCode, Owners, SourceSite } from './events.ts';
import { Ledger } from './ledger.ts';
import { describe, isImmortal, isInterned, typeNameOfObject, typeOf } from './objects.ts';
import type { Remains, Shape } from './quarantine.ts';

/** A call, as entries and messages name it. */
export interface Act {
  readonly function: string;
  readonly via: string | null;
  readonly site: SourceSite | null;
}

/** A call, and whether the user's own code made it. If not, the library made it for the user. */
export interface Call extends Act {
  readonly direct: boolean;
}

/** One reference that JavaScript owns. */
export interface Holding {
  readonly account: Account;
  /** The entries that tell how it was acquired. The last is the acquisition itself. */
  entries: Entry[];
  /** The traces to which it would be a leak. */
  recordings: readonly Recording[];
  /** The callback depth at which it was acquired. */
  depth: number;
  /** Its wrapper, held weakly so that the garbage collector works as it would without a tracer. */
  wrapper?: WeakRef<object>;
  /** Its wrapper has been disposed of, and the release follows. */
  disposed?: true;
  /** It may belong to a struct's field by now. */
  written?: true;
  /** That field, if it is one that the tracer follows. */
  field?: Field;
  /** Its field's object is being destroyed, and the destructor has yet to release it. */
  isDue?: true;
  /** The fault of a traversal that left it out, which is withdrawn if the field only borrowed it. */
  missed?: Entry;
}

/** A struct's field for an object. See fields.ts. */
export interface Field {
  readonly name: string;
  readonly address: bigint;
  /** The address of the struct. */
  readonly base: bigint;
  /** The object that the struct is, or is the state of. Null for a struct from `allocStruct`. */
  readonly owner: bigint | null;
  wasRead?: true;
}

/** A call of one of the user's function pointers that has not returned yet. */
export interface CallbackFrame {
  readonly type: FunctionType;
  /** What it has only been lent, as an argument or by a field, and each object's count at the time. */
  readonly loans: Map<bigint, { readonly count: number; readonly field?: Field }>;
}

/** Which call is to fail in one run of `checkErrorPaths`, and how far the run has come. */
export interface FailurePlan {
  /** Counts from 1. With 0, none fails. */
  readonly target: number;
  /** The fallible calls so far. */
  count: number;
  /** The call, once it has failed, with its callback depth. An allocator sets no error. */
  failed?: Call & { readonly depth: number; readonly setsError: boolean };
  /** Runs just before the call fails. */
  onFailure?: () => void;
  /** The user has asked since then whether an error is set. */
  wasExamined?: true;
  /** The code under test has ended. */
  isOver?: true;
}

/** Something that happened to an object, for a message: "was stolen by", and the call. */
export interface Happening extends Act {
  readonly verb: string;
}

/** What the tracer knows of one object. */
export class Account implements Remains {
  readonly session = thread.session;
  readonly type: bigint;
  readonly typeName: string;
  description = '';
  immortal = false;
  interned = false;
  shape: Shape | undefined;

  /** The references that the user's raw code owns, oldest first. */
  readonly raw: Holding[] = [];
  /** Those that the library owns in the course of a call. */
  readonly temporary: Holding[] = [];
  readonly wrapped = new Set<Holding>();
  /**
   * How many slots of its container point to it and own no reference. Swapping two items with
   * `PyList_SET_ITEM` leaves one of them in two slots until the second call.
   */
  debts = 0;
  /** The object last seen to hold a reference to it. */
  container: Account | undefined;

  /** The tracer once knew the owner of each of its references, so none is from before the trace. */
  accountedFor = false;
  /** The user's raw code has had its address. */
  exposed = false;
  /** How many of its entries will be in a ledger. The library's temporaries are left out. */
  shown = 0;
  /** The traces that recorded its last event. They record its death too, even outside them. */
  audience: readonly Recording[] = [];
  freed = false;
  /** A destructor failed to release it, so it has outlived the object that held it. */
  wasForgotten = false;
  /** The tracer holds its freed memory, so that no other object can take the address. */
  quarantined = false;

  /** For messages: how the user last got it, last gave up a reference to it, and how it died. */
  origin: Happening | undefined;
  parting: Happening | undefined;
  end: Happening | undefined;

  constructor(readonly address: bigint) {
    this.type = typeOf(address);
    this.typeName = typeNameOfObject(address);
  }

  get owned(): number {
    return this.raw.length + this.temporary.length + this.wrapped.size;
  }

  get owners(): Owners {
    const container = this.container?.freed === false ? this.container.typeName : null;
    return { raw: this.raw.length, wrappers: this.wrapped.size, container };
  }

  /** Reads the object again. It must be alive. */
  refresh(): this {
    this.description = describe(this.address);
    this.immortal = isImmortal(this.address);
    this.interned = isInterned(this.address);
    return this;
  }
}

/** An event, before a ledger numbers it. */
export interface Entry extends Act {
  readonly kind: EventKind;
  readonly account: Account | null;
  readonly description: string;
  refcount: number | null;
  owners: Owners;
  note: string | null;
  code?: FaultCode;
  /**
   * A reference that the library takes is `tentative`. It is `shown` if it reaches the user, and
   * `withdrawn`, which leaves it out of the ledger, if the library releases it first.
   */
  state: 'shown' | 'tentative' | 'withdrawn';
}

/** One open trace. */
export class Recording {
  readonly ledger = new Ledger();
  /** The references acquired in this trace and not yet given up. */
  readonly holdings = new Set<Holding>();
  readonly faults: Entry[] = [];
  readonly notes: string[] = [];
  entries: Entry[] = [];
  dropped = 0;
  open = true;
  plan: FailurePlan | undefined;

  constructor(
    readonly maxEvents: number,
    readonly parent: Recording | undefined,
  ) {}

  add(entry: Entry): void {
    const { entries } = this;
    while (entries.at(-1)?.state === 'withdrawn') entries.pop();
    if (entries.push(entry) > this.#limit) this.trim();
  }

  #limit = 1024;

  /** Forgets withdrawn entries, and the oldest of the others beyond the cap. */
  trim(): void {
    let excess = this.entries.filter(({ state }) => state === 'shown').length - this.maxEvents;
    this.entries = this.entries.filter(({ state }) => {
      if (excess <= 0 || state !== 'shown') return state !== 'withdrawn';
      excess--;
      this.dropped++;
      return false;
    });
    this.#limit = 2 * this.entries.length + 1024;
  }
}
