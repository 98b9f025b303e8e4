/** The reference tracer. */
import '../wiring.ts';

export { checkErrorPaths } from '../debug/error-paths.ts';
export type {
  ErrorPath,
  EventKind,
  FaultCode,
  Leak,
  LedgerEvent,
  Owners,
  SourceSite,
  TracedObject,
} from '../debug/events.ts';
export type { Ledger } from '../debug/ledger.ts';
export { RefcountError } from '../debug/refcount-error.ts';
export { assertNoLeaks, trace, type TraceOptions, type TraceResult } from '../debug/trace.ts';
