'use strict';

/**
 * A queue with one consumer, who waits for what has not yet arrived.
 * @template T
 */
class Inbox {
  /** @type {T[]} */
  #items = [];
  #wake = () => {};

  /** @param {T} item */
  put(item) {
    this.#items.push(item);
    this.#wake();
  }

  async take() {
    while (this.#items.length === 0) await new Promise((resolve) => (this.#wake = () => resolve(null)));
    return /** @type {T} */ (this.#items.shift());
  }
}

module.exports = { Inbox };
