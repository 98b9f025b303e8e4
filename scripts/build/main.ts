/** Builds `dist`. With `--no-types`, only its JavaScript. */
import { parseArgs } from 'node:util';
import { buildJavaScript, buildTypes } from './steps.ts';

const { values } = parseArgs({ options: { 'no-types': { type: 'boolean' } } });
await buildJavaScript();
if (!values['no-types']) await buildTypes();
