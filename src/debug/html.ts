/** A ledger as one page. All that comes from the program travels as JSON, and is shown as text. */
import type { LedgerData, LedgerEvent } from './events.ts';
import style from './page/style.css';
import script from './page/script.html';
import markup from './page/markup.html';
import { shortPath, siteText, sourceReader } from './sites.ts';
import { errorPathsSummary, pathText, summaryText } from './text.ts';
import { actText, objectText, ownersText } from './wording.ts';

const CONTEXT_LINES = 8;
const LONGEST_LINE = 240;

/** Numbers each distinct value once, since events repeat themselves. */
function numbering<Value>(): { values: Value[]; of: (value: Value) => number } {
  const values: Value[] = [];
  const numbers = new Map<Value, number>();
  const of = (value: Value): number => {
    if (!numbers.has(value)) numbers.set(value, values.push(value) - 1);
    return numbers.get(value)!;
  };
  return { values, of };
}

function excerpts(events: readonly LedgerEvent[], files: readonly string[]): object[] {
  const read = sourceReader();
  const quoted = new Map(files.map((file) => [file, {} as Record<number, string>]));
  for (const site of new Set(events.map((event) => event.site))) {
    if (site === null) continue;
    const lines = read(site.file);
    const last = Math.min(site.line + CONTEXT_LINES, lines.length);
    for (let line = Math.max(site.line - CONTEXT_LINES, 1); line <= last; line++) {
      quoted.get(site.file)![line] = lines[line - 1].slice(0, LONGEST_LINE);
    }
  }
  return files.map((file) => ({ name: shortPath(file), lines: quoted.get(file) }));
}

function pageData(ledger: LedgerData): object {
  const { errorPaths } = ledger;
  const texts = numbering<string>();
  const files = numbering<string>();
  const leaked = new Set(ledger.leaks.map(({ step }) => step));
  const events = ledger.events.map((event) => [
    texts.of(event.kind),
    texts.of(actText(event)),
    event.object?.id ?? 0,
    texts.of(event.object === null ? '' : objectText(event.object)),
    event.object?.immortal ? -1 : event.refcount,
    event.owners.raw,
    event.owners.wrappers,
    texts.of(ownersText(event)),
    event.site === null ? -1 : files.of(event.site.file),
    event.site?.line ?? 0,
    texts.of(event.note ?? ''),
    Number(leaked.has(event.step)),
  ]);
  const finding = (event: LedgerEvent, text: string): unknown[] => [event.step, event.kind, text];
  return {
    summary:
      `${summaryText(ledger)} ${errorPaths.length > 0 ? errorPathsSummary(errorPaths) : ''}`.trimEnd(),
    paths: errorPaths.map((path) => [pathText(path), path.problem]),
    notes: ledger.notes,
    dropped: ledger.dropped,
    findings: [
      ...ledger.events
        .filter(({ kind }) => kind === 'failed')
        .map((event) => finding(event, `${actText(event)} at ${siteText(event.site)}`)),
      ...ledger.faults.map((fault) => finding(fault, fault.note!.split('\n')[0])),
      ...ledger.leaks.map((leak) =>
        finding(
          leak,
          `${objectText(leak.object)}, from ${actText(leak)} at ${siteText(leak.site)}`,
        ),
      ),
    ],
    texts: texts.values,
    files: excerpts(ledger.events, files.values),
    events,
  };
}

export function ledgerPage(ledger: LedgerData): string {
  // With no `<` in it, the data cannot end its element or open a comment.
  const data = JSON.stringify(pageData(ledger)).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>Reference ledger</title>
<style>
${style}</style>
</head>
<body>
${markup}<script id="ledger" type="application/json">${data}</script>
${script}</body>
</html>
`;
}
