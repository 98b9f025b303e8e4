/** Each library, behind the one interface that the workloads use. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { peerFolder, type Peer } from './peers.ts';
import type { BenchPython } from './python.ts';
import type { Library } from './workloads.ts';

export const WORKLOADS_FILE = join(import.meta.dirname, 'workloads.py');

/** The functions of workloads.py whose first argument is a callback. */
const CALL_BACK = ['call_back', 'sort_words', 'call_with_each'];

type Callable = (...args: unknown[]) => unknown;

interface PymportObject {
  get(name: string): PymportObject;
  call(...args: unknown[]): PymportObject;
  callAsync(...args: unknown[]): Promise<PymportObject>;
  toJS(): unknown;
}

export function requirePeer<Exports>(peer: Peer, python: BenchPython): Exports {
  return createRequire(join(peerFolder(peer, python), 'package.json'))(peer) as Exports;
}

export async function ours(): Promise<Library> {
  const { Simple } = await import('cpython-ffi');
  Simple.importFile(WORKLOADS_FILE).dispose();
  return (name, isAsync) => {
    const source = `from workloads import ${name} as export`;
    return isAsync ? Simple.defAsync(source) : Simple.def(source);
  };
}

export function pymport(python: BenchPython): Library {
  const peer = requirePeer<{ pymport(name: string): PymportObject }>('pymport', python);
  peer
    .pymport('sys')
    .get('path')
    .get('append')
    .call(import.meta.dirname);
  const module = peer.pymport('workloads');
  return (name, isAsync) => {
    const callee = module.get(name);
    if (isAsync) return async (...args) => (await callee.callAsync(...args)).toJS();
    if (!CALL_BACK.includes(name)) return (...args) => callee.call(...args).toJS();
    // It gives a callback wrappers, where the others give values.
    return (fn, ...args) =>
      callee.call((item: PymportObject) => (fn as Callable)(item.toJS()), ...args).toJS();
  };
}

export function nodeCallsPython(python: BenchPython): Library {
  const { interpreter } = requirePeer<{
    interpreter: Record<'importSync' | 'call' | 'callSync' | 'setSyncJsAndPyInCallback', Callable>;
  }>('node-calls-python', python);
  // Without this, a callback's result does not reach Python.
  interpreter.setSyncJsAndPyInCallback(true);
  const module = interpreter.importSync(WORKLOADS_FILE);
  return (name, isAsync) =>
    isAsync
      ? (...args) => interpreter.call(module, name, ...args)
      : (...args) => interpreter.callSync(module, name, ...args);
}
