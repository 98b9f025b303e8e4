import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode, temporaryFolder } from '../support/index.ts';
import { quoted, script } from './scripts.ts';

const LOOSE_ENDS = quoted(`
  import atexit, sys, threading, time
  atexit.register(print, " hook", end="")
  unclosed = open("unclosed.txt", "w")
  unclosed.write("kept")
  def spin():
      while True: sys.stderr.write("")
  threading.Thread(target=spin, daemon=True).start()
  threading.Thread(target=time.sleep, args=(1000,), daemon=True).start()
  print("partial", end="")`);

test.each([
  ['a natural end', 'process.exitCode = 3', 3],
  ['process.exit()', 'setTimeout(() => process.exit(4))', 4],
  ['an uncaught error', 'throw new Error("unexpected")', 1],
  ['an exit from a callback', 'Simple.def("export = lambda f: f()")(() => process.exit(6))', 6],
])('at %s, under daemon threads, hooks run once and files are flushed', (_, ending, status) => {
  const cwd = temporaryFolder();
  const listener = `process.on('exit', () => py('print(" listener", end="")'));`;
  const outcome = runNode(script(`py(${LOOSE_ENDS}); ${listener} ${ending}`), {
    cwd,
    env: { PYTHONWARNINGS: 'ignore::ResourceWarning' },
  });
  expect(outcome).toMatchObject({ status, stdout: 'partial listener hook' });
  expect(outcome.stderr).toMatch(status === 1 ? /Error: unexpected/ : /^$/);
  expect(readFileSync(join(cwd, 'unclosed.txt'), 'utf8')).toBe('kept');
});

test('finalize waits for threads and runs hooks and destructors, and the exit does not again', () => {
  const source = quoted(`
    import atexit, threading, time
    class Last:
        def __del__(self, print=print): print("destructor")
    last = Last()
    atexit.register(print, "hook")
    threading.Thread(target=lambda: (time.sleep(0.05), print("thread"))).start()`);
  const outcome = runNode(
    script(`
      console.log(Simple.def('export = lambda f: f()')(() => failure(finalize).message));
      py(${source});
      C.PyErr_SetString(C.PyExc_ValueError, 'left pending');
      pythonInfo();
      if (C.PyErr_Occurred() === null) throw new Error('pythonInfo cleared the error');
      finalize();
      console.log(isInitialized());`),
  );
  expect(outcome).toMatchObject({ status: 0, stderr: '' });
  expect(outcome.stdout).toBe(
    'Python cannot be finalized while it is calling JavaScript.\nthread\nhook\ndestructor\nfalse\n',
  );
});
