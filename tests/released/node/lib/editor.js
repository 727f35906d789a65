'use strict';
// The editor that a program reads lines from. index.d.ts documents it.

const { isatty } = require('node:tty');

const { Questions } = require('./callbacks');
const environment = require('./environment');
const { AbortError, EditdError, TimeoutError } = require('./errors');
const { History } = require('./history');
const { Mode } = require('./protocol/messages');
const { incomplete, lineOf, protocolOptions, readPiped, resultOf } = require('./reading');
const { TerminalRead } = require('./relay/read');
const { Session } = require('./session');
const { checkString, printableLines, protocolName, publicName, wholeLines } = require('./text');
const { splitEntered } = require('./tokenize');

/** @typedef {import('../index').ReadOptions} ReadOptions */
/** @typedef {import('../index').KeyFunction} KeyFunction */

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
/** The inputs that are being read, by any editor. @type {Set<string>} */
const busy = new Set();

/**
 * @param {string} what
 * @param {unknown} callback
 */
function checkFunction(what, callback) {
  if (typeof callback !== 'function') throw new TypeError(`${what} must be a function, not ${typeof callback}`);
}

/** @param {string} mode */
const modeRequest = (mode) => ({ Configure: [{ Mode: protocolName(Mode, 'the mode', mode) }] });

/**
 * @param {string} key
 * @param {string} command
 */
const bindRequest = (key, command) =>
  ({ Command: ['bind', checkString('a key', key), checkString('a command', command)] });

class Editor {
  /** @type {Map<string, KeyFunction>} */
  #functions = new Map();
  /** Aborting it ends the open read. @type {AbortController | null} */
  #ending = null;
  /** @type {TerminalRead | null} */
  #read = null;
  /** @type {Promise<unknown>} */
  #reading = Promise.resolve();
  /** @type {import('./reading').Settings} */
  #settings;
  #session;

  /** @param {import('../index').EditorOptions} [options] */
  constructor(options = {}) {
    const { history = 'default', editrc = environment.editrcFile(), hinter, highlighter, validator } = options;
    for (const [name, callback] of Object.entries({ hinter, highlighter, validator })) {
      if (callback !== undefined) checkFunction(name, callback);
    }
    /** @readonly */
    this.history = new History(history ?? 'default');
    this.#settings = { ...options, history };
    const first = [
      { Configure: environment.settings(options.program) },
      ...(options.mode ? [modeRequest(options.mode)] : []),
      ...Object.entries(options.functions ?? {}).map(([name, given]) =>
        typeof given === 'object' ? this.#define(name, given.run, given.help) : this.#define(name, given)),
      ...Object.entries(options.bindings ?? {}).map(([key, command]) => bindRequest(key, command)),
    ];
    this.#session = new Session(first, editrc, options.worker ?? Boolean(hinter ?? highlighter));
  }

  get isInteractive() {
    return Boolean(this.#settings.tty) || isatty(0);
  }

  /**
   * @param {string} [prompt]
   * @param {ReadOptions} [options]
   * @returns {Promise<string | null>}
   */
  readline(prompt = '', options = {}) {
    return this.#start('line', prompt, options);
  }

  /**
   * @param {string} [prompt]
   * @param {ReadOptions} [options]
   * @returns {Promise<string[] | null>}
   */
  readArgv(prompt = '', options = {}) {
    return this.#start('words', prompt, options);
  }

  /**
   * @param {import('../index').WaitOptions} [options]
   * @returns {Promise<string | null>}
   */
  readKey(options = {}) {
    return this.#start('key', '', options);
  }

  /**
   * @param {string} [query]
   * @param {import('../index').WaitOptions} [options]
   * @returns {Promise<string | null>}
   */
  pick(query = '', options = {}) {
    return this.#start('choice', '', { ...options, text: query });
  }

  /** @param {string} text */
  print(text) {
    checkString('the text', text);
    if (!this.#read?.print(text)) process.stdout.write(process.stdout.isTTY ? printableLines(text) : wholeLines(text));
  }

  /** @param {string | Uint8Array} output */
  write(output) {
    const bytes = Buffer.from(output);
    if (!this.#read?.print(bytes)) process.stdout.write(bytes);
  }

  /** @param {string} prompt */
  setPrompt(prompt) {
    return this.#change('Prompt', checkString('the prompt', prompt));
  }

  /** @param {string} prompt */
  setRightPrompt(prompt) {
    return this.#change('RightPrompt', checkString('the prompt', prompt));
  }

  /**
   * @param {string} text
   * @param {number} [cursor]
   */
  setLine(text, cursor) {
    return this.#change('Text', lineOf(text, cursor));
  }

  /** @param {string} text */
  push(text) {
    checkString('the text', text);
    if (!this.#read?.steer({ Push: text })) this.#session.pushed.push(text);
  }

  cancel() {
    this.#ending?.abort(new AbortError());
    return this.#ending !== null;
  }

  /** @returns {Promise<import('../index').EditorState>} */
  async state() {
    const { mode, editing, history_size, history_unique } = await this.#session.call('GetState', 'State');
    return { mode: publicName(mode), editing, historySize: history_size, historyUnique: history_unique };
  }

  /** @param {import('../index').Mode} mode */
  async setMode(mode) {
    await this.#session.apply(modeRequest(mode));
  }

  /**
   * @param {string} key
   * @param {string} command
   */
  async bind(key, command) {
    await this.#session.apply(bindRequest(key, command));
  }

  /**
   * @param {string} name
   * @param {KeyFunction} run
   * @param {string} [help]
   */
  async addFunction(name, run, help) {
    await this.#session.apply(this.#define(name, run, help));
  }

  /**
   * @param {string} line
   * @returns {Promise<string>}
   */
  async command(line) {
    const words = await splitEntered(checkString('the command', line));
    if (!words) throw incomplete();
    return (await this.#session.apply({ Command: words })).output;
  }

  /**
   * @param {string} file
   * @returns {Promise<{ output: string, errors: string[] }>}
   */
  source(file) {
    return this.#session.source(file);
  }

  async close() {
    this.cancel();
    await this.#reading;
    this.#session.close();
    this.history.close();
  }

  /**
   * @param {string} name
   * @param {KeyFunction} run
   */
  #define(name, run, help = '') {
    checkFunction(name, run);
    this.#functions.set(name, run);
    return { Configure: [{ Function: { name, help } }] };
  }

  /** @type {(...values: Parameters<TerminalRead['change']>) => boolean} */
  #change(name, value) {
    this.#read?.change(name, value);
    return this.#read !== null;
  }

  /**
   * @param {import('./reading').Wanted} wanted
   * @param {string} prompt
   * @param {ReadOptions} options
   * @returns {Promise<any>}
   */
  async #start(wanted, prompt, options) {
    const { signal, timeout = Infinity } = options;
    checkString('the prompt', prompt);
    if (timeout !== Infinity && !(timeout >= 0 && timeout <= LONGEST_TIMEOUT_MS)) {
      throw new RangeError(`the timeout must be from 0 to ${LONGEST_TIMEOUT_MS} milliseconds, not ${timeout}`);
    }
    if (signal?.aborted) throw new AbortError({ cause: signal.reason });
    const input = this.isInteractive ? 'terminal' : 'input';
    if (busy.has(input)) throw new EditdError('TERMINAL_BUSY', `this program is already reading from the ${input}`);
    const ending = new AbortController();
    const abort = () => ending.abort(new AbortError({ cause: signal?.reason }));
    signal?.addEventListener('abort', abort);
    const timer = timeout === Infinity ? undefined : setTimeout(() => ending.abort(new TimeoutError()), timeout);
    busy.add(input);
    this.#ending = ending;
    const result = this.#take(wanted, prompt, options, ending).finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      busy.delete(input);
      this.#ending = null;
    });
    this.#reading = result.catch(() => {});
    return result;
  }

  /**
   * @param {import('./reading').Wanted} wanted
   * @param {string} prompt
   * @param {ReadOptions} options
   * @param {AbortController} ending
   */
  async #take(wanted, prompt, options, ending) {
    const settings = this.#settings;
    if (!this.isInteractive) return readPiped(wanted, options, settings, this.history, ending.signal);
    const questions = new Questions(settings, this.#functions, (error) => ending.abort(error));
    const described = protocolOptions(wanted, prompt, options, settings);
    this.#read = new TerminalRead(this.#session, !isatty(0), described, questions, ending);
    try {
      return resultOf(await this.#read.run());
    } finally {
      this.#read = null;
    }
  }
}

module.exports = { Editor };
