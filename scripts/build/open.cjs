'use strict';
// Stands between the entry files and the core. Node scans the text of a CommonJS file that an ES
// module imports, and this one is small.
let core;

/** Runs the core once. `url` is that of the ES module that asks, where there is one. */
exports.open = function open(url) {
  if (core !== undefined) return core;
  // A bundle that is an ES module has neither `__filename` nor a working `require`.
  const location = typeof __filename === 'string' ? __filename : (url ?? process.argv[1]);
  const { createRequire } = process.getBuiltinModule?.('node:module') ?? require('node:module');
  return (core = require('./core.cjs')(createRequire(location), location, {}));
};
