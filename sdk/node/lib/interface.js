'use strict';
// An object like the interface of `readline/promises`, whose lines come from an editor.

const { EventEmitter } = require('node:events');
const builtIn = require('node:readline/promises');
const { promisify, stripVTControlCharacters } = require('node:util');

const { Editor } = require('./editor');
const { AbortError, InterruptError } = require('./errors');
const { programName } = require('./files');
const { Inbox } = require('./inbox');
const { warnOfMistake } = require('./warnings');

/** @typedef {import('../readline').InterfaceOptions} InterfaceOptions */
/** @typedef {{ query: string, resolve(line: string): void, reject(error: Error): void }} Question */

/** @param {{ input?: unknown, output?: unknown, terminal?: boolean }} options */
const isOnTerminal = ({ input, output, terminal }) =>
  input === process.stdin && process.stdin.isTTY && Reflect.get(Object(output), 'isTTY') && terminal !== false;

/**
 * @param {InterfaceOptions} options
 * @returns {import('../index').Editor}
 */
function editorFor({ editor, historySize }) {
  if (editor instanceof Editor) return editor;
  const history = programName().replace(/[^\p{Alphabetic}\p{N}_+@:.-]|^[.-]/gu, '_').slice(0, 32) || 'node';
  const options = /** @type {import('../index').EditorOptions | undefined} */ (editor);
  return new Editor({ history: historySize === 0 ? null : history, suggest: Boolean(options?.history), ...options });
}

/**
 * Ours for one of Node's, which gives the matches and the text that they replace, and never adds a space.
 * @param {Function} completer
 * @returns {import('../index').Completer}
 */
const adapt = (completer) => async (line, cursor) => {
  const ask = completer.length === 2 ? promisify(completer) : completer;
  const [matches, typed] = (await ask(line.slice(0, cursor))) ?? [];
  const candidates = (matches ?? []).filter(Boolean).map((/** @type {string} */ text) => ({ text, partial: true }));
  return { start: cursor - (typed?.length ?? 0), candidates };
};

class Interface extends EventEmitter {
  terminal = true;
  closed = false;
  paused = false;
  /** The line that is being edited. It follows the keys by a moment. */
  line = '';
  cursor = 0;
  #wantsPrompt = false;
  /** @type {Question | null} */
  #question = null;
  /** One that is not shown waits for a key. @type {{ stop: AbortController, isShown: boolean } | null} */
  #read = null;
  /** The listeners of iterators, which ask for each line themselves. */
  #iterators = 0;
  #isScheduled = false;
  /** The prompt of the next read, unless it is for a question. */
  #shown = '';
  #prompt;
  #editor;
  #release;

  /** @param {InterfaceOptions} options */
  constructor(options) {
    super();
    const { input, output, completer, prompt = '> ', history, signal } = options;
    if (completer !== undefined && typeof completer !== 'function') throw new TypeError('completer must be a function');
    if (history?.length) warnOfMistake("the 'history' list is not recalled, since editd keeps the history itself");
    this.input = input;
    this.output = output;
    this.completer = completer;
    this.#prompt = prompt;
    const editor = (this.#editor = editorFor(options));
    const stopCapture = editor.captureOutput();
    const close = () => this.close();
    this.#release = () => {
      signal?.removeEventListener('abort', close);
      stopCapture();
      if (editor !== options.editor) void editor.close();
    };
    if (signal?.aborted) process.nextTick(close);
    signal?.addEventListener('abort', close);
    this.on('newListener', () => this.#schedule()).on('removeListener', () => this.#schedule());
  }

  /**
   * @param {string} query
   * @param {{ signal?: AbortSignal }} [options]
   * @returns {Promise<string>}
   */
  async question(query, { signal } = {}) {
    if (this.closed) throw Object.assign(new Error('readline was closed'), { code: 'ERR_USE_AFTER_CLOSE' });
    if (signal?.aborted) throw new AbortError({ cause: signal.reason });
    if (this.#question) throw new Error('the last question has not been answered');
    const abort = () => {
      this.#takeQuestion()?.reject(new AbortError({ cause: signal?.reason }));
      this.#read?.stop.abort();
    };
    signal?.addEventListener('abort', abort);
    try {
      return await new Promise((resolve, reject) => {
        this.#question = { query: String(query), resolve, reject };
        this.prompt();
      });
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  prompt() {
    this.resume();
    this.#want(this.#prompt);
  }

  /** @param {string} prompt */
  setPrompt(prompt) {
    this.#prompt = prompt;
  }

  getPrompt() {
    return this.#question?.query ?? this.#prompt;
  }

  getCursorPos() {
    const rows = `${this.getPrompt()}${this.line.slice(0, this.cursor)}`.split('\n');
    return { rows: rows.length - 1, cols: stripVTControlCharacters(String(rows.at(-1))).length };
  }

  /**
   * @param {string | Buffer | null | undefined} data
   * @param {{ ctrl?: boolean, meta?: boolean, name?: string }} [key]
   */
  write(data, { ctrl, meta, name = '' } = {}) {
    const letter = name.length === 1 ? name : { return: '\r', enter: '\n', backspace: '\x7f', tab: '\t' }[name];
    const key = ctrl && letter ? String.fromCharCode(letter.charCodeAt(0) & 0x1f) : letter;
    if (name && !key) warnOfMistake(`write cannot press the key '${name}'`);
    this.resume();
    if (!this.#wantsPrompt) this.#want('');
    this.#editor.push(key ? `${meta ? '\x1b' : ''}${key}` : String(data ?? ''));
  }

  pause() {
    if (this.paused) return this;
    this.paused = true;
    this.#read?.stop.abort('pause');
    this.emit('pause');
    return this;
  }

  resume() {
    if (!this.paused) return this;
    this.paused = false;
    this.emit('resume');
    this.#schedule();
    return this;
  }

  close() {
    if (this.closed) return;
    this.pause();
    this.closed = true;
    this.#release();
    this.emit('close');
  }

  async *[Symbol.asyncIterator]() {
    /** @type {Inbox<string | null>} */
    const lines = new Inbox();
    let waiting = 0;
    const put = (line = null) => (waiting++, lines.put(line));
    this.#iterators++;
    this.on('line', put).on('close', put);
    try {
      while (waiting > 0 || !this.closed) {
        if (waiting === 0 && !this.#wantsPrompt) this.#want('');
        const line = await lines.take();
        waiting--;
        if (line === null) return;
        yield line;
      }
    } finally {
      this.#iterators--;
      this.off('line', put).off('close', put);
    }
  }

  /** @param {string} prompt */
  #want(prompt) {
    this.#wantsPrompt = true;
    this.#shown = prompt;
    if (this.#read?.isShown) this.#editor.setPrompt(this.#question?.query ?? prompt);
    else this.#read?.stop.abort();
    this.#schedule();
  }

  #takeQuestion() {
    const question = this.#question;
    this.#question = null;
    this.#wantsPrompt = false;
    return question;
  }

  /** A turn later, so that what the program prints and asks for at once comes first. */
  #schedule() {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    setImmediate(() => {
      this.#isScheduled = false;
      const isWanted = this.#wantsPrompt || this.listenerCount('line') > this.#iterators;
      if (!isWanted || this.paused || this.closed) this.#read?.stop.abort();
      else if (!this.#read) void this.#readOnce();
    });
  }

  /** Node's interface takes keys with no prompt too. Until one comes, nothing is drawn. */
  async #readOnce() {
    const { stop: { signal }, isShown } = (this.#read = { stop: new AbortController(), isShown: this.#wantsPrompt });
    const reading = isShown ? this.#readLine(signal) : this.#editor.readKey({ signal });
    const [result] = await Promise.allSettled([reading]);
    this.#read = null;
    this.#schedule();
    if (result.status === 'rejected') return this.#fail(result.reason, isShown);
    if (result.value === null) return this.#end();
    if (!isShown) return this.#startWith(result.value);
    [this.line, this.cursor] = ['', 0];
    const question = this.#takeQuestion();
    if (question) return question.resolve(result.value);
    // Node's interface gives each pasted row by itself.
    for (const row of this.#editor.validator ? [result.value] : result.value.split('\n')) this.emit('line', row);
  }

  /** @param {string} key the first of a line that had no prompt */
  #startWith(key) {
    if (/^[\r\n]$/.test(key) && !this.#wantsPrompt) {
      this.output?.write('\n');
      return this.emit('line', '');
    }
    // Text that was pushed earlier may be waiting, and comes after this key.
    if (/^\P{Cc}$/u.test(key)) [this.line, this.cursor] = [key, key.length];
    else if (key.length === 1) this.#editor.push(key);
    if (!this.#wantsPrompt) this.#want('');
  }

  /** @param {AbortSignal} signal */
  #readLine(signal) {
    const { completer, line: text, cursor } = this;
    /** @type {import('../index').Callbacks['hinter']} */
    const hinter = (line, at, context) => {
      [this.line, this.cursor] = [line, at];
      return this.#editor.hinter?.(line, at, context);
    };
    const options = { text, cursor, signal, hinter, completer: completer && adapt(completer) };
    return this.#editor.readline(this.#question?.query ?? this.#shown, options);
  }

  /**
   * @param {unknown} error
   * @param {boolean} wasShown
   */
  #fail(error, wasShown) {
    if (error instanceof AbortError) {
      // After a pause the line is taken up again.
      if (wasShown) [this.line, this.cursor] = error.cause === 'pause' ? [error.text, error.cursor] : ['', 0];
    } else if (!(error instanceof InterruptError)) {
      const question = this.#takeQuestion();
      if (question) question.reject(/** @type {Error} */ (error));
      else this.pause().emit('error', error);
    } else if (error.signal === 'SIGINT') {
      if (!this.emit('SIGINT')) this.#end();
      [this.line, this.cursor] = ['', 0];
    }
  }

  #end() {
    this.#takeQuestion()?.reject(new AbortError());
    this.close();
  }
}

// Node 18 has no `using`.
const dispose = Reflect.get(Symbol, 'dispose');
if (dispose) Reflect.set(Interface.prototype, dispose, Interface.prototype.close);

/**
 * @param {any} input the options, or the input stream
 * @param {any[]} rest
 */
function createInterface(input, ...rest) {
  const [output, completer, terminal] = rest;
  const options = input?.input ? input : { input, output, completer, terminal };
  return isOnTerminal(options) ? new Interface(options) : builtIn.createInterface(options);
}

module.exports = { Interface, createInterface, isOnTerminal };
