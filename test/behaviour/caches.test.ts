import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNodeJson, temporaryFolder } from '../support/index.ts';

test('process.cwd() follows os.chdir from any thread, in a Worker too', () => {
  const cwd = realpathSync.native(temporaryFolder({ 'a/b/c/file': '' }));
  const source = `
    import { Simple } from 'cpython-ffi';
    import { once } from 'node:events';
    import { resolve } from 'node:path';
    import { cwd } from 'node:process';
    import { isMainThread, parentPort, Worker } from 'node:worker_threads';
    const seen = [process.cwd()];
    Simple.call('os', 'chdir', [isMainThread ? 'a' : 'c']);
    seen.push(resolve('.'));
    if (isMainThread) {
      await Simple.callAsync('os', 'chdir', ['b']);
      seen.push(cwd());
      seen.push((await once(new Worker(new URL(import.meta.url)), 'message'))[0], process.cwd());
      process.chdir('..');
      console.log(JSON.stringify([...seen, process.cwd()]));
    } else parentPort.postMessage(seen[1]);`;
  expect(runNodeJson(source, { cwd })).toEqual(
    ['', 'a', 'a/b', 'a/b/c', 'a/b/c', 'a/b'].map((folder) => join(cwd, folder)),
  );
});

test('a lazy import is resolved, and an audit hook hears nothing of arguments', () => {
  const source = `
    import { Simple } from 'cpython-ffi';
    Simple.getAttribute('concurrent.futures', 'FIRST_COMPLETED');
    const executor = Simple.call('concurrent.futures', 'ThreadPoolExecutor', [1]);
    const echo = Simple.def('export = lambda value: value');
    const watch = Simple.def(\`
      import sys
      events = []
      def export():
          if not events: sys.addaudithook(lambda event, args: events.append(event))
          events.append('asked')
          return events\`);
    const data = [{ a: [1, 'b'] }];
    echo(data);
    Simple.importModule('copy');
    watch();
    const results = [Simple.call('copy', 'copy', [data]), echo(data)];
    console.log(JSON.stringify([executor.typeName, results, watch()]));`;
  const data = [{ a: [1, 'b'] }];
  expect(runNodeJson(source)).toEqual(['ThreadPoolExecutor', [data, data], ['asked', 'asked']]);
});
