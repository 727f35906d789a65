'use strict';
// A feed of changes to a history. It carries on when the daemon is restarted; changes in the gap are missed.

const { AbortError, codeOf } = require('./errors');
const { Inbox } = require('./inbox');
const { Link } = require('./socket');

/** @typedef {import('../index').HistoryChange} HistoryChange */

class Watch {
  /** @type {Inbox<[string, any]>} */
  #inbox = new Inbox();
  #link = new Link();
  #isOver = false;
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  #name;
  #signal;
  #convert;

  /**
   * @param {string | null} name
   * @param {AbortSignal | undefined} signal
   * @param {(change: any) => HistoryChange} convert
   */
  constructor(name, signal, convert) {
    this.#name = name;
    this.#signal = signal;
    this.#convert = convert;
    signal?.addEventListener('abort', this.#stop);
  }

  async subscribe() {
    try {
      this.#checkSignal();
      await this.#link.use((connection) => {
        connection.listen((name, value) => this.#inbox.put([name, value]));
        return connection.call({ History: { Watch: this.#name } }, 'History');
      });
    } catch (error) {
      if (!this.#isOver) this.#fail(error);
      this.#checkSignal();
    }
  }

  next() {
    const next = this.#last.then(() => this.#next());
    this.#last = next.catch(() => {});
    return next;
  }

  /** @returns {Promise<IteratorResult<HistoryChange>>} */
  async return() {
    this.#stop();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator]() {
    return this;
  }

  /** @returns {Promise<IteratorResult<HistoryChange>>} */
  async #next() {
    while (!this.#isOver) {
      const [name, value] = await this.#inbox.take();
      if (name === 'HistoryChanged') return { done: false, value: this.#convert(value) };
      if (name !== 'Closed' || this.#isOver) continue;
      if (codeOf(value) !== 'DISCONNECTED') this.#fail(value);
      await this.subscribe();
    }
    this.#checkSignal();
    return { done: true, value: undefined };
  }

  #checkSignal() {
    if (this.#signal?.aborted) throw new AbortError({ cause: this.#signal.reason });
  }

  /** @param {unknown} error */
  #fail(error) {
    this.#stop();
    throw error;
  }

  #stop = () => {
    this.#isOver = true;
    this.#signal?.removeEventListener('abort', this.#stop);
    this.#link.close();
  };
}

module.exports = { Watch };
