'use strict';
// The editor that a program reads lines from. index.d.ts documents it.

const { isatty } = require('node:tty');

const { EditdError, incomplete, messageOf } = require('./errors');
const { programName, readAtMost } = require('./files');
const { History, UnchosenHistory } = require('./history');
const { OF_EDITOR, SHARED, checkFunction, editorOptions, lineOf, readOptions, usable } = require('./options');
const { captureOutput, printAbove } = require('./output');
const { Keys, Mode } = require('./protocol/messages');
const { Reader } = require('./reader');
const { Session } = require('./session');
const { checkString, printableLines, protocolName, publicName, wholeLines } = require('./text');
const { warnOfMistake } = require('./warnings');
const { splitEntered } = require('./words');

/** @typedef {import('../index').ReadOptions} ReadOptions */
/** @typedef {import('../index').KeyFunction} KeyFunction */

/** One byte over the daemon's limit is enough for it to refuse the file. */
const EDITRC_BYTES = (1 << 20) + 1;

/** @param {string} mode */
const modeRequest = (mode) => ({ Configure: [{ Mode: protocolName(Mode, 'the mode', mode) }] });

/**
 * @param {string} key
 * @param {string} command
 */
const bindRequest = (key, command) =>
  ({ Command: ['bind', checkString('a key', key), checkString('a command', command)] });

class Editor {
  #settings;
  #reader;
  #session;

  static {
    // Setting an option as a property must not go unnoticed. A subclass may use these names for itself.
    for (const name of OF_EDITOR.filter((each) => each !== 'history')) {
      Object.defineProperty(this.prototype, name, {
        /** @this {Editor} */
        get() {
          return SHARED.includes(name) ? Reflect.get(this.#settings, name) : undefined;
        },
        /** @this {Editor} */
        set(value) {
          if (SHARED.includes(name) && name in usable({ [name]: value })) {
            Reflect.set(this.#settings, name, value);
          } else if (this.constructor !== Editor || !SHARED.includes(name)) {
            if (this.constructor === Editor) warnOfMistake(`only new Editor() takes '${name}'`);
            Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
          }
        },
      });
    }
  }

  /** @param {import('../index').EditorOptions | string} [given] */
  constructor(given = {}) {
    const options = (this.#settings = editorOptions(given));
    const { program = programName(), keys, mode } = options;
    /** @readonly @type {History} */
    this.history = options.history === null ? new UnchosenHistory() : new History(options.history);
    this.#reader = new Reader(this.history);
    this.#session = new Session([
      { Configure: [{ Program: program }] },
      ...(options.ignoreSpace === false ? [{ Configure: ['RecordIndented'] }] : []),
      ...(keys ? [{ Configure: [{ Keys: protocolName(Keys, 'keys', keys) }] }] : []),
      ...(mode ? [modeRequest(mode)] : []),
      ...Object.entries(options.functions ?? {}).map(([name, each]) =>
        typeof each === 'object' ? this.#define(name, each.run, each.help) : this.#define(name, each)),
      ...Object.entries(options.bindings ?? {}).map(([key, command]) => bindRequest(key, command)),
    ], options);
  }

  get isInteractive() {
    return Boolean(this.#settings.tty) || isatty(0);
  }

  /** @returns {Promise<import('../index').Backend>} */
  async backend() {
    return !this.isInteractive ? 'pipe' : (await this.#session.forRead()) ? 'editd' : 'plain';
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
    return this.#start('choice', '', options, { text: query });
  }

  /**
   * @param {string} text
   * @param {unknown[]} rest
   */
  print(text, ...rest) {
    checkString('the text', text);
    // `forEach` passes an index and the list.
    if (rest.length > 0 && !Array.isArray(rest[1])) warnOfMistake('print takes one string, and ignores the rest');
    this.#show(text, () => process.stdout.write(process.stdout.isTTY ? printableLines(text) : wholeLines(text)));
  }

  /** @param {string | Uint8Array} output */
  write(output) {
    const bytes = Buffer.from(output);
    this.#show(bytes, () => process.stdout.write(bytes));
  }

  captureOutput() {
    return captureOutput();
  }

  /** @param {string} prompt */
  setPrompt(prompt) {
    checkString('the prompt', prompt);
    return this.#reader.steer((read) => read.setPrompt(prompt));
  }

  /** @param {string} prompt */
  setRightPrompt(prompt) {
    checkString('the prompt', prompt);
    return this.#reader.steer((read) => read.setRightPrompt(prompt));
  }

  /** @param {string} text */
  setToolbar(text) {
    checkString('the toolbar', text);
    return this.#reader.steer((read) => read.setToolbar(text));
  }

  /** @returns {Promise<{ text: string, cursor: number } | null>} */
  currentLine() {
    return new Promise((resolve) => this.#reader.steer((read) => resolve(read.currentLine()), () => resolve(null)));
  }

  /**
   * @param {string} text
   * @param {number} [cursor]
   */
  setLine(text, cursor) {
    // A wrong argument fails now, and not when the read has started.
    lineOf(text, cursor);
    return this.#reader.steer((read) => read.setLine(text, cursor ?? text.length));
  }

  /** @param {string} text */
  push(text) {
    checkString('the text', text);
    this.#reader.steer((read) => read.push(text), () => this.#reader.pushed.push(text));
  }

  cancel() {
    return this.#reader.cancel();
  }

  /** @returns {Promise<import('../index').EditorState>} */
  async state() {
    const { mode = 'Emacs', editing = true, history_size = null, history_unique = false } =
      (await this.#session.state()) ?? {};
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
    const words = splitEntered(checkString('the command', line));
    if (!words) throw incomplete();
    return (await this.#session.apply({ Command: words })).output;
  }

  /**
   * @param {string} file
   * @returns {Promise<{ output: string, errors: string[] }>}
   */
  async source(file) {
    let contents;
    try {
      contents = readAtMost(file, EDITRC_BYTES);
    } catch (cause) {
      throw new EditdError('FAILED', `cannot read ${file}: ${messageOf(cause)}`, { cause });
    }
    return this.#session.apply({ Source: { file_name: file, contents } });
  }

  async close() {
    this.cancel();
    await this.#reader.done;
    this.#session.close();
    this.history.close();
  }

  /**
   * @param {string} name
   * @param {KeyFunction} run
   */
  #define(name, run, help = '') {
    checkFunction(name, run);
    this.#reader.functions.set(name, run);
    return { Configure: [{ Function: { name, help } }] };
  }

  /**
   * @param {string | Uint8Array} output
   * @param {() => void} withoutPrompt
   */
  #show(output, withoutPrompt) {
    // The prompt may be another editor's.
    const otherwise = () => (process.stdout.isTTY && printAbove(output)) || withoutPrompt();
    this.#reader.steer((read) => read.print(output), otherwise);
  }

  /**
   * @param {import('./options').Wanted} wanted
   * @param {string} prompt
   * @param {ReadOptions} given
   * @param {ReadOptions} [fixed]
   */
  async #start(wanted, prompt, given, fixed) {
    const options = { ...readOptions(wanted, prompt, given, this.#settings), ...fixed };
    return this.#reader.read(options, this.isInteractive ? this.#session : null);
  }
}

module.exports = { Editor };
