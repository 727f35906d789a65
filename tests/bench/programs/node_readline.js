'use strict';
// Reads one line with Node's own readline.

const { createInterface } = require('node:readline');

const lines = createInterface({ input: process.stdin, output: process.stderr, historySize: 0 });
lines.question('ready> ', (line) => {
  lines.close();
  console.log(line);
});
