/**
 * Keeps Python 3.12.0 to 3.12.3 from aborting as it ends. A C function that takes keywords makes a
 * tuple of their names when it is first called, in whichever interpreter that is. Finalizing frees
 * them all with the main interpreter's allocator, though one with its own GIL has another.
 * See https://github.com/python/cpython/issues/119213.
 */
import { native } from '../capi/binder.ts';
import { library } from '../loader/library.ts';
import { POINTER_SIZE, readPointer, writePointer } from '../loader/memory.ts';
import { system } from '../loader/system.ts';

/** Offsets in 3.12's `_PyArg_Parser`, the struct that holds such a tuple. */
const PARSER = { keywords: 16, fname: 24, kwtuple: 56, next: 64, size: 72 };

/** The head of Python's list of parsers. It is private, but a parser's first use puts it there. */
function newestParser(): bigint {
  // Python goes on pointing at this, so it is never freed.
  const parser = system('calloc')(1, PARSER.size + POINTER_SIZE)!;
  // These zeros are both an empty list of keywords and an empty name.
  const empty = parser + BigInt(PARSER.size);
  writePointer(parser, PARSER.keywords, empty);
  writePointer(parser, PARSER.fname, empty);
  native('_PyArg_UnpackKeywords')(null, 0, null, null, parser, 0, 0, 0, empty);
  return parser;
}

/** Gives each tuple a reference more, so that finalizing frees none. The caller holds the GIL. */
export function keepKeywordNames(): void {
  if (!/^3\.12\.[0-3](?!\d)/.test(library().version)) return;
  let parser: bigint | null = newestParser();
  for (; parser !== null; parser = readPointer(parser, PARSER.next)) {
    native('Py_IncRef')(readPointer(parser, PARSER.kwtuple));
  }
}
