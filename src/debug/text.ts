/** A ledger as a table for a terminal. */
import type { ErrorPath, Leak, LedgerData, LedgerEvent } from './events.ts';
import { printable } from './objects.ts';
import { siteText, sourceReader } from './sites.ts';
import { actText, counted, countText, objectText, ownersText } from './wording.ts';

const MOST_LISTED = 20;
const LONGEST_SOURCE = 120;

function objectLabel({ object }: LedgerEvent): string {
  return object === null ? '' : `#${object.id} ${objectText(object)}`;
}

function table(events: readonly LedgerEvent[]): string[] {
  const files = new Set(events.flatMap(({ site }) => (site === null ? [] : [site.file])));
  const where = ({ site }: LedgerEvent): string =>
    site === null ? '' : files.size === 1 ? String(site.line) : printable(siteText(site));
  const rows = [
    ['step', 'line', 'event', 'call', 'object', 'count', 'owners', ''],
    ...events.map((event) => [
      String(event.step),
      where(event),
      event.kind === 'fault' ? 'FAULT' : event.kind,
      actText(event),
      objectLabel(event),
      countText(event),
      ownersText(event),
      event.kind === 'fault' || event.note === null ? '' : `(${event.note})`,
    ]),
  ];
  const widths = rows[0].map((_, at) =>
    rows.reduce((most, row) => Math.max(most, row[at].length), 0),
  );
  const isNumber = [true, files.size <= 1, false, false, false, true];
  const lines = rows.map((row) =>
    row
      .map((cell, at) => (isNumber[at] ? cell.padStart(widths[at]) : cell.padEnd(widths[at])))
      .join('  ')
      .trimEnd(),
  );
  if (files.size !== 1) return lines;
  const site = events.find((event) => event.site !== null)!.site;
  return [printable(siteText(site).replace(/:\d+$/, '')), ...lines];
}

/** The leaks, those of one line and one call together. */
function leaksText(leaks: readonly Leak[]): string[] {
  const groups = new Map<string, Leak[]>();
  for (const leak of leaks) {
    const key = `${actText(leak)} ${siteText(leak.site)}:${leak.site?.column}`;
    if (groups.get(key)?.push(leak) === undefined) groups.set(key, [leak]);
  }
  const read = sourceReader();
  const lines = [...groups.values()].slice(0, MOST_LISTED).flatMap(([leak, ...alike]) => {
    const { site, note } = leak;
    const source = site === null ? '' : (read(site.file)[site.line - 1] ?? '').trim();
    const more = alike.length === 0 ? '' : ` and ${alike.length} more`;
    return [
      `Leaked: ${objectLabel(leak)}${more}, from ${actText(leak)} at ${printable(siteText(site))}`,
      ...(source === '' ? [] : [`  ${printable(source.slice(0, LONGEST_SOURCE))}`]),
      ...(note === null ? [] : [`  (${note})`]),
    ];
  });
  const unlisted = groups.size - MOST_LISTED;
  return unlisted > 0
    ? [...lines, `Leaks from ${counted(unlisted, 'more place')} are not listed.`]
    : lines;
}

export function leakedText(leaks: readonly Leak[]): string {
  return [`${counted(leaks.length, 'reference')} leaked.`, ...leaksText(leaks)].join('\n');
}

/** What is wrong with a run, if anything. A fault is thrown, so leaks after it say nothing more. */
export function problemText({ faults, leaks }: LedgerData): string | null {
  return faults.at(0)?.note ?? (leaks.length > 0 ? leakedText(leaks) : null);
}

export function pathText(path: ErrorPath): string {
  return `When ${actText(path)} at ${printable(siteText(path.site))} fails`;
}

export function errorPathsSummary(paths: readonly ErrorPath[]): string {
  const wrong = paths.filter(({ problem }) => problem !== null).length;
  return `${counted(paths.length, 'error path')} tried, ${wrong || 'none'} wrong.`;
}

/** The totals, and then what went wrong. A loop takes the same wrong path many times. */
export function errorPathsText(paths: readonly ErrorPath[]): string {
  const wrong = new Map<string, string>();
  for (const path of paths) {
    if (path.problem !== null && !wrong.has(pathText(path)))
      wrong.set(pathText(path), path.problem);
  }
  const listed = [...wrong].slice(0, MOST_LISTED).map(([when, problem]) => `${when}: ${problem}`);
  return [errorPathsSummary(paths), ...listed].join('\n');
}

export function summaryText({ events, dropped, leaks, faults }: LedgerData): string {
  const found = (count: number, noun: string): string =>
    count ? counted(count, noun) : `no ${noun}s`;
  const all = counted(events.length + dropped, 'event');
  return `${all}, ${found(leaks.length, 'leak')}, ${found(faults.length, 'fault')}.`;
}

/** What went wrong, what needs explaining, and the totals. */
export function findingsText(ledger: LedgerData): string {
  return [
    ...ledger.faults.slice(0, MOST_LISTED).map(({ note }) => `Fault: ${note}`),
    ...leaksText(ledger.leaks),
    ...ledger.notes.map((note) => `Note: ${note}`),
    summaryText(ledger),
    ...(ledger.errorPaths.length > 0 ? [errorPathsText(ledger.errorPaths)] : []),
  ].join('\n');
}

export function ledgerText(ledger: LedgerData): string {
  const rows = ledger.events.length === 0 ? [] : [...table(ledger.events), ''];
  return [...rows, findingsText(ledger)].join('\n');
}
