'use strict';
// Answers the daemon's questions with the program's callbacks. They count in string indices, and the daemon in bytes.

const { setImmediate: nextTurn } = require('node:timers/promises');

const { open } = require('./protocol/codec');
const { Outcome } = require('./protocol/messages');
const { byteOffsets, checkString, indexOfByte, protocolName } = require('./text');
const { checkOptions, warnOfMistake } = require('./warnings');
const { splitEntered } = require('./words');

/** @typedef {import('./protocol/codec').Variant} Variant */
/** @typedef {(request: Variant) => void} Send */
/** @typedef {import('./options').Options} Options */

const LIST_ITEMS = 1 << 20;
const SPAN = ['start', 'end', 'color', 'background', 'bold', 'dim', 'italic', 'underline', 'reverse'];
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

/** A validator's answer for input that is whole and wrong. */
class Invalid {
  /**
   * @param {string} message
   * @param {number} [cursor]
   */
  constructor(message, cursor) {
    this.message = checkString('the message', message);
    this.cursor = cursor;
  }
}

/**
 * Whether Enter ends the read.
 * @param {Options} options
 * @param {string} text
 * @param {AbortSignal} signal
 */
async function validate({ wanted, validator }, text, signal) {
  if (wanted === 'words' && !splitEntered(text)) return false;
  const verdict = validator ? await validator(text, { signal }) : true;
  if (verdict instanceof Invalid) return verdict;
  if (/** @type {unknown} */ (verdict) instanceof Error) {
    warnOfMistake('the validator returned an Error, which accepts the line; return new Invalid(message)');
  }
  return Boolean(verdict);
}

/**
 * What the completer offers, with `start` as a string index.
 * @param {Options} options
 * @param {string} line
 * @param {number} cursor
 * @param {import('../index').CompletionContext} context
 */
async function complete({ completer, quote = true }, line, cursor, context) {
  const given = (typeof completer === 'function' ? await completer(line, cursor, context) : completer) ?? [];
  if (typeof given !== 'object' || !(Symbol.iterator in given || 'candidates' in given)) {
    throw new TypeError('a completer must return a list of candidates, or { start, candidates }');
  }
  const { start = quote ? undefined : context.wordStart, candidates } =
    'candidates' in given ? given : { start: undefined, candidates: given };
  // This is how Node's own completers answer.
  if (Array.isArray(given) && Array.isArray(given[0])) {
    throw new TypeError("a completer must return a list of candidates; `editd/readline` takes Node's [matches, line]");
  }
  const listed = [];
  for (const candidate of candidates) {
    const whole = typeof candidate === 'string' ? { text: candidate } : candidate;
    checkString("a candidate's text", whole?.text);
    if (listed.push(whole) === LIST_ITEMS) break;
  }
  return { start: start === undefined ? null : Math.min(start, cursor), candidates: listed };
}

/** The questions of one read. */
class Questions {
  /** The line of the bound function that is running. @type {import('../index').Line | null} */
  edited = null;
  /** @type {Map<number, AbortController>} */
  #open = new Map();
  /** @type {((key: string | null) => void)[]} */
  #keyReaders = [];
  #options;
  #functions;
  #send;
  #fail;

  /**
   * @param {Options} options
   * @param {Map<string, import('../index').KeyFunction>} functions
   * @param {Send} send
   * @param {(error: unknown) => void} fail ends the read
   */
  constructor(options, functions, send, fail) {
    this.#options = options;
    this.#functions = functions;
    this.#send = send;
    this.#fail = fail;
  }

  /**
   * @param {number} id
   * @param {Variant} question
   */
  ask(id, question) {
    const wanted = new AbortController();
    this.#open.set(id, wanted);
    this.#answer(...open(question), wanted.signal)
      .then((answer) => !wanted.signal.aborted && this.#open.delete(id) && this.#send({ Answer: { id, answer } }))
      .catch((error) => (wanted.signal.aborted && error?.name === 'AbortError') || this.#fail(error));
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
   * @returns {Promise<Variant>}
   */
  async #answer(kind, details, signal) {
    const { line = '' } = details;
    const cursor = indexOfByte(line, details.cursor ?? 0);
    switch (kind) {
      case 'Complete':
        return { Candidates: await this.#complete(details, cursor, signal) };
      case 'Decorate':
        return { Decoration: await this.#decorate(line, cursor, signal) };
      case 'IsComplete':
        return this.#validate(line, signal);
      default:
        return { Function: await this.#run(details, cursor, signal) };
    }
  }

  /**
   * @param {string} line
   * @param {AbortSignal} signal
   */
  async #validate(line, signal) {
    const verdict = await validate(this.#options, line, signal);
    if (typeof verdict === 'boolean') return { IsComplete: verdict };
    const { message, cursor } = verdict;
    return { Invalid: { message, cursor: cursor === undefined ? null : byteOffsets(line)(cursor) } };
  }

  /**
   * @param {{ line: string, words: string[], word: string, word_index: number, word_start: number }} details
   * @param {number} cursor
   * @param {AbortSignal} signal
   */
  async #complete({ line, words, word, word_index, word_start }, cursor, signal) {
    const context = { words, word, wordIndex: word_index, wordStart: indexOfByte(line, word_start), signal };
    const { start, candidates } = await complete(this.#options, line, cursor, context);
    return { start: start === null ? null : byteOffsets(line)(start), candidates };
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
    const { hinter, highlighter } = this.#options;
    const hinted = (async () => hinter && hinter(line, cursor, { signal }))();
    const highlighted = (async () => highlighter && highlighter(line, { signal }))();
    const [hint, styled] = await Promise.all([hinted, highlighted]);
    const offsetOf = byteOffsets(line);
    const spans = Array.from(styled || [], (span) => {
      const { start, end, color, background, ...flags } = span;
      const style = { ...flags, foreground: colorOf(color), background: colorOf(background) };
      // A lexer's token may have fields of its own, but a span that styles nothing is a slip.
      if (!SPAN.slice(2).some((name) => name in span)) checkOptions('a span', span, SPAN);
      return { start: offsetOf(start), end: offsetOf(end), style };
    });
    return { hint: hint ? checkString('a hint', hint) : null, spans: spans.slice(0, LIST_ITEMS) };
  }

  /**
   * @param {{ name: string, key: string, line: string }} details
   * @param {number} cursor
   * @param {AbortSignal} signal
   */
  async #run({ name, key, line: text }, cursor, signal) {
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
        this.#send('ReadKey');
        return new Promise((resolve) => this.#keyReaders.push(resolve));
      },
    };
    const run = this.#functions.get(name) ?? (() => 'error');
    this.edited = line;
    const given = await run(line);
    if (this.edited === line) this.edited = null;
    const outcome = protocolName(Outcome, "a bound function's outcome", given ?? 'refresh');
    return { line: checkString('line.text', line.text), cursor: byteOffsets(line.text)(line.cursor), outcome };
  }
}

module.exports = { Invalid, Questions, complete, validate };
