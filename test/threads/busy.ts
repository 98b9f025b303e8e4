/** Pieces of scripts that leave something running. */

export const DAEMONS = `
  let calls = 0;
  Simple.def(\`
    import atexit, threading
    def forever(f):
        while True: f()
    def export(f, last):
        atexit.register(last)
        for _ in range(3): threading.Thread(target=forever, args=[f], daemon=True).start()
  \`)(() => calls++, () => console.log('atexit'));
  while (calls < 20) await sleep(1);
`;

export const PENDING = `
  void Simple.callAsync('time', 'sleep', [1000]);
  void Simple.callAsync('asyncio', 'sleep', [1000]);
  void Simple.defAsync('def export():\\n  while True: pass')();
  await Simple.callAsync('asyncio', 'sleep', [0.01]);
`;

export const WORKER = `
  const worker = inWorker(async () => {
    void Simple.defAsync('def export(f):\\n  while True: f()')(() => {});
  });
  await answerOf(worker);
  worker.unref();
`;
