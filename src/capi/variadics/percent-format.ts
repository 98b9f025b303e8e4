/** Formats with `%` conversions. CPython has two dialects of its own, and the C library's. */
import { library } from '../../loader/library.ts';
import { checkMacros } from '../macros/checks.ts';
import { mismatch } from '../structs/scalars.ts';
import { formatError, integerType, type Role, type Unit, type VariadicCall } from './call.ts';

export type Dialect = 'unicode' | 'bytes' | 'printf';

const CONVERSION = /%[-+ #0]*(\*|\d*)(?:\.(\*|\d*))?(hh|ll|[hljzt])?([^]?)/g;

/** `%n` is left out of the C library's, since it writes to memory. */
function grammar(dialect: Dialect): RegExp {
  const { minor } = library();
  if (dialect === 'printf') {
    return /^%[-+ #0]*(\*|\d*)(\.(\*|\d*))?((hh|ll|[hljzt])?[diouxX]|l?[aAeEfFgG]|[csp])$/;
  }
  if (dialect === 'bytes') return /^%\d*(\.\d*)?([lz][du]|[cdiuxsp])$/;
  if (minor < 12) return /^%\d*(\.\d+)?((ll|l|z)[diu]|[cdiuxspAUVSR])$/;
  return minor === 12
    ? /^%([cp]|[-0]*(\*|\d*)(\.(\*|\d+))?((ll|[ljzt])?[diouxX]|l?[sV]|[AUSR]))$/
    : /^%([cp]|[-0#]*(\*|\d*)(\.(\*|\d+))?((ll|[ljzt])?[diouxX]|l?[sV]|[AUSRTN]))$/;
}

/** The signed and the unsigned type for each length modifier. */
const INTEGERS: Readonly<Record<string, readonly [string, string]>> = {
  '': ['int', 'unsigned int'],
  hh: ['signed char', 'unsigned char'],
  h: ['short', 'unsigned short'],
  l: ['long', 'unsigned long'],
  ll: ['long long', 'unsigned long long'],
  j: ['int64_t', 'uint64_t'],
  z: ['Py_ssize_t', 'size_t'],
  t: ['Py_ssize_t', 'size_t'],
};

/** C would read any object here as if it were a string. */
function requireString(call: VariadicCall, object: bigint | null): void {
  if (object !== null && !checkMacros.PyUnicode_Check(object)) {
    throw mismatch(call.place, 'a str object', object);
  }
}

function conversion(
  dialect: Dialect,
  modifier: string,
  letter: string,
): [Unit['pass'], ...(Role | null)[]] {
  const wide = modifier === 'l';
  if ('diouxX'.includes(letter)) {
    const [signed, unsigned] = INTEGERS[modifier].map(integerType);
    // The manual has given %x a signed argument and an unsigned one.
    const type = 'di'.includes(letter)
      ? signed
      : letter === 'u'
        ? unsigned
        : { ...unsigned, min: signed.min };
    return [(call) => call.integer(type), null];
  }
  if (letter === 'c') {
    const int = integerType('int');
    return [
      (call) => call.character(dialect === 'unicode' ? int : { ...int, min: -128, limit: 256 }),
      null,
    ];
  }
  if (letter === 's') return [(call) => call.text({ wide, nullable: false }), null];
  if (letter === 'p') return [(call) => call.nullablePointer(), null];
  if (dialect === 'printf') return [(call) => call.double(), null];
  if (letter === 'U') return [(call) => requireString(call, call.address()), 'object'];
  if (letter !== 'V') return [(call) => call.address(), 'object'];
  const passEither = (call: VariadicCall): void => {
    const object = call.nullablePointer();
    requireString(call, object);
    call.text({ wide, nullable: object !== null });
  };
  return [passEither, 'object', null];
}

/** Throws `SyntaxError` for a conversion that the loaded version lacks. Before 3.12, C ignores it. */
export function percentUnits(dialect: Dialect, format: string): Unit[] {
  const units: Unit[] = [];
  const allowed = grammar(dialect);
  for (const match of format.matchAll(CONVERSION)) {
    const [text, width, precision, modifier = '', letter] = match;
    if (text === '%%') continue;
    if (!allowed.test(text)) {
      throw formatError(
        format,
        match.index,
        `"${text}", which is no conversion here in Python ${library().version},`,
      );
    }
    for (const size of [width, precision]) {
      if (size === '*')
        units.push({ text, roles: [null], pass: (call) => call.integer(integerType('int')) });
    }
    const [pass, ...roles] = conversion(dialect, modifier, letter);
    units.push({ text, roles, pass });
  }
  return units;
}
