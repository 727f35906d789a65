'use strict';
// Stands in for `node:repl`.

const { REPLServer, REPL_MODE_SLOPPY, REPL_MODE_STRICT, Recoverable, writer } = require('node:repl');

const { start } = require('./lib/repl');

module.exports = { REPLServer, REPL_MODE_SLOPPY, REPL_MODE_STRICT, Recoverable, start, writer };
