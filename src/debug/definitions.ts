/** Finds where a callback is defined. No stack shows that once it has returned, so V8 is asked. */
import type { Debugger, Runtime, Session } from 'node:inspector';
import type { Slot } from '../capi/dispatch.ts';
import { callbackName } from '../capi/callbacks/function-pointers.ts';
import { builtin, captureFrames } from '../loader/host.ts';
import type { SourceSite } from './events.ts';
import type { Call } from './records.ts';
import { findCaller, siteOf, toPath } from './sites.ts';

/** The inspector reaches a value only through an expression, so it is a global for a moment. */
const HANDOVER = 'cpython-ffi.callback';

/** A session with its own thread answers before `post` returns. */
function ask<Answer>(session: Session, method: string, parameters: object = {}): Answer {
  let answer: unknown;
  session.post(method, parameters, (_, result) => (answer = result));
  return answer as Answer;
}

/** Each script's URL by its id. Listing them is slow, so it is done only for an id that is new. */
const urls = new Map<string, string>();

function locate(session: Session, callback: Slot): SourceSite {
  Reflect.set(globalThis, Symbol.for(HANDOVER), callback);
  const expression = `globalThis[Symbol.for('${HANDOVER}')]`;
  const { result } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression });
  const { internalProperties } = ask<Runtime.GetPropertiesReturnType>(
    session,
    'Runtime.getProperties',
    { objectId: result.objectId, ownProperties: true },
  );
  const found = internalProperties!.find(({ name }) => name === '[[FunctionLocation]]')!;
  const { scriptId, lineNumber, columnNumber = 0 } = found.value!.value as Debugger.Location;
  if (!urls.has(scriptId)) {
    session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url));
    ask(session, 'Debugger.enable');
  }
  return { file: urls.get(scriptId)!, line: lineNumber + 1, column: columnNumber + 1 };
}

/** Test runners apply their source maps to frames only, so a real frame is given this position. */
function frameAt({ file, line, column }: SourceSite): NodeJS.CallSite {
  const [real] = captureFrames(1);
  const methods: Record<string, unknown> = {};
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(real))) {
    methods[name] = (Reflect.get(real, name) as Slot).bind(real);
  }
  methods.getFileName = methods.getScriptNameOrSourceURL = () => file;
  methods.getLineNumber = () => line;
  methods.getColumnNumber = () => column;
  methods.toString = () => `${file}:${line}:${column}`;
  return Object.create(methods) as NodeJS.CallSite;
}

/** On Windows, Vitest knows its files by paths with forward slashes. */
function asFramesSpell(path: string): string {
  const hasSlashes = captureFrames(48).some((frame) =>
    /^[a-z]:\//i.test(frame.getFileName() ?? ''),
  );
  return hasSlashes ? path.replaceAll('\\', '/') : path;
}

function definitionOf(callback: Slot): SourceSite | null {
  let session: Session | undefined;
  try {
    session = new (builtin('node:inspector').Session)();
    session.connect();
    const site = locate(session, callback);
    // The inspector spells every path as a URL, where a frame does so only for an ES module.
    const hasMap = builtin('node:module').findSourceMap(site.file) !== undefined;
    return siteOf(frameAt(hasMap ? site : { ...site, file: asFramesSpell(toPath(site.file)) }));
  } catch {
    // This host has no inspector, or the function is bound and so has no source.
    return null;
  } finally {
    Reflect.deleteProperty(globalThis, Symbol.for(HANDOVER));
    session?.disconnect();
  }
}

const definitions = new WeakMap<Slot, SourceSite | null>();

/**
 * A callback, as a message names it: at its definition or, failing that, at the line that entered
 * Python. The first use for each takes milliseconds, so this is for what has gone wrong.
 */
export function callbackAsCall(callback: Slot, type: string): Call {
  if (!definitions.has(callback)) definitions.set(callback, definitionOf(callback));
  const name = callbackName(callback);
  const site = definitions.get(callback) ?? findCaller().site;
  return { function: `the ${type} callback${name && ` ${name}`}`, via: null, site, direct: true };
}
