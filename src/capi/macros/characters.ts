/** Macros on characters and plain C values. They need the library, but no interpreter. */
import { readInt32 } from '../../loader/memory.ts';
import type { Slot } from '../dispatch.ts';
import { family, lazySymbol, lazyNative } from './symbols.ts';

/** A lookup in Python's own Unicode database, whose version differs from JavaScript's. */
function database(name: string): Slot {
  return lazyNative(`_PyUnicode_${name}`);
}

const isAlpha = database('IsAlpha');
const isDecimal = database('IsDecimalDigit');
const isDigit = database('IsDigit');
const isNumeric = database('IsNumeric');
const within = (low: number, high: number) => (ch: number) => +(ch >= low && ch <= high);

const characterTable = lazySymbol('_Py_ctype_table');
/** The `PY_CTF_` flags. The macros give the masked bits, as in C, and not just 1. */
const characterFlags = { LOWER: 1, UPPER: 2, ALPHA: 3, DIGIT: 4, ALNUM: 7, SPACE: 8, XDIGIT: 16 };
const flagsOf = (c: number): number => readInt32(characterTable(), (c & 0xff) * 4);

export const characterMacros = {
  Py_UNICODE_ISALPHA: isAlpha,
  Py_UNICODE_ISDECIMAL: isDecimal,
  Py_UNICODE_ISDIGIT: isDigit,
  Py_UNICODE_ISNUMERIC: isNumeric,
  Py_UNICODE_ISALNUM: (ch: number): unknown =>
    isAlpha(ch) || isDecimal(ch) || isDigit(ch) || isNumeric(ch),
  Py_UNICODE_ISLINEBREAK: database('IsLinebreak'),
  Py_UNICODE_ISLOWER: database('IsLowercase'),
  Py_UNICODE_ISPRINTABLE: database('IsPrintable'),
  Py_UNICODE_ISSPACE: database('IsWhitespace'),
  Py_UNICODE_ISTITLE: database('IsTitlecase'),
  Py_UNICODE_ISUPPER: database('IsUppercase'),
  Py_UNICODE_TOLOWER: database('ToLowercase'),
  Py_UNICODE_TOTITLE: database('ToTitlecase'),
  Py_UNICODE_TOUPPER: database('ToUppercase'),
  Py_UNICODE_TODECIMAL: database('ToDecimalDigit'),
  Py_UNICODE_TODIGIT: database('ToDigit'),
  Py_UNICODE_TONUMERIC: database('ToNumeric'),
  Py_UNICODE_IS_SURROGATE: within(0xd800, 0xdfff),
  Py_UNICODE_IS_HIGH_SURROGATE: within(0xd800, 0xdbff),
  Py_UNICODE_IS_LOW_SURROGATE: within(0xdc00, 0xdfff),
  Py_UNICODE_HIGH_SURROGATE: (ch: number) => 0xd800 + ((ch - 0x10000) >> 10),
  Py_UNICODE_LOW_SURROGATE: (ch: number) => 0xdc00 + (ch & 0x3ff),
  Py_UNICODE_JOIN_SURROGATES: (high: number, low: number) =>
    0x10000 + (high & 0x3ff) * 0x400 + (low & 0x3ff),

  ...family(characterFlags, (flag, name) => ({
    [`Py_IS${name}`]: (c: number) => flagsOf(c) & flag,
  })),
  Py_TOLOWER: (c: number) => (c & 0xff) + (flagsOf(c) & characterFlags.UPPER ? 32 : 0),
  Py_TOUPPER: (c: number) => (c & 0xff) - (flagsOf(c) & characterFlags.LOWER ? 32 : 0),
  Py_CHARMASK: (c: number) => c & 0xff,
};
