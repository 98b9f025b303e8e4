import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as C from 'cpython-ffi/capi';
import * as compat from 'cpython-ffi/compat';
import { expect, onTestFinished, test } from 'vitest';
import * as aliases from '../../src/compat/aliases.ts';
import * as constants from '../../src/compat/constants.ts';
import * as removed from '../../src/compat/removed.ts';
import { constantValue } from '../../src/capi/declarations.ts';
import {
  evaluate,
  execute,
  held,
  outcome,
  show,
  takeError,
  usePython,
} from '../capi/macros/raw-python.ts';
import { isWindows, outputOf, runNode, temporaryFolder } from '../support/index.ts';

usePython();

const raw: Record<string, unknown> = C;

function forget(name: string): void {
  onTestFinished(() => void show(`__import__("sys").modules.pop("${name}", None)`));
}

test('each older name is the raw function or symbol that it stands for', () => {
  for (const [name, value] of Object.entries(aliases)) {
    const current = name
      .replace('PyStr_AsString', 'PyStr_AsUTF8')
      .replace('PyStr_', 'PyUnicode_')
      .replace('PyString_', 'PyBytes_')
      .replace('PyInt_', 'PyLong_')
      .replace('PY3C_RICHCMP', 'Py_RETURN_RICHCOMPARE');
    expect(value, name).toBeDefined();
    expect(value, name).toBe(
      name === 'IS_PY3' ? 1 : name.startsWith('Py_TPFLAGS') ? 0 : raw[current],
    );
  }
  expect(outcome(compat.PyString_FromString('a'))).toBe("b'a'");
  expect(outcome(compat.PY3C_RICHCMP(1, 1n, C.Py_EQ))).toBe('True');
});

test("the constants have the newest version's values", () => {
  for (const [name, value] of Object.entries(constants))
    expect(value, name).toBe(constantValue(name, 15));
});

test('a name with no meaning throws, and its replacement exists', () => {
  for (const [name, call] of Object.entries(removed)) {
    expect(call).toThrow(`${name} has no meaning in Python 3`);
    expect(raw[name], name).toBeUndefined();
    try {
      call();
    } catch (error) {
      expect({ ...C, ...compat }).toHaveProperty(/Use (\w+)/.exec(String(error))![1]);
    }
  }
});

test('Py_InitModule enters a module in sys.modules and lends it', () => {
  forget('older');
  const methods = (name: string, flags = 0) =>
    C.allocArray('PyMethodDef', [
      {
        ml_name: name,
        ml_flags: C.METH_NOARGS | flags,
        ml_meth: (self) => compat.Py_NewRef(self ?? C.Py_None),
      },
    ]);
  const module = compat.Py_InitModule('older', methods('first'))!;
  expect(C.Py_REFCNT(module)).toBe(1);
  expect(compat.Py_InitModule3('older', null, 'Text.')).toBe(module);
  expect(
    compat.Py_InitModule4('older', methods('second'), null, evaluate('[4]'), C.PYTHON_API_VERSION),
  ).toBe(module);
  expect(
    show('m.first(), m.second(), m.__doc__, m.first.__module__', execute('import older as m')),
  ).toBe("(None, [4], 'Text.', 'older')");
  expect([compat.Py_InitModule('older', methods('bad', C.METH_CLASS)), takeError()]).toEqual([
    null,
    expect.stringContaining('ValueError'),
  ]);
});

test('MODULE_INIT_FUNC makes a module importable while Python runs, in either phase style', () => {
  const define = (m_name: string, exec?: (module: C.PyObjectPointer) => number) =>
    C.allocStruct('PyModuleDef', {
      m_base: C.PyModuleDef_HEAD_INIT,
      m_name,
      m_slots: exec
        ? C.allocArray('PyModuleDef_Slot', [
            { slot: C.Py_mod_exec, value: C.functionPointer('inquiry', exec) },
          ])
        : null,
    });
  ['one_phase', 'two_phases'].forEach(forget);
  const [one, two] = [
    define('one_phase'),
    define('two_phases', (m) => C.PyModule_AddIntConstant(m, 'N', 2)),
  ];
  expect(compat.MODULE_INIT_FUNC('one_phase', () => C.PyModule_Create(one))).toBe(0);
  expect(compat.MODULE_INIT_FUNC('two_phases', () => C.PyModuleDef_Init(two))).toBe(0);
  const globals = execute('import one_phase, two_phases');
  expect(evaluate('one_phase', globals)).toBe(C.PyState_FindModule(one));
  expect(show('two_phases.N, two_phases.__spec__.name', globals)).toBe("(2, 'two_phases')");
  C.PyState_RemoveModule(one);

  const fail = (): never => {
    throw new Error('on purpose');
  };
  for (const initialize of [fail, () => C.PyModuleDef_Init(define('failing', fail))]) {
    expect([compat.MODULE_INIT_FUNC('failing', initialize), takeError()]).toEqual([
      -1,
      expect.stringContaining('on purpose'),
    ]);
    expect(show('__import__("failing")')).toContain('ModuleNotFoundError');
  }
});

test('MODULE_INIT_FUNC works before Python starts, from the built package', () => {
  const outcome = runNode(`
    import * as C from 'cpython-ffi/capi';
    import * as compat from 'cpython-ffi/compat';
    const def = C.allocStruct('PyModuleDef', { m_base: C.PyModuleDef_HEAD_INIT, m_name: 'early', m_size: -1 });
    compat.MODULE_INIT_FUNC('early', () => C.PyModule_Create(def));
    C.Py_Initialize();
    const module = C.PyImport_ImportModule('early');
    console.log(compat.PyStr_AsString(C.PyObject_Repr(module)), C.PyState_FindModule(def) === module, compat.PyInt_Type === C.PyLong_Type);`);
  expect(outputOf(outcome)).toBe("<module 'early' (built-in)> true true\n");
});

test('the file shim flushes first, and closing its stream leaves the Python file open', () => {
  const path = join(temporaryFolder({}), 'out.txt');
  const globals = execute('file = open(path, "w")\nfile.write("a")', {
    path: held(C.PyUnicode_FromString(path)),
  });
  const file = evaluate('file', globals);
  const stream = compat.py3c_PyFile_AsFileWithMode(file, 'w')!;
  C.PyObject_Print(C.Py_None, stream, 0);
  C.fclose(stream);
  // Windows does not compare the mode with the descriptor's.
  if (!isWindows)
    expect([compat.py3c_PyFile_AsFileWithMode(file, 'r'), takeError()]).toEqual([
      null,
      expect.stringContaining('OSError'),
    ]);
  evaluate('file.write("z"), file.close()', globals);
  expect(readFileSync(path, 'utf8')).toBe('aNonez');
  const inMemory = evaluate('__import__("io").StringIO()');
  expect([compat.py3c_PyFile_AsFileWithMode(inMemory, 'w'), takeError()]).toEqual([
    null,
    expect.stringContaining('fileno'),
  ]);
});
