'use strict';
// Node's own line input, for a terminal on which editd cannot be used.

const fs = require('node:fs');
const readline = require('node:readline');
const { Readable, Writable } = require('node:stream');
const tty = require('node:tty');

const { complete } = require('./callbacks');
const { EditdError, InterruptError, isGivenUp, messageOf } = require('./errors');
const { closePrompt, openPrompt, writeThrough } = require('./output');
const { readRows } = require('./rows');
const { beforeProcessEnds } = require('./signals');
const { borrowStdin } = require('./stdin');
const { printableLines } = require('./text');

/** What the interface gets at a time. It completes only at a Tab that comes alone, and not at a pasted one. */
const BURST = /^(?:\r\n|\t+\P{Cc}|.)/su;
// eslint-disable-next-line no-control-regex
const KEY = /^(?:\x1b\[[0-?]*[@-~]|\x1bO.|\x1b?.)/su;

/**
 * Node's name for a key of several bytes, spelled as editd does.
 * @param {string} key
 */
function nameOf(key) {
  if (!key.startsWith('\x1b') || key.length === 1) return key;
  if (key.length === 2) return `alt-${key[1]}`;
  const stream = new Readable({ read() {} });
  readline.emitKeypressEvents(stream);
  let name = key;
  stream.on('keypress', (_, pressed) => (name = pressed.name?.replace(/^page/, 'page-') ?? key)).emit('data', key);
  return name;
}

/** Where keys come from and where the line is drawn, which must not be the program's redirected output. */
function openTerminal() {
  /** @type {(tty.ReadStream | tty.WriteStream)[]} */
  const opened = [];
  const isWindows = process.platform === 'win32';
  const open = (/** @type {string} */ onWindows) => fs.openSync(isWindows ? `\\\\.\\${onWindows}` : '/dev/tty', 'r+');
  try {
    const input = tty.isatty(0) ? process.stdin : (opened[0] = new tty.ReadStream(open('CONIN$')));
    const standard = [process.stdout, process.stderr].find((stream) => stream.isTTY);
    const output = standard ?? (opened[1] = new tty.WriteStream(open('CONOUT$')));
    return { input, output, close: () => opened.forEach((stream) => stream.destroy()) };
  } catch (cause) {
    opened.forEach((stream) => stream.destroy());
    throw new EditdError('TERMINAL', `cannot use the terminal: ${messageOf(cause)}`, { cause });
  }
}

class PlainRead {
  /** Keys that are read and not yet used. */
  #keys = '';
  #hasEnded = false;
  #onKeys = () => {};
  /** @type {readline.Interface | null} */
  #row = null;
  #terminal = openTerminal();
  #options;
  #recalled;
  #stop;

  /**
   * @param {import('./options').Options} options
   * @param {string[]} recalled newest first
   * @param {AbortController} stop
   */
  constructor(options, recalled, stop) {
    this.#options = { ...options };
    this.#recalled = recalled;
    this.#stop = stop;
  }

  /**
   * @param {string[]} pushed
   * @param {(text: string) => Promise<unknown>} record
   */
  async run(pushed, record) {
    const { input } = this.#terminal;
    const stdin = input === process.stdin ? borrowStdin() : null;
    const { isRaw, readableFlowing } = input;
    const decoder = new TextDecoder();
    const onData = (/** @type {Buffer | string} */ chunk) =>
      this.push(typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true }));
    const onEnd = () => this.push('', true);
    // The program's own listeners must not get the keys, which may be a secret.
    const others = /** @type {(() => void)[]} */ (input.rawListeners('data'));
    input.removeAllListeners('data');
    this.#keys = pushed.join('');
    const restore = () => input.destroyed || input.setRawMode(isRaw);
    const stopListening = beforeProcessEnds((signal) => (this.#stop.abort(new InterruptError(signal)), restore()));
    input.on('data', onData).on('end', onEnd).on('error', onEnd).setRawMode(true).resume();
    if (this.#options.wanted !== 'key') openPrompt(this);
    try {
      return await readRows(this, this.#options, this.#stop.signal, record);
    } finally {
      restore();
      input.pause().off('data', onData).off('end', onEnd).off('error', onEnd);
      for (const listener of others) input.on('data', listener);
      // A stream that was never used starts at its first listener, and one that was paused does not.
      if (readableFlowing === null) Reflect.set(input, 'readableFlowing', null);
      closePrompt();
      await stopListening();
      stdin?.giveBack(Buffer.from(this.#keys));
      this.#terminal.close();
    }
  }

  /**
   * @param {AbortSignal} signal
   * @param {boolean} isFirst
   * @returns {Promise<string | null>}
   */
  async line(signal, isFirst) {
    signal.throwIfAborted();
    const { prompt, continuationPrompt = '> ', secret, text = '', cursor } = this.#options;
    // Node's interface would swallow keys that are typed ahead, so it gets them from us.
    const input = Object.assign(new Readable({ read() {} }), {
      setRawMode: (/** @type {boolean} */ on) => this.#row && this.#terminal.input.setRawMode(on),
    });
    const row = this.#openRow(input, isFirst ? prompt : continuationPrompt);
    if (secret) this.#write(row.getPrompt());
    row.prompt();
    if (isFirst && text) this.setLine(text, cursor ?? text.length);
    try {
      return await this.#wait((resolve) => {
        row.on('line', (line) => resolve(line, secret)).on('close', () => resolve(null, true));
        row.on('SIGINT', () => this.#stop.abort(new InterruptError())).on('SIGCONT', () => row.prompt(true));
        return () => input.emit('data', this.#takeKeys(BURST));
      });
    } catch (error) {
      if (isGivenUp(error) && !secret) Object.assign(error, { text: row.line, cursor: row.cursor });
      this.#write('\n');
      throw error;
    } finally {
      // The terminal stays raw from row to row.
      this.#row = null;
      row.close();
    }
  }

  character() {
    return this.#wait((resolve) => () => {
      const key = this.#takeKeys(KEY);
      if (key === '\x03') this.#stop.abort(new InterruptError());
      else resolve(key === '\x04' ? null : nameOf(key));
    });
  }

  /** @param {string | Uint8Array} output */
  print(output) {
    const row = this.#row;
    const above = row && !this.#options.secret ? row.getCursorPos().rows : 0;
    if (row) this.#write(process.env.TERM === 'dumb' ? '\n' : `\r${'\x1b[A'.repeat(above)}\x1b[J`);
    this.#write(typeof output === 'string' ? printableLines(output) : output);
    // The interface goes up to where it takes its first row to be.
    if (row) this.#write(this.#options.secret ? row.getPrompt() : '\n'.repeat(above));
    row?.prompt(true);
    return true;
  }

  /** @param {string} prompt */
  setPrompt(prompt) {
    this.#options.prompt = prompt;
    this.#row?.setPrompt(prompt);
    this.#row?.prompt(true);
  }

  setRightPrompt() {}

  setToolbar() {}

  async currentLine() {
    const row = this.#options.secret ? null : this.#row;
    return { text: row?.line ?? '', cursor: row?.cursor ?? 0 };
  }

  /**
   * @param {string} line
   * @param {number} cursor
   */
  setLine(line, cursor) {
    if (this.#row) Object.assign(this.#row, { line, cursor: Math.min(Math.max(cursor, 0), line.length) }).prompt(true);
  }

  /** @param {string} keys */
  push(keys, isLast = false) {
    this.#keys += keys;
    this.#hasEnded ||= isLast;
    this.#onKeys();
  }

  /**
   * @param {Readable} input
   * @param {string} prompt
   */
  #openRow(input, prompt) {
    const screen = new Writable({ write: (chunk, _, done) => (this.#write(chunk), done()) });
    Object.defineProperty(screen, 'columns', { get: () => this.#terminal.output.columns });
    this.#row = readline.createInterface({
      input,
      output: this.#options.secret ? undefined : screen,
      terminal: true,
      prompt,
      history: [...this.#recalled],
      historySize: this.#options.secret ? 0 : this.#recalled.length + 1,
      completer: this.#options.completer ? this.#complete : undefined,
    });
    return this.#row;
  }

  /** @type {readline.AsyncCompleter} */
  #complete = (before, done) => {
    const words = before.trimStart().split(/\s+/);
    const word = String(words.at(-1));
    const wordStart = before.length - word.length;
    const context = { words, word, wordIndex: words.length - 1, wordStart, signal: this.#stop.signal };
    complete(this.#options, this.#row?.line ?? before, before.length, context).then(({ start, candidates }) => {
      const typed = before.slice(start ?? wordStart);
      const texts = candidates.map(({ text }) => text).filter((text) => text.startsWith(typed));
      if (this.#row) done(null, [texts, typed]);
    }).catch((error) => this.#stop.abort(error));
  };

  /**
   * Feeds keys to a consumer until it has its result.
   * @param {(resolve: (result: string | null, endsRow?: boolean) => void) => () => void} start gives the consumer
   * @returns {Promise<string | null>}
   */
  #wait(start) {
    const { signal } = this.#stop;
    return new Promise((resolve, reject) => {
      let isDone = false;
      const abort = () => finish(() => reject(signal.reason));
      const finish = (/** @type {() => void} */ settle) => {
        if (isDone) return;
        isDone = true;
        signal.removeEventListener('abort', abort);
        settle();
      };
      const consume = start((result, endsRow) => finish(() => (endsRow && this.#write('\n'), resolve(result))));
      signal.addEventListener('abort', abort);
      this.#onKeys = () => {
        while (!isDone && this.#keys) consume();
        if (this.#hasEnded) finish(() => resolve(null));
      };
      this.#onKeys();
    });
  }

  /** @param {RegExp} pattern */
  #takeKeys(pattern) {
    const taken = String(pattern.exec(this.#keys)?.[0]);
    this.#keys = this.#keys.slice(taken.length);
    return taken;
  }

  /** @param {string | Uint8Array} output */
  #write(output) {
    writeThrough(/** @type {NodeJS.WriteStream} */ (this.#terminal.output), output);
  }
}

module.exports = { PlainRead };
