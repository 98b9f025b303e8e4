/** The options of `initialize`, and their checks. */
import { builtin } from '../loader/host.ts';
import { type LoadOptions, pythonOption } from '../loader/library.ts';

/** How to start Python. Without options it starts as its own `python` command would. */
export interface InitializeOptions extends LoadOptions {
  /** `sys.argv`. The default is `['']`, as in an interactive session. */
  readonly argv?: readonly string[] | undefined;
  /** Folders or zip files to put first on `sys.path`. A relative one starts at the working folder. */
  readonly paths?: readonly string[] | undefined;
  /** As `python -I`: ignore `PYTHON*` variables, the user's site packages and the working folder. */
  readonly isolated?: boolean | undefined;
  /** Warning filters, each as `python -W` takes it: `['error::DeprecationWarning']`. */
  readonly warnings?: readonly string[] | undefined;
  /** Where the standard library is installed, as `PYTHONHOME` says it. */
  readonly home?: string | undefined;
  /** The name that Python knows its program by. It does not change `sys.executable`. */
  readonly programName?: string | undefined;
}

/** The options that cannot change once Python runs. */
export const FIXED_OPTIONS = ['isolated', 'warnings', 'home', 'programName'] as const;

function isText(value: unknown): boolean {
  // In Unicode mode the second class matches unpaired surrogates only.
  return typeof value === 'string' && !/\0|\p{Surrogate}/u.test(value);
}

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const NAME: Rule = ['a string that is not empty', (value) => isText(value) && value !== ''];
const LIST: Rule = [
  'an array of strings',
  (value) => Array.isArray(value) && Array.from(value).every(isText),
];
const RULES: Record<keyof InitializeOptions, Rule> = {
  python: NAME,
  argv: LIST,
  paths: LIST,
  isolated: ['true or false', (value) => typeof value === 'boolean'],
  warnings: LIST,
  home: NAME,
  programName: NAME,
};

/** Throws a `TypeError` for any option that is unknown or malformed, and makes paths absolute. */
export function checkOptions(options: InitializeOptions): InitializeOptions {
  pythonOption(options);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      throw new TypeError(
        `There is no option \`${name}\`. There are: ${Object.keys(RULES).join(', ')}.`,
      );
    }
    const [expected, accepts] = RULES[name as keyof InitializeOptions];
    if (value !== undefined && !accepts(value)) {
      const text = name === 'isolated' ? '' : ', with no NUL and no unpaired surrogate';
      throw new TypeError(`The \`${name}\` option must be ${expected}${text}.`);
    }
  }
  const path = builtin('node:path');
  const absolute = (folder: string): string => path.resolve(folder);
  return {
    ...options,
    paths: options.paths?.map(absolute),
    home: options.home?.split(path.delimiter).map(absolute).join(path.delimiter),
  };
}
