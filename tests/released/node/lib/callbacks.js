'use strict';
// Answers the daemon's questions with the program's callbacks. They count in string indices, and the daemon in bytes.

const { setImmediate: nextTurn } = require('node:timers/promises');

const { open } = require('./protocol/codec');
const { Outcome } = require('./protocol/messages');
const { byteOffsets, checkString, indexOfByte, protocolName } = require('./text');

/** @typedef {import('./protocol/codec').Variant} Variant */
/** @typedef {import('./connection').Connection} Connection */

const LIST_ITEMS = 1 << 20;
const COLORS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

/** @param {import('../index').Color | undefined} color */
function colorOf(color) {
  if (color === undefined) return null;
  const digits = /^#([\da-f]{6})$/i.exec(String(color))?.[1];
  if (digits) return { Rgb: [...Buffer.from(digits, 'hex')] };
  const index = typeof color === 'number' ? color : COLORS.indexOf(color);
  if (Number.isInteger(index) && index >= 0 && index <= 255) return { Indexed: index };
  throw new TypeError(`a colour must be one of ${COLORS.join(', ')}, a number up to 255 or #rrggbb, not ${color}`);
}

/** The questions of one read. */
class Questions {
  /** Settles once no bound function is running. @type {Promise<unknown>} */
  functionDone = Promise.resolve();
  /** @type {Map<number, AbortController>} */
  #open = new Map();
  /** @type {((key: string | null) => void)[]} */
  #keyReaders = [];
  #callbacks;
  #functions;
  #fail;

  /**
   * @param {import('../index').Callbacks} callbacks
   * @param {Map<string, import('../index').KeyFunction>} functions
   * @param {(error: unknown) => void} fail ends the read
   */
  constructor(callbacks, functions, fail) {
    this.#callbacks = callbacks;
    this.#functions = functions;
    this.#fail = fail;
  }

  /**
   * @param {number} id
   * @param {Variant} question
   * @param {Connection} connection
   */
  ask(id, question, connection) {
    const wanted = new AbortController();
    this.#open.set(id, wanted);
    const [kind, details] = open(question);
    const answered = this.#answer(kind, details, wanted.signal, connection)
      .then((answer) => !wanted.signal.aborted && this.#open.delete(id) && connection.send({ Answer: { id, answer } }))
      .catch((error) => (wanted.signal.aborted && error?.name === 'AbortError') || this.#fail(error));
    if (kind === 'Function') this.functionDone = answered;
  }

  /** @param {number} id */
  withdraw(id) {
    this.#open.get(id)?.abort();
    this.#open.delete(id);
  }

  withdrawAll() {
    for (const id of this.#open.keys()) this.withdraw(id);
    for (const reader of this.#keyReaders.splice(0)) reader(null);
  }

  /** @param {string} key */
  giveKey(key) {
    this.#keyReaders.shift()?.(key);
  }

  /**
   * @param {string} kind
   * @param {any} details
   * @param {AbortSignal} signal
   * @param {Connection} connection
   * @returns {Promise<Variant>}
   */
  async #answer(kind, details, signal, connection) {
    const { line = '' } = details;
    const cursor = indexOfByte(line, details.cursor ?? 0);
    switch (kind) {
      case 'Complete':
        return { Candidates: await this.#complete(details, cursor, signal) };
      case 'Decorate':
        return { Decoration: await this.#decorate(line, cursor, signal) };
      case 'IsComplete':
        return { IsComplete: await this.#callbacks.validator?.(line) };
      case 'Function':
        return { Function: await this.#run(details, cursor, signal, connection) };
      default:
        return { Alias: null };
    }
  }

  /**
   * @param {{ line: string, words: string[], word: string, word_index: number, word_start: number }} details
   * @param {number} cursor
   * @param {AbortSignal} signal
   */
  async #complete({ line, words, word, word_index, word_start }, cursor, signal) {
    const { completer } = this.#callbacks;
    const context = { words, word, wordIndex: word_index, wordStart: indexOfByte(line, word_start), signal };
    const given = (typeof completer === 'function' ? await completer(line, cursor, context) : completer) ?? [];
    if (typeof given !== 'object' || !(Symbol.iterator in given || 'candidates' in given)) {
      throw new TypeError('a completer must return a list of candidates, or { start, candidates }');
    }
    const { start, candidates } = 'candidates' in given ? given : { start: undefined, candidates: given };
    const listed = [];
    for (const candidate of candidates) {
      const whole = typeof candidate === 'string' ? { text: candidate } : candidate;
      checkString("a candidate's text", whole?.text);
      if (listed.push(whole) === LIST_ITEMS) break;
    }
    return { start: start === undefined ? null : byteOffsets(line)(Math.min(start, cursor)), candidates: listed };
  }

  /**
   * @param {string} line
   * @param {number} cursor
   * @param {AbortSignal} signal
   */
  async #decorate(line, cursor, signal) {
    // If the end of the read is already waiting, it need not wait for a slow highlighter as well.
    await nextTurn();
    signal.throwIfAborted();
    const { hinter, highlighter } = this.#callbacks;
    const hinted = (async () => hinter?.(line, cursor, { signal }))();
    const highlighted = (async () => highlighter?.(line, { signal }))();
    const [hint, styled] = await Promise.all([hinted, highlighted]);
    const offsetOf = byteOffsets(line);
    const spans = Array.from(styled ?? [], ({ start, end, color, background, ...flags }) => ({
      start: offsetOf(start),
      end: offsetOf(end),
      style: { ...flags, foreground: colorOf(color), background: colorOf(background) },
    }));
    return { hint: hint ? checkString('a hint', hint) : null, spans: spans.slice(0, LIST_ITEMS) };
  }

  /**
   * @param {{ name: string, key: string, line: string }} details
   * @param {number} cursor
   * @param {AbortSignal} signal
   * @param {Connection} connection
   */
  async #run({ name, key, line: text }, cursor, signal, connection) {
    /** @type {import('../index').Line} */
    const line = {
      text,
      cursor,
      key,
      signal,
      insert(added) {
        line.text = line.text.slice(0, line.cursor) + added + line.text.slice(line.cursor);
        line.cursor += added.length;
      },
      readKey: async () => {
        if (signal.aborted) return null;
        connection.send('ReadKey');
        return new Promise((resolve) => this.#keyReaders.push(resolve));
      },
    };
    const run = this.#functions.get(name) ?? (() => 'error');
    const outcome = protocolName(Outcome, "a bound function's outcome", (await run(line)) ?? 'refresh');
    return { line: checkString('line.text', line.text), cursor: byteOffsets(line.text)(line.cursor), outcome };
  }
}

module.exports = { Questions };
