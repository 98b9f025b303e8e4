import { readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [
    {
      name: 'python-as-text',
      load: (id) =>
        id.endsWith('.py') ? `export default ${JSON.stringify(readFileSync(id, 'utf8'))}` : null,
    },
  ],
  test: {
    include: ['test/**/*.test.ts'],
    pool: 'forks',
    isolate: false,
    execArgv: ['--expose-gc'],
  },
});
