'use strict';
// Stands between the entry files and the core. Node scans the text of a CommonJS file that an ES
// module imports, and this one is small.

/** What loads each part of the core. The build fills it in. */
const files = {};
const parts = {};
let location;
let hostRequire;

/** Runs a part of the core once. `url` is that of the ES module that asks, where there is one. */
exports.open = function open(name, url) {
  if (hostRequire === undefined) {
    // A bundle that is an ES module has neither `__filename` nor a working `require`.
    location = typeof __filename === 'string' ? __filename : (url ?? process.argv[1]);
    const { createRequire } = process.getBuiltinModule?.('node:module') ?? require('node:module');
    hostRequire = createRequire(location);
  }
  return (parts[name] ??= files[name]()(hostRequire, location, open));
};
