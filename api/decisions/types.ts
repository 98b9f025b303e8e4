import type { FunctionInfo, ParameterInfo } from '../../src/capi/table-types.ts';

/** What the headers and the manual's index say about a function. */
export interface Signature {
  readonly name: string;
  readonly result: string;
  readonly parameters: readonly { readonly name: string; readonly type: string }[];
  readonly variadic?: boolean;
  readonly page?: string;
}

/** What a parameter's C type does not say. */
export type ParameterDecision = Omit<ParameterInfo, 'name' | 'type'>;

/** What a function's C signature does not say. */
export interface Decision extends Pick<
  FunctionInfo,
  'returns' | 'resultChars' | 'error' | 'needs' | 'allowsPendingError'
> {
  /** One entry per parameter, in order. */
  readonly parameters: readonly ParameterDecision[];
}
