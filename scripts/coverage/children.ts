/** Works out which source lines child processes ran, from what V8 recorded of the built package. */
import { readFileSync, writeFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { SourceMap } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { dist, filesUnder } from '../build/layout.ts';

const mapFiles = (): string[] => filesUnder(dist).filter((path) => path.endsWith('.cjs.map'));

/** Each child copies the source maps into its record, so they go without their sources meanwhile. */
export function withSmallMaps<Result>(work: () => Result): Result {
  const maps = mapFiles().map((path) => [path, readFileSync(path, 'utf8')]);
  for (const [path, text] of maps) {
    writeFileSync(path, JSON.stringify({ ...JSON.parse(text), sourcesContent: undefined }));
  }
  try {
    return work();
  } finally {
    for (const [path, text] of maps) writeFileSync(path, text);
  }
}

/** One file of `dist`. It has a statement to a line, so a line has run if its first token has. */
class Bundle {
  readonly #map: SourceMap;
  readonly #indents: number[] = [];
  /** For each line, the place of its first token in the file. */
  readonly #starts: number[] = [];
  readonly #ran: Uint8Array;

  constructor(path: string) {
    this.#map = new SourceMap(JSON.parse(readFileSync(`${path}.map`, 'utf8')));
    let offset = 0;
    for (const line of readFileSync(path, 'utf8').split('\n')) {
      const indent = line.length - line.trimStart().length;
      this.#indents.push(indent);
      this.#starts.push(offset + indent);
      offset += line.length + 1;
    }
    this.#ran = new Uint8Array(this.#starts.length);
  }

  #firstLineFrom(offset: number): number {
    let [low, high] = [0, this.#starts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#starts[middle] < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** V8 lists a range before those inside it, whose counts take its place. */
  add({ functions }: Profiler.ScriptCoverage): void {
    const ran = new Uint8Array(this.#ran.length);
    for (const { startOffset, endOffset, count } of functions.flatMap(({ ranges }) => ranges)) {
      ran.fill(Math.sign(count), this.#firstLineFrom(startOffset), this.#firstLineFrom(endOffset));
    }
    ran.forEach((value, line) => (this.#ran[line] |= value));
  }

  /** The source lines that ran, as `path:line`. */
  *sourceLines(): Generator<string> {
    for (const [line, ran] of this.#ran.entries()) {
      if (!ran) continue;
      const entry = this.#map.findEntry(line, this.#indents[line]);
      if (!('originalSource' in entry) || entry.generatedLine !== line) continue;
      yield `${resolve(dist, entry.originalSource)}:${entry.originalLine + 1}`;
    }
  }
}

function scriptsIn(record: string): Profiler.ScriptCoverage[] {
  try {
    return JSON.parse(readFileSync(record, 'utf8')).result;
  } catch {
    // The child was killed while it wrote.
    return [];
  }
}

/** The source lines, as `path:line`, that ran in any process that left its record in `folder`. */
export function linesRunByChildren(folder: string): Set<string> {
  const paths = mapFiles().map((path) => path.slice(0, -'.map'.length));
  const bundles = new Map(paths.map((path) => [pathToFileURL(path).href, new Bundle(path)]));
  for (const record of filesUnder(folder)) {
    for (const script of scriptsIn(record)) bundles.get(script.url)?.add(script);
  }
  return new Set([...bundles.values()].flatMap((bundle) => [...bundle.sourceLines()]));
}
