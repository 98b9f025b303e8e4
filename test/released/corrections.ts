/**
 * Every way in which a type is now stricter than in the release. Each released type let a wrong result
 * or a crash through, and nothing that a program does at run time has been taken away. The test
 * beside this file compiles both programs of each: the first must fail, and the second pass.
 */
export interface Correction {
  readonly reason: string;
  /** Text of the raw API's frozen report, and what the floor test reads in its place. */
  readonly amends?: readonly [released: string, corrected: string];
  readonly refused: readonly string[];
  readonly accepted: readonly string[];
}

export const corrections: readonly Correction[] = [
  {
    reason:
      'An output for a 64-bit integer gets a number or a bigint, so an array typed for one of them ' +
      'made arithmetic throw. Refusing the large value instead would break programs that expect it.',
    refused: [
      `const n = [0]; C.PyArg_ParseTuple(object, 'L', n);`,
      `const n = [0n]; C.PyArg_Parse(object, 'K:name', n);`,
      `const n = [0]; C.PyArg_VaParse(object, 'y*(O!es#)|n', [[], object, [], 'e', [], [0], n]);`,
      `const n = [0]; C.PyArg_ParseTupleAndKeywords(object, null, 'i|$l', ['a', 'b'], n, n);`,
      `const n = [0]; C.PyLong_AsInt64(object, n);`,
      `const n = [0]; C.PyTime_Time(n);`,
    ],
    accepted: [
      `const n: C.Integer[] = [0]; C.PyArg_ParseTuple(object, 'LK', n, n); C.PyTime_Time(n);`,
      `const n: C.Output<C.Integer> = [null]; C.PyArg_VaParse(object, 'y*s#n', [[], [], [0], n]);`,
      `const n = [0]; C.PyArg_ParseTuple(object, 'i:link', n); C.PyArg_ParseTuple(object, text, n);`,
      `C.PyArg_ParseTuple(object, 'kk', [null], C.allocArray('long', 1));`,
      `const all: unknown[][] = []; C.PyArg_ParseTuple(object, 'LL', ...all);`,
    ],
  },
  {
    reason: 'C follows a pointer to a struct, a function or a handle, so a plain null crashed.',
    refused: [
      'C.PyEval_MergeCompilerFlags(null);',
      'C.PyBuffer_Release(null);',
      'C.PyThreadState_GetID(null);',
      'C.PyUnicodeWriter_Finish(null);',
      'C.PyObject_GC_Del(null);',
    ],
    accepted: [
      'C.PyUnicodeWriter_Finish(C.PyUnicodeWriter_Create(0));',
      `C.PyEval_MergeCompilerFlags(C.allocStruct('PyCompilerFlags'));`,
      `C.PyRun_SimpleStringFlags('', null); C.PyUnicodeWriter_Discard(null);`,
    ],
  },
  {
    reason: "A buffer's format is read as a string, and was typed as a pointer.",
    amends: [`format: 'char *'`, `format: 'const char *'`],
    refused: [`C.readString(C.readField('Py_buffer', object, 'format')!);`],
    accepted: [`C.readField('Py_buffer', object, 'format')?.length;`],
  },
  {
    reason:
      'Any function compiled beside a slot’s id. One of another type threw, or was called wrongly.',
    refused: [`C.allocArray('PyType_Slot', [{ slot: C.Py_tp_hash, pfunc: C.PyObject_Repr }]);`],
    accepted: [`C.allocArray('PyType_Slot', [{ slot: C.Py_tp_free, pfunc: C.PyObject_GC_Del }]);`],
  },
];

/** The report of the raw API, with the corrections that the compiler would otherwise object to. */
export function corrected(report: string): string {
  return corrections.reduce(
    (text, { amends }) => (amends ? text.replace(...amends) : text),
    report,
  );
}
