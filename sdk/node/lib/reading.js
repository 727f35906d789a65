'use strict';
// One read on a terminal: waits for `edclient attach`, and runs the program's callbacks.

const fs = require('node:fs');
const { isatty } = require('node:tty');

const { Questions } = require('./callbacks');
const { InterruptError, isGivenUp, messageOf } = require('./errors');
const { workingDirectory } = require('./files');
const { lineOf, protocolOptions } = require('./options');
const { closePrompt, openPrompt, writeThrough } = require('./output');
const { open } = require('./protocol/codec');
const { beforeProcessEnds } = require('./signals');
const { borrowStdin } = require('./stdin');
const { indexOfByte, printableLines } = require('./text');
const { splitEntered } = require('./words');

/** @typedef {import('./protocol/codec').Variant} Variant */

/**
 * Writes where the prompt was, which stdout need not be.
 * @param {Uint8Array} bytes
 */
function writeToTerminal(bytes) {
  try {
    const fd = fs.openSync(isatty(0) ? '/dev/stdin' : '/dev/tty', fs.constants.O_WRONLY | fs.constants.O_NOCTTY);
    try {
      fs.writeFileSync(fd, bytes);
    } finally {
      fs.closeSync(fd);
    }
  } catch {
    writeThrough(process.stdout, bytes);
  }
}

/** Sends `SIGQUIT` to those that the terminal would have sent it to, had it not been raw. */
function quit() {
  const stat = fs.existsSync('/proc/self/stat') ? fs.readFileSync('/proc/self/stat', 'latin1') : '';
  const controlling = Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ')[4]);
  process.kill(!isatty(0) || controlling === fs.fstatSync(0).rdev ? 0 : process.pid, 'SIGQUIT');
}

class Reading {
  /** The protocol's ending. @type {[string, any] | null} */
  #ending = null;
  /** Text for above the prompt that `attach` has not shown. @type {Set<{ output: string | Uint8Array }>} */
  #unshown = new Set();
  /** Settles when the last print has had its reply. @type {Promise<unknown>} */
  #printed = Promise.resolve();
  /** Keys that were read past the end of the line. @type {Buffer[]} */
  #unread = [];
  #isClosed = false;
  #connection;
  #options;
  #questions;
  #stop;

  /**
   * @param {import('./child').ChildConnection} connection
   * @param {import('./options').Options} options
   * @param {Map<string, import('../index').KeyFunction>} functions
   * @param {AbortController} stop aborting it ends the read, with that reason
   */
  constructor(connection, options, functions, stop) {
    this.#connection = connection;
    this.#options = options;
    this.#stop = stop;
    this.#questions = new Questions(options, functions, (sent) => connection.send(sent), (error) => stop.abort(error));
  }

  /**
   * The read is open by the time that this returns its promise.
   * @param {string[]} pushed
   * @returns {Promise<string | string[] | null>}
   */
  async run(pushed) {
    const connection = this.#connection;
    const options = protocolOptions(this.#options);
    const stdin = isatty(0) ? borrowStdin() : null;
    const stopListening = beforeProcessEnds((signal) => this.#endNow(signal));
    try {
      const directory = workingDirectory();
      if (directory) connection.send({ Configure: [{ Directory: directory }] });
      for (const text of [...pushed, this.#takeTypedAhead(stdin?.buffered())]) if (text) this.push(text);
      connection.send({ Read: stdin ? [...options, 'ReturnUnread'] : options });
      // A read of one key draws nothing that output could disturb.
      if (this.#options.wanted !== 'key') openPrompt(this);
      this.#stop.signal.addEventListener('abort', () => this.#steer({ Cancel: { erase: false } }));
      await new Promise((resolve) => connection.listen((name, value) => this.#take(name, value) && resolve(null)));
    } finally {
      this.#questions.withdrawAll();
      await Promise.all([this.#printed, stopListening()]);
      connection.listen(null);
      this.#close();
      stdin?.giveBack(Buffer.concat(this.#unread));
      await connection.showWarnings();
    }
    return this.#result();
  }

  /**
   * False when it is too late for this read to show it.
   * @param {string | Uint8Array} output text to make harmless, or bytes to write as they are
   */
  print(output) {
    if (this.#isClosed) return false;
    const piece = { output };
    this.#unshown.add(piece);
    if (this.#ending || this.#stop.signal.aborted) return true;
    const request = typeof output === 'string' ? { Print: output } : { Write: output };
    this.#printed = this.#connection.call(request, 'Printed', (shown) => shown && this.#unshown.delete(piece))
      .catch(() => {});
    return true;
  }

  /** @param {string} prompt */
  setPrompt(prompt) {
    this.#steer({ SetPrompt: prompt });
  }

  /** @param {string} prompt */
  setRightPrompt(prompt) {
    this.#steer({ SetRightPrompt: prompt });
  }

  /** @param {string} text */
  setToolbar(text) {
    this.#steer({ SetToolbar: text });
  }

  /** @returns {Promise<{ text: string, cursor: number }>} */
  async currentLine() {
    const { edited } = this.#questions;
    if (edited) return { text: edited.text, cursor: edited.cursor };
    const { text, cursor } = await this.#connection.call('GetText', 'Text');
    return { text, cursor: indexOfByte(text, cursor) };
  }

  /**
   * @param {string} text
   * @param {number} cursor
   */
  setLine(text, cursor) {
    const { edited } = this.#questions;
    // A bound function's line would overwrite it.
    if (edited) Object.assign(edited, { text, cursor });
    else this.#steer({ SetLine: lineOf(text, cursor) });
  }

  /**
   * If the read has just ended, the next one gets it.
   * @param {string} text
   */
  push(text) {
    this.#connection.send({ Push: text });
  }

  /** @param {Variant} request */
  #steer(request) {
    if (!this.#ending) this.#connection.send(request);
  }

  /**
   * What this read can use of the keys that `process.stdin` had taken. The rest is the next reader's.
   * @param {Buffer} [keys]
   */
  #takeTypedAhead(keys) {
    const { wanted, validator } = this.#options;
    const text = keys?.toString() ?? '';
    const used = (wanted === 'key' ? /^./su : wanted === 'line' && !validator ? /^.*?[\r\n]/s : null)?.exec(text)?.[0];
    if (used) this.#unread.push(Buffer.from(text.slice(used.length)));
    return used ?? text;
  }

  /**
   * True once the read has ended.
   * @param {string} name
   * @param {any} value
   */
  #take(name, value) {
    if (name === 'Ask') this.#questions.ask(value.id, value.question);
    else if (name === 'Withdraw') this.#questions.withdraw(value.id);
    else if (name === 'Key') this.#questions.giveKey(value);
    else if (name === 'Unread') this.#unread.push(value);
    else if (name === 'Finished') this.#ending = open(value);
    else if (name === 'Closed') this.#ending ??= ['Failed', value];
    // A refused prompt is no reason to lose the line.
    else if (name === 'Refused' && value.code !== 'DISCONNECTED') this.print(`editd: ${messageOf(value)}`);
    return this.#ending !== null;
  }

  /** @param {NodeJS.Signals} [signal] */
  #endNow(signal) {
    this.#stop.abort(new InterruptError(signal));
    this.#connection.blockUntil(() => this.#ending !== null);
    this.#close();
  }

  #close() {
    if (this.#isClosed) return;
    this.#isClosed = true;
    const bytesOf = (/** @type {{ output: string | Uint8Array }} */ { output }) =>
      typeof output === 'string' ? Buffer.from(printableLines(output)) : output;
    if (this.#unshown.size > 0) writeToTerminal(Buffer.concat(Array.from(this.#unshown, bytesOf)));
    closePrompt();
  }

  #result() {
    const [kind, held] = this.#ending ?? [];
    const { aborted, reason } = this.#stop.signal;
    if (kind === 'Cancelled' && isGivenUp(reason)) {
      Object.assign(reason, { text: held.text, cursor: indexOfByte(held.text, held.cursor) });
    }
    // A line that the user entered first is not lost to a timeout or an abort.
    if (aborted && (kind === 'Cancelled' || kind === 'Failed' || !isGivenUp(reason))) throw reason;
    switch (kind) {
      case 'Line':
        // With a validator, the editor leaves the splitting to us.
        return this.#options.wanted === 'words' ? splitEntered(held) ?? [held] : held;
      case 'Key':
        return held;
      case 'Words':
        return held.words;
      case 'Interrupt':
        throw new InterruptError();
      case 'Quit':
        quit();
        throw new InterruptError('SIGQUIT');
      case 'Failed':
        throw held;
      default:
        return null;
    }
  }
}

module.exports = { Reading };
