/** Recognising an installation on Windows from its files, without running it. */
import { isFile, listFolder, readStart } from '../files.ts';
import { builtin } from '../host.ts';
import { isSupportedVersion } from '../versions.ts';

/** The numbers by which a DLL's header names its processor. */
const MACHINES: Partial<Record<string, number>> = { x64: 0x8664, arm64: 0xaa64 };

function suitsThisProcess(dll: string): boolean {
  const start = readStart(dll, 4096);
  // The field at 0x3c says where the header is, and the processor follows its signature.
  const at = start.length < 0x40 ? Infinity : start.readUInt32LE(0x3c) + 4;
  return at + 2 <= start.length && start.readUInt16LE(at) === MACHINES[process.arch];
}

/**
 * The one usable DLL beside an installation's `python.exe`. The name matters: a free-threaded build
 * shares the folder, as `python3.13t.exe`. A virtual environment's is left to be asked.
 */
export function dllBeside(executable: string): string | undefined {
  const { basename, dirname, join } = builtin('node:path');
  const folder = dirname(executable);
  if (!/^python\.exe$/i.test(basename(executable))) return undefined;
  if (isFile(join(folder, '..', 'pyvenv.cfg'))) return undefined;
  const names = listFolder(folder).filter((name) => /^python3\d+\.dll$/i.test(name));
  const isSupported =
    names.length === 1 && isSupportedVersion(3, parseInt(names[0].slice('python3'.length)));
  return isSupported ? [join(folder, names[0])].find(suitsThisProcess) : undefined;
}
