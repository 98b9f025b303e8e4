/** Reads from the stack who made a call: the user, or the library on the user's behalf. */
import type { Slot } from '../capi/dispatch.ts';
import { slotOf } from '../capi/table.ts';
import { builtin, captureFrames } from '../loader/host.ts';
import type { SourceSite } from './events.ts';

export interface Caller {
  /** The user's own code called the raw function. */
  readonly direct: boolean;
  /** The library function that the user called, unless `direct`. */
  readonly via: string | null;
  /** One object per place, so sites compare with `===`. */
  readonly site: SourceSite | null;
}

type Frame = NodeJS.CallSite;

/** Each frame captured has its cost, so the first try goes only as deep as recent calls needed. */
let usualDepth = 4;

/** What compilers put between a block that has `using` and the `dispose` that ends it. */
const DISPOSAL_HELPER = /^_*(callDispose|disposeResources)\d*$/;

/** The built package's files share the start of their names, and its sources share a folder. */
let ownPrefix: string | undefined;

function isOwn(file: string): boolean {
  ownPrefix ??= (captureFrames(1)[0].getFileName() ?? '')
    .replace(/debug[\\/]sites\.ts$/, '')
    .replace(/(?<=[\\/]core)[\w-]*\.cjs$/, '');
  return file.startsWith(ownPrefix);
}

/** Whether a bundler has merged the library with other code, so that frames cannot be told apart. */
export function isBundled(): boolean {
  isOwn('');
  return !/[\\/](core)?$/.test(ownPrefix!);
}

function nameOf(frame: Frame): string | null {
  const name = frame.getFunctionName()?.replace(/^get /, '');
  if (!name) return null;
  if (name === '[Symbol.dispose]' || name.includes('nodejs.dispose')) return 'using';
  // The bundler numbers a checked function, which has the name of a raw one.
  if (/^Py\w*_/.test(name)) return slotOf(name) === undefined ? name.replace(/\d$/, '') : name;
  const owner = frame.getTypeName();
  return owner?.startsWith('Py') && !name.includes('.') ? `${owner}.${name}` : name;
}

/** `name` is the raw function being called, if there is one, and `beneath` the tracer's way in. */
export function findCaller(name?: string, beneath?: Slot): Caller {
  for (const limit of [usualDepth, 48, 8192]) {
    const frames = captureFrames(limit, beneath);
    let outermost: Frame | undefined;
    let rawFunction: Frame | undefined;
    for (const [index, frame] of frames.entries()) {
      const file = frame.getFileName() ?? (frame.isEval() ? '<eval>' : '');
      if (file === '' || file.startsWith('node:') || file.includes('usingCtx')) continue;
      if (isOwn(file)) {
        outermost = frame;
        if (name && !rawFunction && frame.getFunctionName()?.startsWith(name)) rawFunction = frame;
        continue;
      }
      const direct = rawFunction !== undefined && rawFunction === outermost;
      // An engine with tail calls may have no frame of the library left to show.
      const via = direct || outermost === undefined ? null : nameOf(outermost);
      if (via === 'using' && index + 4 > limit) break;
      usualDepth = Math.min(Math.max(index + 1, usualDepth - 1), 16);
      const site = siteOf(via === 'using' ? pastDisposalHelper(frames.slice(index)) : frame);
      return { direct, via: via && qualified(via, site), site };
    }
    if (frames.length < limit) break;
  }
  return { direct: false, via: null, site: null };
}

function pastDisposalHelper(frames: Frame[]): Frame {
  const helper = frames.findIndex((frame) => DISPOSAL_HELPER.test(frame.getFunctionName() ?? ''));
  return (helper >= 0 && helper < 3 && frames[helper + 1]) || frames[0];
}

const sites = new Map<string, SourceSite>();
const qualifiedNames = new Map<SourceSite, { name: string; full: string }>();
let read = sourceReader();

export function forgetSites(): void {
  sites.clear();
  qualifiedNames.clear();
  read = sourceReader();
}

/** A frame does not say whose static method it is, but the line that called it does. */
function qualified(name: string, site: SourceSite): string {
  if (!/^\w+$/.test(name)) return name;
  if (qualifiedNames.get(site)?.name !== name) {
    const line = read(site.file)[site.line - 1] ?? '';
    const uses = [...line.matchAll(new RegExp(`\\b(Py[A-Za-z]+|Simple)\\.${name}\\b`, 'g'))];
    const use = uses.findLast(({ index }) => index < site.column) ?? uses.at(0);
    qualifiedNames.set(site, { name, full: use?.[0] ?? name });
  }
  return qualifiedNames.get(site)!.full;
}

export function siteOf(frame: Frame): SourceSite {
  const file = frame.getFileName() ?? '<eval>';
  const line = frame.getLineNumber() ?? 1;
  const column = frame.getColumnNumber() ?? 1;
  const key = `${line}:${column}:${file}`;
  let site = sites.get(key);
  if (site === undefined) {
    const found = originalSite(frame, { file, line, column });
    sites.set(key, (site = { ...found, file: toPath(found.file) }));
  }
  return site;
}

function originalSite(frame: Frame, site: SourceSite): SourceSite {
  const entry = builtin('node:module')
    .findSourceMap(site.file)
    ?.findEntry(site.line - 1, site.column - 1);
  if (entry !== undefined && 'originalSource' in entry) {
    const { originalSource, originalLine, originalColumn } = entry;
    return { file: originalSource, line: originalLine + 1, column: originalColumn + 1 };
  }
  try {
    // Test runners keep their source maps to themselves, and apply them here.
    const text = String(Error.prepareStackTrace?.(new Error(), [frame]));
    const [, file, line, column] = /\bat (?:.*? \()?(.+):(\d+):(\d+)\)?$/.exec(text)!;
    return frame.isEval() ? site : { file, line: Number(line), column: Number(column) };
  } catch {
    return site;
  }
}

export function toPath(file: string): string {
  if (file.startsWith('file:')) return builtin('node:url').fileURLToPath(file);
  // Vitest writes the paths of Windows with forward slashes.
  return /^[a-z]:\//i.test(file) ? builtin('node:path').normalize(file) : file;
}

/** A path from the working folder, for files beneath it. */
export function shortPath(file: string): string {
  const path = builtin('node:path');
  if (!path.isAbsolute(file)) return file;
  const relative = path.relative(process.cwd(), file);
  return relative.startsWith('..') ? file : relative;
}

export function siteText(site: SourceSite | null): string {
  return site === null ? 'no line of yours' : `${shortPath(site.file)}:${site.line}`;
}

/** Gives a function that reads each file once. What cannot be read has no lines. */
export function sourceReader(): (file: string) => readonly string[] {
  const files = new Map<string, string[]>();
  return (file) => {
    if (!files.has(file)) files.set(file, readLines(file));
    return files.get(file)!;
  };
}

function readLines(file: string): string[] {
  const fs = builtin('node:fs');
  try {
    // A script may have come from a pipe, which a second read would wait on.
    return fs.statSync(file).isFile() ? fs.readFileSync(file, 'utf8').split(/\r\n|\r|\n/) : [];
  } catch {
    return [];
  }
}
