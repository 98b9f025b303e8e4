/** The interpreters that installers have recorded in the registry, as PEP 514 lays down. */
import { builtin } from '../host.ts';
import { wideText, windows } from './api.ts';

const HKEY_CURRENT_USER = -0x7fffffffn;
const HKEY_LOCAL_MACHINE = -0x7ffffffen;
const KEY_READ = 0x20019;
const KEY_WOW64_32KEY = 0x200;
/** Text, with any `%VARIABLE%` in it expanded. */
const RRF_RT_REG_SZ = 2;

/** The user's own installations come first. The 32-bit ones are read so that they can be named. */
const PLACES: [hive: bigint, access: number][] = [
  [HKEY_CURRENT_USER, KEY_READ],
  [HKEY_LOCAL_MACHINE, KEY_READ],
  [HKEY_LOCAL_MACHINE, KEY_READ | KEY_WOW64_32KEY],
];

/** What `read` gives for a key, or nothing if the key is absent or closed to this user. */
function withKey<Item>(
  parent: bigint,
  path: string,
  access: number,
  read: (key: bigint) => Item[],
): Item[] {
  const key = new BigInt64Array(1);
  if (windows('RegOpenKeyExW')(parent, path, 0, access, key) !== 0) return [];
  try {
    return read(key[0]);
  } finally {
    windows('RegCloseKey')(key[0]);
  }
}

function subkeys(key: bigint): string[] {
  const names: string[] = [];
  // A key's name has at most 255 characters.
  const name = Buffer.alloc(512);
  while (windows('RegEnumKeyW')(key, names.length, name, name.length / 2) === 0) {
    names.push(wideText(name));
  }
  return names;
}

/** A value's text. It is empty if the value is absent or of another type. */
function text(key: bigint, path: string, name: string): string {
  const data = Buffer.alloc(2 ** 16);
  const size = Uint32Array.of(data.length);
  const failed = windows('RegGetValueW')(key, path, name, RRF_RT_REG_SZ, null, data, size);
  return failed ? '' : wideText(data.subarray(0, size[0]));
}

interface Entry {
  /** Whether it is python.org's. */
  readonly isCore: boolean;
  readonly version: string;
  readonly executable: string;
}

function entriesOf(company: string, key: bigint): Entry[] {
  return subkeys(key).flatMap((tag) => {
    const folder = text(key, `${tag}\\InstallPath`, '');
    const executable =
      text(key, `${tag}\\InstallPath`, 'ExecutablePath') ||
      (folder && builtin('node:path').join(folder, 'python.exe'));
    const version = text(key, tag, 'SysVersion') || tag;
    return executable ? [{ isCore: /^PythonCore$/i.test(company), version, executable }] : [];
  });
}

/** Their paths: python.org's before other makers', and among those the newest first. */
export function registeredPythons(): string[] {
  const entries = PLACES.flatMap(([hive, access]) =>
    withKey(hive, 'Software\\Python', access, (python) =>
      subkeys(python)
        // PEP 514 keeps this name for the launcher's own settings.
        .filter((company) => !/^PyLauncher$/i.test(company))
        .flatMap((company) => withKey(python, company, access, (key) => entriesOf(company, key))),
    ),
  );
  const minorOf = ({ version }: Entry): number => Number(/^3\.(\d+)/.exec(version)?.[1] ?? -1);
  return entries
    .sort((a, b) => Number(b.isCore) - Number(a.isCore) || minorOf(b) - minorOf(a))
    .map(({ executable }) => executable);
}
