import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  isWindows,
  outputOf,
  posixOnly,
  python,
  run,
  runNode,
  temporaryFolder,
  unixLines,
  writeScript,
} from '../support/index.ts';
import { launch, script } from './scripts.ts';

const TAKING_TURNS = script(`
  console.log(1);
  py('import os, sys; print(2, end=" "); print(3, end=" ", file=sys.stderr)');
  console.error(4);
  py('print(5, sys.stdout.isatty(), end=" ", flush=True); os.system("echo 6")');
  process.stdout.write('7 ');
  py('sys.stdout.writelines(["8"])');
  process.exit();`);

/** Runs a script under a Python program that is given the command in `sys.argv[1:]`. */
function under(program: string, cwd?: string): string {
  const command = [process.execPath, writeScript(TAKING_TURNS)];
  return outputOf(run(python.executable, ['-c', program, ...command], { cwd }));
}

test('Python and Node take turns in a file', () => {
  const cwd = temporaryFolder();
  under(
    'import subprocess as s, sys; s.run(sys.argv[1:], stdout=open("log", "w"), stderr=s.STDOUT)',
    cwd,
  );
  expect(unixLines(readFileSync(join(cwd, 'log'), 'utf8'))).toBe('1\n2 3 4\n5 False 6\n7 8');
});

posixOnly('pseudo-terminal in Python').test('Python and Node take turns on a terminal', () => {
  const shown = under('import os, pty, sys; os.environ["NO_COLOR"] = "1"; pty.spawn(sys.argv[1:])');
  expect(shown).toBe('1\r\n2 3 4\r\n5 True 6\r\n7 8');
});

posixOnly("queue in Node's output: its pipes block").test(
  "an exit while Node's output is queued does not lose Python's",
  async () => {
    const { child, ended, printed } = launch(
      script(`
      console.log('a'.repeat(1e6));
      py('print("first")');
      console.log('more');
      py('print("last")');
      console.error('exiting');
      process.exit();`),
    );
    child.stdout.pause();
    await printed('exiting', 'stderr');
    child.stdout.resume();
    expect((await ended).stdout.replace(/^a+/, '')).toBe('first\nlast\n');
  },
);

test('a closed pipe is an error, as under python', async () => {
  const { child, ended } = launch(
    script(`console.error(failure(() => py('while True: print("y" * 1000)')).message)`),
  );
  child.stdout.destroy();
  expect(await ended).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(isWindows ? /Invalid argument/ : /Broken pipe/) as unknown,
  });
});

test('Node can still read the input that Python was lent', () => {
  const source = script(`
    process.stdin;
    initialize();
    let length = 0;
    for await (const chunk of process.stdin) length += chunk.length;
    show(length);`);
  expect(outputOf(runNode(source, { input: 'x'.repeat(2 ** 20) }))).toBe(`${2 ** 20}\n`);
});
