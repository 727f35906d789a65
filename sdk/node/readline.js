'use strict';
// Stands in for `node:readline/promises`.

const { Readline } = require('node:readline/promises');

const { createInterface } = require('./lib/interface');

module.exports = { Readline, createInterface };
