/** Raw calls that move the GIL or the thread state, or that must find them after an idle tick. */
import 'cpython-ffi';
import { expect, test } from 'vitest';
import { ensurePython } from '../../src/runtime/gil.ts';
import { stackFromCall, stackFromContext } from '../../src/runtime/interpreter-setup.ts';
import { python } from '../support/index.ts';
import { reportOf } from '../threads/support.ts';

const HELPERS = `
  const value = (source) => {
    const names = C.PyModule_GetDict(C.PyImport_AddModule('__main__'));
    return C.PyUnicode_AsUTF8(C.PyObject_Str(C.PyRun_String(source, C.Py_eval_input, names, names)));
  };
  const facts = {};
`;

test('what works before the start takes the GIL after it', () => {
  expect(
    reportOf(`${HELPERS}
      const hasOptions = ${python.minor < 13};
      if (hasOptions) C.PySys_AddXOption('early');
      C.Py_Initialize();
      value('(sys := __import__("sys"))');
      const afterIdling = async (call) => (await sleep(1), [call(), C.PyGILState_Check()]);
      if (hasOptions) {
        await afterIdling(() => C.PySys_AddXOption('late=1'));
        await afterIdling(() => C.PySys_AddWarnOption('ignore'));
        assert.equal(value('sys._xoptions, sys.warnoptions[-1]'), "({'early': True, 'late': '1'}, 'ignore')");
        await afterIdling(() => C.PySys_ResetWarnOptions());
        assert.equal(value('sys.warnoptions'), '[]');
      }
      facts.encoded = await afterIdling(() => C.readString(C.Py_EncodeLocale('abc', null)));
      const file = C.fopen(process.execPath, 'r');
      facts.interactive = await afterIdling(() => C.Py_FdIsInteractive(file, null));

      value('sys.addaudithook(lambda event, _: event in ("sys.addaudithook", "setopencodehook") and 1 / 0)');
      const hook = C.functionPointer('Py_OpenCodeHookFunction', () => null);
      facts.vetoed = await afterIdling(() => C.PyFile_SetOpenCodeHook(hook, null));
      facts.reason = C.PyErr_ExceptionMatches(C.PyExc_ZeroDivisionError);
      C.PyErr_Clear();
      report(facts);
    `),
  ).toEqual({
    encoded: ['abc', 1],
    interactive: [0, 1],
    vetoed: [-1, 1],
    reason: 1,
  });
});

test('thread states and interpreters made by hand are set up and followed', () => {
  expect(
    reportOf(`${HELPERS}
      C.Py_Initialize();
      const main = C.PyThreadState_Get();
      const flags = () => value('getattr(__import__("sys"), "getdlopenflags", int)()');
      const mainFlags = flags();
      // From 3.14 only the bounds of the stack stop this.
      const runAway = () => C.PyRun_SimpleString(\`
import sys
if sys.version_info >= (3, 14): sys.setrecursionlimit(10 ** 8)
def again(_): return sorted([1], key=again)
try: again(1)
except RecursionError: pass\`);

      const other = C.PyThreadState_New(C.PyInterpreterState_Get());
      const sub = C.Py_NewInterpreter();
      facts.sub = [flags() === mainFlags, runAway()];
      if (C.PY_MINOR_VERSION >= 15) {
        const subView = C.PyInterpreterView_FromCurrent();
        C.PyThreadState_Swap(main);
        const mainView = C.PyInterpreterView_FromCurrent();
        for (const [view, id] of [[mainView, 0], [subView, 1]]) {
          await sleep(1);
          const token = C.PyThreadState_EnsureFromView(view);
          await sleep(1);
          assert.notEqual(C.PyThreadState_GetUnchecked(), null);
          assert.equal(C.PyInterpreterState_GetID(C.PyInterpreterState_Get()), id);
          assert.equal(runAway(), 0);
          C.PyThreadState_Release(token);
          assert.equal(C.PyThreadState_GetUnchecked(), null);
          assert.equal(C.PyThreadState_Get(), main);
          assert.throws(() => C.PyThreadState_Release(token), /no PyThreadState_Ensure/);
          C.PyInterpreterView_Close(view);
        }
        C.PyThreadState_Swap(sub);
      }
      C.Py_EndInterpreter(sub);
      C.PyThreadState_Swap(main);

      // A debug build before 3.12 allows a thread one state for each interpreter.
      if (C.PY_MINOR_VERSION >= 12) {
        C.PyThreadState_Swap(other);
        assert.equal(runAway(), 0);
        C.PyThreadState_Swap(main);
      }
      C.PyThreadState_Clear(other);
      C.PyThreadState_Delete(other);

      if (C.PY_MINOR_VERSION < 13) {
        C.PyEval_ReleaseLock();
        await sleep(1);
        C.PyEval_AcquireLock();
        assert.equal(C.PyThreadState_Swap(null), main);
        C.PyEval_ReleaseLock();
        C.PyEval_AcquireLock();
        C.PyThreadState_Swap(main);
      }
      facts.works = value('6 * 7');
      report(facts);
    `),
  ).toEqual({ sub: [true, 0], works: '42' });
});

test('a start can be made in two halves', () => {
  expect(
    reportOf(`${HELPERS}
      const config = C.allocStruct('PyConfig', {});
      C.PyConfig_InitPythonConfig(config);
      C.writeField('PyConfig', config, '_init_main', 0);
      facts.first = [C.Py_InitializeFromConfig(config)._type, C.Py_IsInitialized()];
      C.PySys_SetObject('marked', C.Py_True);
      assert.throws(() => C.Py_Initialize(), /half started/);
      await sleep(1);
      C.writeField('PyConfig', config, '_init_main', 1);
      const status = ${python.minor < 13 ? 'C._Py_InitializeMain()' : 'C.Py_InitializeFromConfig(config)'};
      facts.second = [status._type, C.Py_IsInitialized()];
      facts.marked = Simple.call('builtins', 'eval', ['__import__("sys").marked', {}]);
      report(facts);
    `),
  ).toEqual({ first: [0, 0], second: [0, 1], marked: true });
});

test('the two ways to find the stack agree', () => {
  ensurePython();
  const found = stackFromCall();
  expect(found).toBeGreaterThan(0n);
  expect(Math.abs(Number(found - (stackFromContext() ?? stackFromCall())))).toBeLessThan(2 ** 16);
});
