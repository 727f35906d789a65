'use strict';
// Starts each of an editor's reads: with editd, or else a row at a time.

const { AbortError, EditdError, TimeoutError, codeOf, isGivenUp, messageOf, unlessAborted } = require('./errors');
const { Reading } = require('./reading');
const { warn } = require('./warnings');

/** @typedef {import('./options').Options} Options */
/** @typedef {Omit<Reading, 'run'>} OpenRead */
/**
 * Until a read on a terminal has its prompt, what steers it waits.
 * @typedef {{ stop: AbortController, open: OpenRead | null, waiting: (() => void)[] | null }} Current
 */

/** How many entries plain input can recall. */
const RECALLED = 1000;
/**
 * The read that has each input. Its session is held so that it is not collected meanwhile.
 * @type {Map<string, { stop: AbortController, done: Promise<unknown>, session: unknown }>}
 */
const busy = new Map();

class Reader {
  /** Text for the next read on a terminal to take as typed. @type {string[]} */
  pushed = [];
  /** @type {Map<string, import('../index').KeyFunction>} */
  functions = new Map();
  /** Settles when no read is open. @type {Promise<unknown>} */
  done = Promise.resolve();
  /** @type {Current | null} */
  #current = null;
  /** What plain input recalls when there is no shared history; newest first. @type {string[]} */
  #entered = [];
  #history;

  /** @param {import('./history').History} history */
  constructor(history) {
    this.#history = history;
  }

  cancel() {
    this.#current?.stop.abort(new AbortError());
    return this.#current !== null;
  }

  /**
   * Acts on the read that is open on a terminal, and says whether there is one.
   * @param {(read: OpenRead) => unknown} action gives false if it is too late
   * @param {() => void} [otherwise] for when there is none, or it ends before it has a prompt
   */
  steer(action, otherwise) {
    const current = this.#current;
    const act = () => {
      const isDone = current?.open ? action(current.open) !== false : false;
      if (!isDone) otherwise?.();
      return isDone;
    };
    return current?.waiting ? current.waiting.push(act) > 0 : act();
  }

  /**
   * @param {Options} options
   * @param {import('./session').Session | null} session null for a pipe or a file
   * @returns {Promise<any>}
   */
  async read(options, session) {
    const { signal, timeout = Infinity } = options;
    if (signal?.aborted) throw new AbortError({ cause: signal.reason });
    const input = session ? 'terminal' : 'input';
    const earlier = busy.get(input);
    if (earlier && !earlier.stop.signal.aborted) {
      throw new EditdError('TERMINAL_BUSY', `this program is already reading from the ${input}`);
    }
    const stop = new AbortController();
    const abort = () => stop.abort(new AbortError({ cause: signal?.reason }));
    signal?.addEventListener('abort', abort);
    const timer = timeout === Infinity ? undefined : setTimeout(() => stop.abort(new TimeoutError()), timeout);
    /** @type {Current} */
    const current = (this.#current = { stop, open: null, waiting: session && [] });
    const release = (/** @type {OpenRead | null} */ open) => {
      const { waiting } = current;
      Object.assign(current, { open, waiting: null });
      waiting?.forEach((act) => act());
    };
    const start = () => (session ? this.#edit(options, session, stop, release) : this.#readPiped(options, stop.signal));
    const result = (earlier ? earlier.done.then(start) : start()).finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      release(null);
      if (busy.get(input)?.stop === stop) busy.delete(input);
      if (this.#current === current) this.#current = null;
    });
    this.done = result.catch(() => {});
    busy.set(input, { stop, done: this.done, session });
    return result;
  }

  /**
   * @param {Options} options
   * @param {import('./session').Session} session
   * @param {AbortController} stop
   * @param {(read: OpenRead) => void} onOpen
   */
  async #edit(options, session, stop, onOpen) {
    const { text = '', cursor = text.length, secret } = options;
    /** @type {<T>(promise: Promise<T>) => Promise<T>} */
    const beforePrompt = (promise) => unlessAborted(promise, stop.signal).catch((error) => {
      throw isGivenUp(error) && !secret ? Object.assign(error, { text, cursor }) : error;
    });
    const connection = await beforePrompt(session.forRead());
    if (connection) {
      await beforePrompt(connection.showWarnings());
      const reading = new Reading(connection, options, this.functions, stop);
      const result = reading.run(this.pushed.splice(0));
      onOpen(reading);
      return result;
    }
    if (options.wanted === 'choice') throw session.obstacle;
    // A daemon that is out of order would hold up each prompt.
    const isShared = options.history !== null && codeOf(session.obstacle) === 'NOT_INSTALLED';
    const shared = isShared ? await beforePrompt(this.#recall()) : null;
    const { PlainRead } = require('./plain');
    const plain = new PlainRead(options, shared ?? (options.history === null ? [] : this.#entered), stop);
    const result = plain.run(this.pushed.splice(0), async (line) => {
      if (options.record && shared) await this.#record(line);
      else if (options.record && /^\S/.test(line)) this.#entered = [line, ...this.#entered].slice(0, RECALLED);
    });
    onOpen(plain);
    return result;
  }

  /**
   * @param {Options} options
   * @param {AbortSignal} signal
   */
  async #readPiped(options, signal) {
    if (options.wanted === 'choice') {
      throw new EditdError('TERMINAL', 'the picker needs a terminal, and the input is not one');
    }
    const record = async (/** @type {string} */ text) => options.recordPiped && this.#record(text);
    return require('./rows').readRows(require('./piped').piped, options, signal, record);
  }

  /** Null when there is no daemon. Node's line input can show neither a control character nor several rows. */
  async #recall() {
    const entries = await this.#history.list({ order: 'newest', unique: true, limit: RECALLED }).catch(() => null);
    return entries?.map(({ text }) => text).filter((text) => !/\p{Cc}/u.test(text)) ?? null;
  }

  /** @param {string} text */
  #record(text) {
    return this.#history.add(text).catch((error) => warn(`the line was not recorded: ${messageOf(error)}`));
  }
}

module.exports = { Reader };
