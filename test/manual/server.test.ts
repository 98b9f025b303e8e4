/** Runs the files of the server recipe, and checks each thing that its page says they do. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { childEnvironment } from '../support/index.ts';
import { freePort } from '../support/ports.ts';
import { recipeFiles } from './pages.ts';
import { readerProject } from './project.ts';

/** More than Python could count in a day. */
const ENDLESS = 10 ** 12;

test('the server answers, refuses, gives up and stops as its page says', async () => {
  const port = await freePort();
  const server = spawn(process.execPath, ['server.mjs'], {
    cwd: readerProject(recipeFiles('server')),
    env: childEnvironment({ env: { PORT: String(port) } }),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void server.kill('SIGKILL'));
  const exited = once(server, 'exit');
  await Promise.race([once(server.stdout, 'data'), exited]);
  const ask = async (below: unknown): Promise<string> => {
    const response = await fetch(`http://127.0.0.1:${port}/?below=${below}`);
    return `${response.status} ${await response.text()}`;
  };

  expect(await ask('many')).toBe('400 "below" must be a whole number.\n');

  // Three threads are busy, and the fourth answers first.
  const slow = [ENDLESS, ENDLESS, ENDLESS].map(ask);
  expect(await Promise.race([...slow, ask(100)])).toBe('200 25\n');
  slow.push(ask(ENDLESS));
  expect(await Promise.all(slow)).toEqual(Array(4).fill('503 That took too long.\n'));
  // Had the four calls gone on, no thread would be left for this one.
  expect(await ask(10)).toBe('200 4\n');

  server.kill('SIGTERM');
  expect(await exited).toEqual([0, null]);
});
