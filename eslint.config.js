import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';
import { architecture } from './scripts/lint/architecture.js';

export default defineConfig(
  globalIgnores(['dist', '.cache', '.venv']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      'max-lines': ['error', 400],
      '@typescript-eslint/no-explicit-any': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        // A `using` declaration is used by being disposed.
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreUsingDeclarations: true },
      ],
    },
  },
  {
    files: ['**/*.{js,mjs,cjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly' } },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { sourceType: 'commonjs', globals: { __filename: 'readonly' } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['src/**/*.ts'],
    plugins: { architecture },
    rules: {
      'architecture/layers': 'error',
      'architecture/public-only': 'error',
      'architecture/no-cycle': 'error',
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(koffi|node:(child_process|worker_threads|vm|v8|net|tty|crypto))$',
              allowTypeImports: true,
              message: 'Importing the package must stay cheap: load this through src/loader.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/wiring.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'ImportDeclaration[specifiers.length=0]:not([source.value=/wiring\\.ts$/])',
          message: 'Import nothing for its effect: list the hook in src/wiring.ts.',
        },
        {
          selector: 'Program > ExpressionStatement > CallExpression[callee.type="Identifier"]',
          message: 'Register nothing at import: list the hook in src/wiring.ts.',
        },
      ],
    },
  },
  { files: ['**/generated/**'], rules: { 'max-lines': 'off' } },
);
