/** `cpython-ffi explain`: a row of the table, in words. It loads no Python. */
import { describeVersions } from '../capi/row-text.ts';
import { functionInfo, functionNames, manualUrl, slotOf, variantsAt } from '../capi/table.ts';
import type { FunctionInfo } from '../capi/table-types.ts';
import { cSignature, errorSentence, needsSentence, ownershipSentences } from '../capi/wording.ts';
import { printable } from '../debug/objects.ts';
import { suggest } from './suggestions.ts';
import { FAILURE, isHelp, SUCCESS, UsageError } from './usage.ts';

const EXPLAIN_HELP = `Usage: cpython-ffi explain <name>... [--json]

Shows a C API function's or macro's signature, who owns its references, how it signals an error,
the Python versions that have it, and its page in the manual.

  --json  Print one line of JSON per name`;

function nullSentence({ parameters }: FunctionInfo): string[] {
  const names = parameters.filter((each) => each.nullable).map((each) => `\`${each.name}\``);
  if (names.length > 0) return [`Allowed for ${names.join(', ')}.`];
  return parameters.some((each) => each.object && !each.output) ? ['Not allowed.'] : [];
}

function explanation(info: FunctionInfo): string {
  const signature = cSignature(info);
  const earlier = variantsAt(slotOf(info.name)!).filter((each) => cSignature(each) !== signature);
  const rows: [string, string[]][] = [
    ['Ownership', ownershipSentences(info)],
    ['Errors', [errorSentence(info)]],
    ['NULL', nullSentence(info)],
    ['Needs', [needsSentence(info)]],
    [
      'Versions',
      [
        `${describeVersions(info.versions)}${info.windowsOnly ? ', on Windows only' : ''}`,
        ...earlier.map((each) => `In ${describeVersions(each.versions)}: ${cSignature(each)}`),
      ],
    ],
    ['Manual', [manualUrl(info) ?? 'It has no entry.']],
  ];
  const lines = rows.flatMap(([label, sentences]) =>
    sentences.map((sentence, index) => `  ${(index === 0 ? label : '').padEnd(11)}${sentence}`),
  );
  return [`${signature}${info.kind === 'macro' ? '  (macro)' : ''}`, '', ...lines].join('\n');
}

function refusal(name: string): string {
  const near = suggest(name, functionNames());
  const advice = near.length === 0 ? '' : `\nDid you mean:\n  ${near.join('\n  ')}`;
  const scope = 'Constants, types and data such as Py_None have no entry here.';
  return `No C API function is named "${printable(name.slice(0, 100))}". ${scope}${advice}`;
}

export function explain(args: string[]): number {
  if (args.some(isHelp)) {
    console.log(EXPLAIN_HELP);
    return SUCCESS;
  }
  const names = args.filter((arg) => arg !== '--json');
  const unknown = names.find((name) => name.startsWith('-'));
  if (unknown !== undefined) throw new UsageError(`explain has no option ${unknown}.`);
  if (names.length === 0) throw new UsageError('explain needs a name, such as PyList_SetItem.');
  let status = SUCCESS;
  for (const [index, name] of names.entries()) {
    const info = functionInfo(name);
    if (info === undefined) {
      console.error(refusal(name));
      status = FAILURE;
    } else if (names.length < args.length) {
      console.log(JSON.stringify({ ...info, signature: cSignature(info), url: manualUrl(info) }));
    } else console.log(`${index > 0 ? '\n' : ''}${explanation(info)}`);
  }
  return status;
}
