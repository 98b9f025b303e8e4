/**
 * A process on Windows has two environments. Node uses the system's, and Python a copy that the C
 * runtime took when it was loaded.
 */
import { koffi } from '../koffi.ts';
import { readPointer } from '../memory.ts';
import { wideText, windows } from './api.ts';

/** A variable of the system's environment. */
export function getVariable(name: string): string | null {
  const read = windows('GetEnvironmentVariableW');
  const value = Buffer.alloc(2 * read(name, null, 0));
  read(name, value, value.length / 2);
  return value.length === 0 ? null : wideText(value);
}

/** Changes both environments. */
export function putVariable(name: string, value: string | null): void {
  windows('_wputenv')(`${name}=${value ?? ''}`);
  // The C runtime takes an empty value for a removal.
  if (value === '') windows('SetEnvironmentVariableW')(name, value);
}

function namesInCopy(): string[] {
  // The copy is made when it is first used.
  windows('_wgetenv')('PATH');
  const names: string[] = [];
  for (let at = readPointer(windows('__p__wenviron')()); at && readPointer(at); at += 8n) {
    names.push((koffi().decode(at, 'str16') as string).split('=')[0]);
  }
  return names;
}

/** Brings the C runtime's copy up to date with what Node has set and deleted since. */
export function refreshCopy(): void {
  for (const name of new Set([...namesInCopy(), ...Object.keys(process.env)])) {
    const value = getVariable(name);
    if (name !== '' && value !== windows('_wgetenv')(name)) putVariable(name, value);
  }
}
