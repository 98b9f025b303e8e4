/** How the variadic functions and their `va_list` twins read in TypeScript. */
const OBJECT = 'PyObjectPointer';
const RESULT = `${OBJECT} | null`;
const TEXT = 'string | Memory';
const KEYWORDS = `keywords: readonly (${TEXT} | null)[] | Memory`;
const VECTOR = `args: readonly ${OBJECT}[] | Pointer | null, nargs: Integer`;

/** The signatures of a function and, if it has one, of the twin that takes an array. */
function taking(argument: string, names: string, fixed: string, result: string): string[][] {
  const [name, twin] = names.split(' ');
  const variadic = [name, `(${fixed}, ...values: ${argument}[]): ${result}`];
  return twin
    ? [variadic, [twin, `(${fixed}, values: readonly ${argument}[]): ${result}`]]
    : [variadic];
}

const building = (names: string, fixed: string, result = RESULT): string[][] =>
  taking('BuildArgument', names, fixed, result);
/** The format's own type says which outputs are for 64-bit integers. */
function parsing(names: string, fixed: string): string[][] {
  const head = `<Format extends ${TEXT}>(${fixed.replace(`format: ${TEXT}`, 'format: Format')}`;
  const ends = ['...values: ParseArguments<Format>', 'values: Readonly<ParseArguments<Format>>'];
  return names.split(' ').map((name, at) => [name, `${head}, ${ends[at]}): number`]);
}
const formatting = (names: string, before: string, result: string): string[][] =>
  taking('FormatArgument', names, `${before}format: ${TEXT}`, result);

export const typescriptSignatures: Record<string, string> = Object.fromEntries([
  ...building('Py_BuildValue Py_VaBuildValue', `format: ${TEXT}`),
  ...['PyObject', 'PyEval'].flatMap((prefix) => [
    ...building(`${prefix}_CallFunction`, `callable: ${OBJECT}, format: ${TEXT} | null`),
    ...building(`${prefix}_CallMethod`, `obj: ${OBJECT}, name: ${TEXT}, format: ${TEXT} | null`),
  ]),
  ...building('PySys_Audit', `event: ${TEXT}, format: ${TEXT} | null`, 'number'),

  ...parsing('PyArg_Parse', `arg: ${RESULT}, format: ${TEXT}`),
  ...parsing('PyArg_ParseTuple PyArg_VaParse', `args: ${OBJECT}, format: ${TEXT}`),
  ...parsing(
    'PyArg_ParseTupleAndKeywords PyArg_VaParseTupleAndKeywords',
    `args: ${OBJECT}, kwargs: ${RESULT}, format: ${TEXT}, ${KEYWORDS}`,
  ),
  ...parsing('PyArg_ParseArray', `${VECTOR}, format: ${TEXT}`),
  ...parsing(
    'PyArg_ParseArrayAndKeywords',
    `${VECTOR}, kwnames: ${RESULT}, format: ${TEXT}, ${KEYWORDS}`,
  ),
  ...taking(
    `(Output<${OBJECT}> | Pointer)`,
    'PyArg_UnpackTuple',
    `args: ${OBJECT}, name: ${TEXT} | null, min: Integer, max: Integer`,
    'number',
  ),

  ...taking(OBJECT, 'PyTuple_Pack', 'count: Integer', RESULT),
  ...taking(`(${RESULT})`, 'PyObject_CallFunctionObjArgs', `callable: ${OBJECT}`, RESULT),
  ...taking(`(${RESULT})`, 'PyObject_CallMethodObjArgs', `obj: ${OBJECT}, name: ${OBJECT}`, RESULT),

  ...formatting('PyUnicode_FromFormat PyUnicode_FromFormatV', '', RESULT),
  ...formatting('PyBytes_FromFormat PyBytes_FromFormatV', '', RESULT),
  ...formatting('PyErr_Format PyErr_FormatV', `exception: ${OBJECT}, `, 'null'),
  ...taking('FormatArgument', 'PyErr_FormatUnraisable', `format: ${TEXT} | null`, 'void'),
  ...formatting('PyErr_WarnFormat', `category: ${RESULT}, stack_level: Integer, `, 'number'),
  ...formatting(
    'PyErr_WarnExplicitFormat',
    `category: ${RESULT}, filename: ${TEXT}, lineno: number, module: ${TEXT} | null, registry: ${RESULT}, `,
    'number',
  ),
  ...formatting('PyErr_ResourceWarning', `source: ${RESULT}, stack_level: Integer, `, 'number'),
  ...formatting('PyUnicodeWriter_Format', `writer: Pointer<'PyUnicodeWriter'>, `, 'number'),
  ...formatting('PyBytesWriter_Format', `writer: Pointer<'PyBytesWriter'>, `, 'number'),
  ...formatting(
    'PyOS_snprintf PyOS_vsnprintf',
    'buffer: Uint8Array | Pointer, size: Integer, ',
    'number',
  ),
  ...['WriteStdout', 'WriteStderr', 'FormatStdout', 'FormatStderr'].flatMap((name) =>
    formatting(`PySys_${name}`, '', 'void'),
  ),
]) as Record<string, string>;
