/** The options that `str`, `bytes` and `bytearray` share. */
import { checkCString, checkInteger, END } from '../calls/operations.ts';
import { knownOptions } from '../values/options.ts';

/** The part to search, as in `self[start:end]`. */
export interface SearchRange {
  /** Where to start. A negative position counts from the end. */
  readonly start?: number;
  /** Where to stop, exclusive. A negative position counts from the end. */
  readonly end?: number;
}

/** How to split. */
export interface SplitOptions {
  /** The most cuts to make. By default there is no limit. */
  readonly maxSplit?: number;
  /** Cuts from the end, as `rsplit` does. */
  readonly fromEnd?: boolean;
}

/** What a codec does with what it cannot convert. Handlers registered in Python serve too. */
export type ErrorHandler =
  | 'strict'
  | 'ignore'
  | 'replace'
  | 'backslashreplace'
  | 'namereplace'
  | 'xmlcharrefreplace'
  | 'surrogateescape'
  | 'surrogatepass'
  | (string & {});

export function bounds(options: SearchRange = {}): [number, number] {
  const { start = 0, end = END } = knownOptions(options, 'start', 'end');
  return [checkInteger(start, 'The start'), checkInteger(end, 'The end')];
}

export function codec(encoding: string, errors: string): [string, string] {
  return [checkCString(encoding, 'An encoding'), checkCString(errors, 'An error handler')];
}
