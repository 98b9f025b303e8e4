/** Builds the native addons that the benchmark compares with, outside the package's dependencies. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import type { BenchPython } from './python.ts';

export const PEERS = { pymport: '1.5.1', 'node-calls-python': '1.11.1' } as const;
export type Peer = keyof typeof PEERS;

export function peerFolder(peer: Peer, python: BenchPython): string {
  const build = `${peer}-${PEERS[peer]}-python-${python.version}-node-${process.versions.modules}`;
  return join(import.meta.dirname, '..', '.cache', 'peers', build);
}

/** What the peers need to find this Python, both to build and to run. */
export function peerEnvironment({ prefix }: BenchPython): NodeJS.ProcessEnv {
  const lib = join(prefix, 'lib');
  return {
    ...process.env,
    PATH: join(prefix, 'bin') + delimiter + process.env.PATH,
    PKG_CONFIG_PATH: join(lib, 'pkgconfig'),
    LDFLAGS: `-Wl,-rpath,${lib}`,
    CXXFLAGS: '-std=c++17',
    PYTHONHOME: prefix,
  };
}

function nodeGyp(): string {
  const npm = process.env.npm_execpath ?? '';
  return join(dirname(npm), '..', 'node_modules', 'node-gyp', 'bin', 'node-gyp.js');
}

/** Builds a peer unless that has been done. Returns why it is absent, if it is. */
export function buildPeer(peer: Peer, python: BenchPython): string | undefined {
  const folder = peerFolder(peer, python);
  if (existsSync(join(folder, 'built'))) return undefined;
  console.error(`Building ${peer} ${PEERS[peer]}...`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
  const source = join(folder, 'node_modules', peer);
  const nodedir = `--nodedir=${dirname(dirname(process.execPath))}`;
  const preGyp = join(folder, 'node_modules', '@mapbox', 'node-pre-gyp', 'bin', 'node-pre-gyp');
  const steps: [cwd: string, ...args: string[]][] = [
    [
      folder,
      process.env.npm_execpath ?? '',
      'install',
      '--ignore-scripts',
      `${peer}@${PEERS[peer]}`,
    ],
    peer === 'pymport'
      ? [source, preGyp, 'rebuild', '--build-from-source', nodedir]
      : [source, nodeGyp(), 'rebuild', nodedir],
  ];
  const env = { ...peerEnvironment(python), npm_config_node_gyp: nodeGyp() };
  for (const [cwd, ...args] of steps) {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd,
      env,
      encoding: 'utf8',
    });
    if (status === 0) continue;
    writeFileSync(join(folder, 'build.log'), `${stdout}${stderr}`);
    return `its build failed; see ${join(folder, 'build.log')}`;
  }
  writeFileSync(join(folder, 'built'), '');
  return undefined;
}
