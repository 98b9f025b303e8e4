/** Why Python could not be found, loaded or started. */
export type StartErrorCode =
  | 'ERR_PYTHON_NOT_FOUND'
  | 'ERR_PYTHON_UNSUPPORTED'
  | 'ERR_PYTHON_NO_LIBRARY'
  | 'ERR_PYTHON_CONFLICT'
  | 'ERR_PYTHON_START';

/** Python could not be found, loaded or started. The message says what was tried and what to do. */
export class StartError extends Error {
  override readonly name = 'StartError';
  /** Which step failed. */
  readonly code: StartErrorCode;

  /** @internal */
  constructor(code: StartErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
