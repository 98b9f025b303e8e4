/** What the table says about one parameter. */
export interface ParameterInfo {
  readonly name: string;
  /** As C spells it: `PyObject *`, `const char *`, `Py_ssize_t *`. */
  readonly type: string;
  /** The parameter is a Python object, or for an output, receives one. */
  readonly object?: true;
  /** C accepts NULL here. */
  readonly nullable?: true;
  /** The call takes over the caller's reference. */
  readonly steals?: 'always' | 'on-success';
  /** The call writes through this pointer: JavaScript passes a one-element array. */
  readonly output?: 'out' | 'inout';
  /** What an output of objects receives. For `inout`, `new` also consumes what was there. */
  readonly receives?: 'new' | 'borrowed';
  /**
   * For `char *` and `wchar_t *`. `text` (the default when const) is read during the call only,
   * `binary` may hold NUL, `kept` must outlive the call, and `memory` is written or freed.
   */
  readonly chars?: 'text' | 'binary' | 'kept' | 'memory';
}

/** How a function signals that it has set the error indicator. */
export type ErrorRule =
  | 'never'
  /** NULL always means an error. */
  | 'null'
  /** NULL is an error only when the indicator is set; otherwise the result is absent. */
  | 'null-if-set'
  /** A negative result always means an error. */
  | 'negative'
  /** -1 (or its unsigned or floating form) is an error only when the indicator is set. */
  | 'minus-one-if-set'
  | 'zero'
  | 'nonzero'
  /** The result says nothing: ask `PyErr_Occurred`. */
  | 'indicator'
  /** Setting the indicator is the function's purpose. */
  | 'always'
  /** The result is a `PyStatus`. */
  | 'status';

/** One row of the table: a C function, or a function-like macro. */
export interface FunctionInfo {
  readonly name: string;
  readonly kind: 'function' | 'macro';
  /** The C result type. */
  readonly result: string;
  /** Present exactly when the result is a Python object. */
  readonly returns?: 'new' | 'borrowed' | 'null';
  /** For a `char *` or `wchar_t *` result: `text` becomes a string, `memory` stays a pointer. */
  readonly resultChars?: 'text' | 'memory';
  readonly parameters: readonly ParameterInfo[];
  readonly variadic?: true;
  readonly error: ErrorRule;
  /**
   * `gil`: a running interpreter and its lock. `gil-once-running`: the lock, if one is running.
   * `interpreter`: a running one. `library`: neither.
   */
  readonly needs: 'gil' | 'gil-once-running' | 'interpreter' | 'library';
  /** The call is meant for use while the error indicator is set. */
  readonly allowsPendingError?: true;
  /** The minor versions that have it, in order: `[9, 10, 11]`. */
  readonly versions: readonly number[];
  /** Its page in the C API manual, when it is documented. */
  readonly page?: string;
  /** The minor version of the newest manual that has the page's entry, unless that is the latest. */
  readonly manual?: number;
  /** Only Windows has it. */
  readonly windowsOnly?: true;
}
