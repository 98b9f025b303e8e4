/** The constants and data symbols that are not simply what the snapshots say. */

/** A TypeScript type, and an expression over `minor`, `hexVersion`, `debug` and `windows`. */
export interface Computed {
  readonly type: string;
  readonly value: string;
}

const number = (value: string): Computed => ({ type: 'number', value });
const object = (value: string): Computed => ({ type: 'PyObjectPointer', value });
const osError = `valueOf('PyExc_OSError', 'void *')`;

/** These depend on the micro version, the build or the system, or are macros for an address. */
export const computed: Readonly<Record<string, Computed>> = {
  PY_MINOR_VERSION: number('minor'),
  PY_MICRO_VERSION: number('(hexVersion >> 8) & 0xff'),
  PY_RELEASE_LEVEL: number('(hexVersion >> 4) & 0xf'),
  PY_RELEASE_SERIAL: number('hexVersion & 0xf'),
  PY_VERSION_HEX: number('hexVersion'),
  PY_VERSION: { type: 'string', value: 'versionText()' },
  PyABIInfo_DEFAULT_ABI_VERSION: number('when(minor >= 15, hexVersion)'),
  Py_DEBUG: number('when(debug, 1)'),
  PY_FORMAT_SIZE_T: { type: 'string', value: "'z'" },
  Py_UNICODE_SIZE: number('windows ? 2 : 4'),
  PYTHREAD_INVALID_THREAD_ID: { type: 'Integer', value: 'windows ? 0xffffffff : 2n ** 64n - 1n' },
  PY_TIMEOUT_MAX: {
    type: 'Integer',
    value:
      "minor >= 13 ? valueOf('PY_TIMEOUT_MAX', 'long long') : windows ? (minor >= 11 ? 0xfffffffe : 0xffffffff) * 1000 : 9223372036854775n",
  },
  Py_None: object(`addressOf('_Py_NoneStruct')`),
  Py_True: object(`addressOf('_Py_TrueStruct')`),
  Py_False: object(`addressOf('_Py_FalseStruct')`),
  Py_Ellipsis: object(`addressOf('_Py_EllipsisObject')`),
  Py_NotImplemented: object(`addressOf('_Py_NotImplementedStruct')`),
  // CPython sets these three to OSError only as it starts.
  PyExc_EnvironmentError: object(osError),
  PyExc_IOError: object(osError),
  PyExc_WindowsError: object(`when(windows, ${osError})`),
  // Not declared const, but never written.
  Py_hexdigits: { type: 'string', value: `valueOf('Py_hexdigits', 'const char *')` },
};

/** Newer names for values that every version understands, offered on all of them. */
export const timeless = /^(Py_T_\w+|Py_READONLY|Py_AUDIT_READ)$/;

/** Undocumented tuning values that differ between builds of one version. */
export const buildSpecific = /^(Py_C_RECURSION_LIMIT|PYOS_STACK_MARGIN\w*)$/;
