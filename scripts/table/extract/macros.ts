/** Lists the headers' macros, and has the compiler evaluate those that are constants. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { Constant } from '../../../api/snapshot-types.ts';
import type { Clang } from './clang.ts';

/** The headers also define names without a prefix, for their own use. */
const API_NAME =
  /^(_?P[yY]|METH_|CO_|T_|FV[CS]_|FUTURE_|SSTATE_|(READ_|WRITE_)?RESTRICTED$|READONLY$|(NO)?WAIT_LOCK$|MAX_CO_EXTRA_USERS$)/;

const SCALARS = ['int', 'long', 'long long']
  .flatMap((type) => [type, `unsigned ${type}`])
  .concat('unsigned short', 'unsigned char');

/** A program that prints `name`, type and value. It reads only addresses, so nothing is linked. */
const PRINTER = [
  ...SCALARS.map((type, index) => {
    const format = type.startsWith('unsigned') ? '%llu' : '%lld';
    return `static void show${index}(const char *n, ${type} v) { printf("%s\\t${type}\\t${format}\\n", n, (long long)v); }`;
  }),
  'static void real(const char *n, double v) { printf("%s\\tdouble\\t%.17g\\n", n, v); }',
  'static void text(const char *n, const char *v) { printf("%s\\tconst char *\\t%s\\n", n, v); }',
  'static void address(const char *n, void *v) { printf("%s\\tvoid *\\t%zu\\n", n, (size_t)v); }',
  `#define SHOW(n, v) _Generic((v), ${SCALARS.map((type, index) => `${type}: show${index}`).join(', ')}, ` +
    'float: real, double: real, long double: real, char *: text, void *: address)(n, v)',
].join('\n');

function listMacros(clang: Clang): Record<string, string[] | null> {
  const macros: Record<string, string[] | null> = {};
  let ours = false;
  for (const line of clang.run(['-E', '-dD']).stdout.split('\n')) {
    const file = /^# \d+ "(.*)"/.exec(line)?.[1];
    if (file) ours = file.startsWith(clang.include) && !file.endsWith('pyconfig.h');
    const [, directive, name, parameters] = /^#(define|undef) (\w+)(?:\((.*?)\))?/.exec(line) ?? [];
    if (directive === 'undef') delete macros[name];
    else if (directive && ours && API_NAME.test(name) && !/_H_*$/.test(name)) {
      macros[name] = parameters === undefined ? null : parameters.split(/, ?/).filter(Boolean);
    }
  }
  return macros;
}

/** Drops the names whose expansion could derail the parser: empty ones, statements, declarations. */
function expressionsAmong(clang: Clang, names: readonly string[]): string[] {
  const { stdout } = clang.run(['-E', '-P'], names.map((name) => `@@ ${name}`).join('\n'));
  const expansions = stdout.split('@@').slice(1);
  return names.filter((_, index) => /^[^;{}#]+$/.test(expansions[index].trim()));
}

function evaluate(clang: Clang, candidates: readonly string[]): Record<string, Constant> {
  const program = join(clang.scratch, 'constants');
  for (let names = candidates; ;) {
    // A static initializer must be constant, so each line that compiles holds a constant.
    const lines = names.map(
      (name, index) =>
        `static void probe${index}(void) { static const __typeof__(${name}) v = ${name}; SHOW("${name}", (${name})); }`,
    );
    const calls = names.map((_, index) => `probe${index}();`).join('');
    const source = `${PRINTER}\n#line 1\n${lines.join('\n')}\nint main(void) { ${calls} }`;
    const { ok, stderr } = clang.run(['-ferror-limit=0', '-o', program], source);
    if (ok) break;
    const failed = new Set([...stderr.matchAll(/^probe\.c:(\d+):\d+: error/gm)].map((m) => +m[1]));
    const rest = names.filter((_, index) => !failed.has(index + 1));
    if (rest.length === names.length) throw new Error(stderr);
    names = rest;
  }
  const rows = execFileSync(program, { encoding: 'utf8' }).trimEnd().split('\n');
  return Object.fromEntries(
    rows.map((row) => row.split('\t')).map(([name, type, value = '']) => [name, [type, value]]),
  );
}

export function readMacros(
  clang: Clang,
  enumerators: readonly string[],
): { macros: Record<string, string[] | null>; constants: Record<string, Constant> } {
  const macros = listMacros(clang);
  const objectLike = Object.keys(macros).filter((name) => macros[name] === null);
  const constants = evaluate(clang, [
    ...expressionsAmong(clang, objectLike),
    ...enumerators.filter((name) => API_NAME.test(name)),
  ]);
  for (const name in constants) delete macros[name];
  return { macros, constants };
}
