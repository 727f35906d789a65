'use strict';
// Text for above the prompt. Each piece is shown once and in order, whatever becomes of the read or the daemon.

const { printableLines } = require('../text');

class Prints {
  /** @type {Set<{ output: string | Uint8Array, isSent: boolean }>} */
  #unshown = new Set();
  #isClosed = false;

  /**
   * @param {string | Uint8Array} output text to make harmless, or bytes to write as they are
   * @param {import('../connection').Connection | null} connection null while no prompt is on the screen
   * @returns {boolean} false after `writeRest`
   */
  add(output, connection) {
    if (this.#isClosed) return false;
    const piece = { output, isSent: false };
    this.#unshown.add(piece);
    if (connection) this.#send(piece, connection);
    return true;
  }

  /**
   * Sends what has waited for a prompt.
   * @param {import('../connection').Connection} connection
   */
  sendWaiting(connection) {
    for (const piece of this.#unshown) if (!piece.isSent) this.#send(piece, connection);
  }

  /**
   * Writes what no daemon has shown, once the read is over.
   * @param {import('./terminal').Terminal} terminal
   */
  writeRest(terminal) {
    for (const { output } of this.#unshown) {
      terminal.write(typeof output === 'string' ? printableLines(output) : output);
    }
    this.#unshown.clear();
    this.#isClosed = true;
  }

  /**
   * @param {{ output: string | Uint8Array, isSent: boolean }} piece
   * @param {import('../connection').Connection} connection
   */
  #send(piece, connection) {
    piece.isSent = true;
    const settle = (/** @type {boolean} */ shown) => (shown ? this.#unshown.delete(piece) : (piece.isSent = false));
    const request = typeof piece.output === 'string' ? { Print: piece.output } : { Write: piece.output };
    connection.call(request, 'Printed').then(settle, () => settle(false));
  }
}

module.exports = { Prints };
