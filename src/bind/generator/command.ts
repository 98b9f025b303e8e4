/** `cpython-ffi bind`: writes the bindings, or checks those that are there. */
import { PythonError, StartError } from '../../entries/index.ts';
import { describeModule } from './model.ts';
import { writeModule } from './output.ts';
import { findSource, importSource, referTo, UsageProblem } from './source.ts';

export { UsageProblem };

const { existsSync, mkdirSync, readFileSync, realpathSync, writeFileSync } =
  process.getBuiltinModule('node:fs');
const { basename, dirname, extname, join, resolve } = process.getBuiltinModule('node:path');
const { parseArgs } = process.getBuiltinModule('node:util');

const HELP = `Usage: cpython-ffi bind <file.py | module> [--out FILE] [options]

Writes typed TypeScript bindings from a Python module's annotations.
Binding imports the module, which runs its code and its "if TYPE_CHECKING:" blocks.
Bind only code that you trust.

  --out FILE    The .ts, .mts or .cts file to write (default: standard output)
  --check       Write nothing, and fail if FILE is missing or out of date
  --bigint      Give every int as a bigint, so that none is too large
  --commonjs    Find the Python file by __dirname. This is the default for a .cts file,
                and for a .ts file in a package whose "type" is "commonjs"

Whatever has no exact TypeScript type is listed on standard error, and at the top of FILE.`;

function readCommandLine(args: string[]) {
  const flag = { type: 'boolean' } as const;
  const options = { check: flag, bigint: flag, commonjs: flag, help: { ...flag, short: 'h' } };
  try {
    return parseArgs({
      args,
      allowPositionals: true,
      options: { ...options, out: { type: 'string' } },
    });
  } catch (error) {
    throw new UsageProblem((error as Error).message.replace(/\. To specify a positional.*/s, '.'));
  }
}

/** A folder with its links followed, as Node follows them for `import.meta.url`. It need not exist. */
function realFolder(folder: string): string {
  if (existsSync(folder) || dirname(folder) === folder) return realpathSync(folder);
  return join(realFolder(dirname(folder)), basename(folder));
}

function isInCommonJsPackage(folder: string): boolean {
  const file = join(folder, 'package.json');
  if (existsSync(file)) return /"type"\s*:\s*"commonjs"/.test(readFileSync(file, 'utf8'));
  return dirname(folder) !== folder && isInCommonJsPackage(dirname(folder));
}

/** Git and editors may have changed the line ends, or added a byte-order mark. */
function isCurrent(file: string, text: string): boolean {
  return existsSync(file) && readFileSync(file, 'utf8').replace(/^\ufeff|\r(?=\n)/g, '') === text;
}

function run(args: string[]): boolean {
  const { values, positionals } = readCommandLine(args);
  const { out, check, bigint = false } = values;
  if (values.help) {
    console.log(HELP);
    return true;
  }
  if (positionals.length !== 1)
    throw new UsageProblem('bind needs one Python file or module name.');
  if (check && out === undefined) throw new UsageProblem('--check needs --out, the file to check.');
  const extension = out === undefined ? '.ts' : extname(out);
  if (!/^\.[mc]?ts$/.test(extension)) {
    throw new UsageProblem(`--out needs a .ts, .mts or .cts file, but got "${out}".`);
  }

  const source = findSource(positionals[0]);
  const folder = realFolder(resolve(dirname(out ?? '.')));
  const isCommonJs =
    values.commonjs ?? (extension === '.ts' ? isInCommonJsPackage(folder) : extension === '.cts');
  const model = describeModule(() => importSource(source));
  const { text, notes } = writeModule(model, { ...referTo(source, folder, isCommonJs), bigint });

  if (check) {
    if (isCurrent(out!, text)) return true;
    const state = existsSync(out!) ? 'stale' : 'missing';
    console.error(`${out} is ${state}. Run the same command without --check to write it.`);
    return false;
  }
  if (out === undefined) process.stdout.write(text);
  else if (!isCurrent(out, text)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(out, text);
  }
  if (model.functions.length + model.classes.length === 0) {
    console.error(
      `${positionals[0]} has no public function or class. In a package, bind each module.`,
    );
  }
  if (notes.length > 0) console.error(['Not mapped exactly:', ...notes].join('\n- '));
  return true;
}

/** Whether all went well. A command line that makes no sense throws a `UsageProblem`. */
export function bind(args: string[]): boolean {
  try {
    return run(args);
  } catch (error) {
    if (error instanceof PythonError) {
      console.error(`cpython-ffi: The module could not be bound.\n${error.traceback.trimEnd()}`);
    } else if (error instanceof StartError || 'syscall' in (error as Error)) {
      console.error(`cpython-ffi: ${(error as Error).message}`);
    } else throw error;
    return false;
  }
}
