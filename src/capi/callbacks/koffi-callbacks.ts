/**
 * Callbacks that the program made with `koffi.register`. koffi enters one properly only from a C call
 * of the same instance, and Python runs under this package's own instance. So where such a pointer is
 * handed to the raw API, Python gets one of ours instead, which calls it through the program's koffi.
 */
import { koffiThatMade } from '../../loader/koffi.ts';
import { koffiType } from '../binder.ts';
import type { Slot } from '../dispatch.ts';
import { functionType, STRING } from './function-types.ts';

const forwarders = new Map<string, Slot>();

/** A JavaScript function in place of such a callback of that C type, and any other value as it is. */
export function forwarded<Value>(type: string, value: Value): Value | Slot {
  const theirs = koffiThatMade(value);
  if (theirs === undefined || type === 'void *') return value;
  const key = `${type} ${value as bigint}`;
  if (!forwarders.has(key)) {
    const { result, parameters } = functionType(type).signature;
    const types = parameters.map((each) => (STRING.test(each) ? 'const char *' : koffiType(each)));
    const prototype = theirs.proto(koffiType(result), types);
    forwarders.set(key, (...args) => theirs.call(value, prototype, ...args) as unknown);
  }
  return forwarders.get(key)!;
}
