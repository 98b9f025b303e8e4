/** The `cpython-ffi` command. */
import { bind, UsageProblem } from '../bind/generator/command.ts';
import { printable } from '../debug/objects.ts';
import { requireFrom, runningFile } from '../loader/host.ts';
import '../wiring.ts';
import { doctor } from './doctor.ts';
import { explain } from './explain.ts';
import { suggest } from './suggestions.ts';
import { traceScript } from './trace.ts';
import { FAILURE, HELP, isHelp, MISUSE, SUCCESS, UsageError } from './usage.ts';

const commands = new Map<string, (args: string[]) => number | undefined>([
  ['bind', (args) => (bind(args) ? SUCCESS : FAILURE)],
  ['doctor', doctor],
  ['explain', explain],
  ['trace', traceScript],
]);

function dispatch([name, ...args]: string[]): number | undefined {
  const command = commands.get(name);
  if (command !== undefined) return command(args);
  if (name === 'help' && args.length > 0) return dispatch([args[0], '--help']);
  if (name === 'help' || isHelp(name)) console.log(HELP);
  else if (name === '--version' || name === '-v') {
    console.log((requireFrom(runningFile())('../package.json') as { version: string }).version);
  } else {
    const [near] = suggest(name, [...commands.keys()]);
    const what = name.startsWith('-') ? 'option' : 'command';
    throw new UsageError(`There is no ${what} "${name}".${near ? ` Did you mean ${near}?` : ''}`);
  }
  return SUCCESS;
}

/** Gives the exit status, or nothing where a script that is still to run will decide it. */
export function main(args: string[]): number | undefined {
  if (args.length === 0) {
    console.error(HELP);
    return MISUSE;
  }
  try {
    return dispatch(args);
  } catch (error) {
    if (!(error instanceof UsageError || error instanceof UsageProblem)) throw error;
    console.error(`cpython-ffi: ${printable(error.message)}\nSee cpython-ffi --help.`);
    return MISUSE;
  }
}
