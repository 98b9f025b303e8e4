/** The lint rule that keeps the proxy and bind on the public API. */
import { ESLint } from 'eslint';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/index.ts';

const eslint = new ESLint({ cwd: root, overrideConfigFile: join(root, 'eslint.config.js') });

async function refusals(file: string, lines: string[]): Promise<string[]> {
  const [{ messages }] = await eslint.lintText(lines.join('\n'), { filePath: join(root, file) });
  return messages
    .filter(({ ruleId }) => ruleId === 'architecture/public-only')
    .map(({ line }) => lines[line - 1]);
}

test.for(['proxy', 'bind'])('src/%s may import only the entry points', async (bridge) => {
  const allowed = [
    "import { Simple } from '../entries/index.ts';",
    "import { own } from './own.ts';",
    "import type { Stats } from 'node:fs';",
  ];
  const refused = [
    "import { scope } from '../types/ownership/scope.ts';",
    "import type { Reader } from '../convert/from-python.ts';",
    "export * from '../simple/calls.ts';",
    "export type Reader2 = import('../convert/from-python.ts').Reader;",
    "await import('../entries/../loader/host.ts');",
    "import koffi from 'koffi';",
    `import { other } from '../${bridge === 'bind' ? 'proxy' : 'bind'}/other.ts';`,
  ];
  expect(await refusals(`src/${bridge}/new.ts`, [...allowed, ...refused])).toEqual(refused);
  expect(await refusals(`src/entries/${bridge}.ts`, [refused[0]])).toEqual([refused[0]]);
});
