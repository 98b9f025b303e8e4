/** The topics by which the entry points other than the raw and checked levels are laid out. */

/** For each entry point, its topics in order. A name has the first whose pattern fits its file. */
export const topics: Record<string, Record<string, RegExp>> = {
  'cpython-ffi': {
    'Calling Python with plain values': /^src\/simple\//,
    Errors: /error/,
    'Starting and stopping': /^src\/(runtime|loader)\//,
    Conversions: /^src\/convert\//,
    Ownership: /^src\/types\/ownership\//,
    'Any object': /^src\/types\/(?!concrete)/,
    'Numbers and constants': /concrete\/(bool|long|float|complex|singletons)/,
    'Text and bytes': /concrete\/(unicode|formatting|searching|.*byte|binary|buffer|memoryview)/,
    Containers: /concrete\/(list|tuple|dict|set|slice|elements|iterator)/,
    'Dates and times': /concrete\/datetime/,
    'Functions, modules and other objects': /concrete\//,
    Protocols: /^src\/protocols\//,
    'Output and logs': /^src\/threads\/output\//,
    'Threads and interpreters': /^src\/threads\//,
    'Modules and classes in TypeScript': /^src\/extend\//,
  },
  'cpython-ffi/simple': {
    Calls: /^src\/simple\//,
    Errors: /error/,
    Conversions: /^src\/convert\//,
  },
  'cpython-ffi/proxy': { Proxies: /^src\/proxy\//, Ownership: /^src\/types\// },
  'cpython-ffi/debug': {
    'Finding leaks': /\/(trace|error-paths|refcount-error)\.ts/,
    'Reading a trace': /^src\/debug\//,
  },
  'cpython-ffi/compat': {
    'Newer functions on every version': /backports|compat\/constants/,
    'Removed from Python 3': /removed/,
    'Older names': /^src\//,
  },
  'cpython-ffi/bind': {
    Calls: /\/calls\.ts/,
    Classes: /\/classes\.ts/,
    'Functions, iterators and promises': /\/behaviours\.ts/,
    Values: /^src\/bind\//,
  },
};

/** The topic of a name that `entry` exports and the file at `source` declares. */
export function topicOf(entry: string, source: string): string {
  for (const [topic, pattern] of Object.entries(topics[entry])) {
    if (pattern.test(source)) return topic;
  }
  throw new Error(`Give ${source} a topic of ${entry} in scripts/reference/topics.ts.`);
}
