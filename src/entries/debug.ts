/** The reference tracer. */
import '../wiring.ts';

export type {
  EventKind,
  Leak,
  LedgerEvent,
  Owners,
  SourceSite,
  TracedObject,
} from '../debug/events.ts';
export type { Ledger } from '../debug/ledger.ts';
export { type FaultCode, RefcountError } from '../debug/refcount-error.ts';
export { assertNoLeaks, trace, type TraceOptions, type TraceResult } from '../debug/trace.ts';
