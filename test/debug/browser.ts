/** Drives headless Chromium over the DevTools protocol, through a pipe. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';

interface Message {
  id?: number;
  method?: string;
  params?: { request?: { url: string } };
  result?: unknown;
  error?: unknown;
}

export interface Browser {
  /** Uncaught exceptions, dialogs, and requests for anything but the page itself. */
  readonly incidents: string[];
  open(html: string): Promise<void>;
  evaluate<Value>(expression: string): Promise<Value>;
  text(selector: string): Promise<string>;
  press(...keys: string[]): Promise<void>;
  prefer(scheme: 'light' | 'dark'): Promise<void>;
  screenshot(): Promise<Buffer>;
}

const FLAGS = [
  '--headless',
  '--no-sandbox',
  '--disable-gpu',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--host-resolver-rules=MAP * ~NOTFOUND',
  '--remote-debugging-pipe',
];

/** `folder` gets the profile and the pages. */
export async function withBrowser(
  chromium: string,
  folder: string,
  use: (browser: Browser) => Promise<void>,
): Promise<void> {
  const child = spawn(chromium, [...FLAGS, `--user-data-dir=${join(folder, 'profile')}`], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  const closed = once(child, 'close');
  const waiting = new Map<number | string, (message: Message) => void>();
  const incidents: string[] = [];
  let unread = '';
  (child.stdio[4] as Readable).setEncoding('utf8').on('data', (text: string) => {
    const parts = (unread + text).split('\0');
    unread = parts.pop()!;
    for (const part of parts) {
      const message = JSON.parse(part) as Message;
      const isForeign = message.params?.request?.url.endsWith('.html') === false;
      if (isForeign || /exceptionThrown|DialogOpening/.test(message.method ?? ''))
        incidents.push(part);
      waiting.get(message.id ?? message.method!)?.(message);
    }
  });
  const next = (key: number | string): Promise<Message> =>
    Promise.race([
      new Promise<Message>((resolve) => waiting.set(key, resolve)),
      closed.then(() => ({ error: 'Chromium has ended.' })),
    ]);
  let lastId = 0;
  let session = {};
  async function send<Result>(method: string, params: object = {}): Promise<Result> {
    const reply = next(++lastId);
    (child.stdio[3] as Writable).write(
      `${JSON.stringify({ id: lastId, method, params, ...session })}\0`,
    );
    const { result, error } = await reply;
    if (error !== undefined) throw new Error(`${method}: ${JSON.stringify(error)}`);
    return result as Result;
  }
  const evaluate = async <Value>(expression: string): Promise<Value> => {
    const options = { expression, returnByValue: true };
    return (await send<{ result: { value: Value } }>('Runtime.evaluate', options)).result.value;
  };

  try {
    const target = await send<object>('Target.createTarget', { url: 'about:blank' });
    session = await send<object>('Target.attachToTarget', { ...target, flatten: true });
    for (const domain of ['Page', 'Runtime', 'Network']) await send(`${domain}.enable`);
    const screen = { width: 1200, height: 1010, deviceScaleFactor: 1, mobile: false };
    await send('Emulation.setDeviceMetricsOverride', screen);
    await use({
      incidents,
      evaluate,
      text: (selector) => evaluate(`document.querySelector('${selector}').textContent`),
      async open(html) {
        const path = join(folder, `page-${lastId}.html`);
        writeFileSync(path, html);
        const loaded = next('Page.loadEventFired');
        await send('Page.navigate', { url: pathToFileURL(path).href });
        await loaded;
      },
      async press(...keys) {
        for (const key of keys) {
          const text = key === 'Enter' ? '\r' : undefined;
          await send('Input.dispatchKeyEvent', { type: 'keyDown', key, text });
          await send('Input.dispatchKeyEvent', { type: 'keyUp', key });
        }
      },
      prefer: (value) =>
        send('Emulation.setEmulatedMedia', { features: [{ name: 'prefers-color-scheme', value }] }),
      screenshot: async () =>
        Buffer.from((await send<{ data: string }>('Page.captureScreenshot')).data, 'base64'),
    });
  } finally {
    session = {};
    await send('Browser.close').catch(() => child.kill());
    await closed;
  }
}
