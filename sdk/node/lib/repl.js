'use strict';
// Node's own REPL, with the editor in place of its line input.

const repl = require('node:repl');
const { PassThrough } = require('node:stream');
const { promisify } = require('node:util');

const { Interface, isOnTerminal } = require('./interface');

const FOREVER_MS = 2 ** 31 - 1;

/** @param {string | import('../repl').StartOptions} [given] */
function start(given = {}) {
  const options = typeof given === 'string' ? { prompt: given } : given;
  const { input = process.stdin, output = process.stdout, terminal, editor, prompt = '> ' } = options;
  if (!isOnTerminal({ input, output, terminal })) return repl.start(options);

  const { useColors = /** @type {NodeJS.WriteStream} */ (output).hasColors() } = options;
  const server = repl.start({ ...options, input: new PassThrough(), output, terminal: false, useColors, prompt: '' });
  /** @type {import('node:readline/promises').Completer} */
  const completer = (line) => promisify(/** @type {Function} */ (server.completer)).call(server, line);
  const lines = new Interface({ input, output, completer, editor });

  /** Set while a result is awaited. The terminal is then left alone, so Ctrl-C comes as a signal. */
  let waiting = /** @type {NodeJS.Timeout | undefined} */ (undefined);
  let hasPrompted = false;
  const interrupt = () => Object.assign(server, { line: lines.line }).emit('SIGINT');
  const stopWaiting = () => {
    clearInterval(waiting);
    process.off('SIGINT', interrupt);
    hasPrompted = true;
  };
  Object.assign(server, {
    prompt() {
      stopWaiting();
      lines.setPrompt(server.getPrompt());
      lines.prompt();
    },
    // The editor has already gone to a new row.
    clearLine: () => Object.assign(server, { line: '' }),
  });
  lines.on('line', (line) => {
    stopWaiting();
    hasPrompted = false;
    server.write(`${line}\n`);
    // A command need not ask for the next prompt.
    if (hasPrompted || lines.closed || line.trimStart().startsWith('.')) return;
    lines.pause();
    waiting = setInterval(() => {}, FOREVER_MS);
    process.on('SIGINT', interrupt);
  });
  lines.on('SIGINT', interrupt).on('close', () => server.close());
  server.on('pause', () => lines.pause()).on('resume', () => lines.resume());
  server.on('close', () => (stopWaiting(), lines.close()));
  server.setPrompt(prompt);
  server.displayPrompt();
  return server;
}

module.exports = { start };
