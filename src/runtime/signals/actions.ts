/** What the process does on each signal, as the system has it. Windows has no such table. */
import { system } from '../../loader/system.ts';

export const SIGINT = 2;
export const SIGTERM = 15;

/** A `struct sigaction`. Its first word is the handler, and the rest is only ever handed back. */
export type Action = BigUint64Array;

export function currentAction(signal: number): Action {
  const action = new BigUint64Array(32);
  if (process.platform !== 'win32') system('sigaction')(signal, null, action);
  return action;
}

export function install(signal: number, action: Action): void {
  if (process.platform !== 'win32') system('sigaction')(signal, action, null);
}
