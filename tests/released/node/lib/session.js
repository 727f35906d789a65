'use strict';
// One editor in the daemon, and what it takes to make a new daemon's editor like it.

const { isDeepStrictEqual } = require('node:util');

const { Connection, Link } = require('./connection');
const { readAtMost } = require('./environment');
const { EditdError, codeOf, messageOf } = require('./errors');
const { open } = require('./protocol/codec');
const { NOTHING } = require('./protocol/frames');
const { warn } = require('./text');

/** @typedef {import('./protocol/codec').Variant} Variant */

/** One byte over the daemon's limit is enough for it to refuse the file. */
const EDITRC_BYTES = (1 << 20) + 1;

/**
 * @param {Connection} connection
 * @param {Variant} request
 * @returns {Promise<any>}
 */
const submit = (connection, request) =>
  open(request)[0] === 'Configure' ? connection.tell(request) : connection.call(request, 'Report');

/** @param {string} file */
function sourceRequest(file) {
  try {
    return { Source: { file_name: file, contents: readAtMost(file, EDITRC_BYTES) } };
  } catch (cause) {
    throw new EditdError('FAILED', `cannot read ${file}: ${messageOf(cause)}`, { cause });
  }
}

class Session {
  /** Text for the next read to take as typed. @type {string[]} */
  pushed = [];
  /** Keys from /dev/tty that the last read did not use. @type {Uint8Array} */
  unread = NOTHING;
  /** What a daemon has accepted. @type {Variant[]} */
  #setup = [];
  /** @type {Promise<void> | null} */
  #preparing = null;
  #first;
  #editrc;
  #link;

  /**
   * @param {Variant[]} first the program's settings and bindings
   * @param {string | null} editrc the user's file, which has the last word
   * @param {boolean} onThread
   */
  constructor(first, editrc, onThread) {
    this.#first = first;
    this.#editrc = editrc;
    this.#link = new Link(async () => {
      const connection = await Connection.open(onThread);
      // Their mistakes were reported the first time, and a dead connection shows at the next request.
      for (const request of this.#setup) submit(connection, request).catch(() => {});
      return connection;
    });
  }

  /** The connection, with the program's bindings and the user's editrc applied. */
  async ready() {
    await this.#prepared();
    return this.#link.connection();
  }

  /**
   * Asks something that changes nothing.
   * @param {Variant} request
   * @param {string} reply
   */
  async call(request, reply) {
    await this.#prepared();
    return this.#link.use((connection) => connection.call(request, reply));
  }

  /**
   * Makes a change that lasts as long as the session.
   * @param {Variant} request
   */
  async apply(request) {
    await this.#prepared();
    return this.#apply(request);
  }

  /** @param {string} file */
  async source(file) {
    return this.apply(sourceRequest(file));
  }

  close() {
    this.#link.close();
  }

  #prepared() {
    return (this.#preparing ??= this.#prepare().catch((error) => {
      this.#preparing = null;
      throw error;
    }));
  }

  async #prepare() {
    for (; this.#first.length > 0; this.#first.shift()) await this.#apply(this.#first[0]);
    if (this.#editrc === null) return;
    try {
      const { output, errors } = await this.#apply(sourceRequest(this.#editrc));
      if (output) process.stderr.write(output);
      errors.forEach(warn);
    } catch (error) {
      if (codeOf(error) !== 'FAILED' && codeOf(error) !== 'TOO_LARGE') throw error;
      const cause = codeOf(/** @type {Error} */ (error).cause);
      if (cause !== 'ENOENT' && cause !== 'ENOTDIR') warn(messageOf(error));
    }
  }

  /** @param {Variant} request */
  async #apply(request) {
    const reply = await this.#link.use((connection) => submit(connection, request));
    const [kind, held] = open(request);
    // A command that prints is a question, and changes nothing.
    if (kind === 'Command' && reply.output) return reply;
    const earlier = this.#setup.findIndex((other) => isDeepStrictEqual(other, request));
    // Only the last copy of a change counts, but a function must be there before the bindings that name it.
    if (earlier >= 0 && kind === 'Configure' && 'Function' in held[0]) return reply;
    if (earlier >= 0) this.#setup.splice(earlier, 1);
    this.#setup.push(request);
    return reply;
  }
}

module.exports = { Session };
