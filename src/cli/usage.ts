/** What the commands share: help, and the refusal of a command line. */

/** Exit statuses. */
export const SUCCESS = 0;
export const FAILURE = 1;
export const MISUSE = 2;

/** A command line that cannot be understood. */
export class UsageError extends Error {}

export const HELP = `Usage: cpython-ffi <command> [options]

Commands:
  bind <module> [--out FILE]    Import a Python module and write typed bindings for it
  doctor [--json]               Which Python is used and why, and what is wrong with it
  explain <name> [--json]       A C API function's signature, ownership and error rule
  trace <script> [--html FILE]  Run a script and show what it does with references

Options:
  -h, --help                    Show this help, or after a command, that command's
  -v, --version                 Show the version of cpython-ffi

Exit status: 0 if all is well, 1 if something is wrong, 2 for a bad command line.`;

export function isHelp(arg: string): boolean {
  return arg === '--help' || arg === '-h';
}
