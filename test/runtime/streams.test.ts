import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { isWindows } from '../support/index.ts';
import { launch, quoted, script } from './scripts.ts';

/** Each run of one character as that character and its length, so that a failure can be read. */
function runs(text: string): string {
  return text.replace(/([a-z])\1{9,}/g, (run) => `${run[0]}*${run.length}`);
}

test('output is whole and in order on a slow pipe, behind what Node had queued', async () => {
  const { child, ended, printed } = launch(
    script(`
      console.log('a'.repeat(1e6));
      py('import sys; print("b" * 1_000_000, end=" ")');
      console.log('one');
      py('print("two")');
      console.error('queued');
      await new Promise((resolve) => process.stdout.write('', resolve));
      await new Promise((resolve) => setTimeout(resolve, 20));
      console.log('x');
      py('print("y" * 3_000_000, end=" "); sys.stdout.buffer.write(bytearray(b"three "))');
      console.log('z'.repeat(1e6));
      py('import os; os.name == "nt" or os.set_blocking(1, False); print("w" * 3_000_000)');`),
  );
  child.stdout.pause();
  // On Windows nothing is queued: Node waits for the reader.
  await (isWindows ? setTimeout(500) : printed('queued', 'stderr'));
  child.stdout.on('data', () => {
    child.stdout.pause();
    void setTimeout(1).then(() => child.stdout.resume());
  });
  child.stdout.resume();
  const { status, stdout } = await ended;
  expect(runs(stdout)).toBe(
    'a*1000000\nb*1000000 one\ntwo\nx\ny*3000000 three z*1000000\nw*3000000\n',
  );
  expect(status).toBe(0);
});

test('subprocesses inherit the streams, threads keep their lines, and input waits', async () => {
  const source = quoted(`
    import subprocess, sys, threading
    subprocess.run([sys.executable, "-S", "-c", "print('from a subprocess')"], check=True)
    def chatter(n):
        for _ in range(200): print(n, n, n)
    sys.setswitchinterval(10)
    threads = [threading.Thread(target=chatter, args=(n,)) for n in range(3)]
    for thread in threads: thread.start()
    for thread in threads: thread.join()
    print(input("name? ").upper())`);
  const { child, ended, printed } = launch(script(`process.stdin; py(${source});`));
  await printed('name? ');
  await setTimeout(20);
  child.stdin.end('ada\n');
  const { stdout, stderr } = await ended;
  expect(stderr).toBe('');
  expect(stdout).toMatch(/^from a subprocess\n(?:(\d) \1 \1\n){600}name\? ADA\n$/);
});
