'use strict';
// One editor's `edclient attach`, and what it takes to make another like it.

const path = require('node:path');
const { isatty } = require('node:tty');
const { isDeepStrictEqual } = require('node:util');

const { ChildConnection, startAttach } = require('./child');
const { findExecutable, notInstalled } = require('./daemon');
const { codeOf, messageOf } = require('./errors');
const { open } = require('./protocol/codec');
const { Link, connectToDaemon } = require('./socket');
const { warn } = require('./warnings');

/** @typedef {import('./protocol/codec').Variant} Variant */
/** @typedef {import('./connection').Connection} Connection */

/** The errors which say that editd cannot be used here. */
const OBSTACLES = [
  'NOT_INSTALLED', 'CANNOT_START', 'CANNOT_CONNECT', 'UNSAFE_SOCKET', 'NOT_EDITD', 'VERSION', 'PROTOCOL',
  'NOT_ANSWERING', 'DISCONNECTED',
];
/** A daemon that hangs must not hold up every prompt. */
const RETRY_MS = 60_000;

/**
 * @param {Connection} connection
 * @param {Variant} request
 */
const submit = (connection, request) => connection.call(request, open(request)[0] === 'Configure' ? null : 'Report');

/** `attach` has these from its start, and cannot follow a change. */
const surroundings = () => [process.env.VISUAL, process.env.EDITOR, isatty(0)];

/** An editor that is dropped without `close` must not leave its process running. */
const dropped = new FinalizationRegistry((/** @type {{ connection?: Connection }} */ last) => last.connection?.close());

class Session {
  /** Why editd could not be used. @type {Error | null} */
  obstacle = null;
  #retryAt = 0;
  /** The changes that were made after editrc. @type {Variant[]} */
  #changes = [];
  #surroundings = surroundings();
  #link = new Link(() => this.#open());
  /** @type {{ connection?: Connection }} */
  #last = {};
  #first;
  #options;
  #fallback;

  /**
   * @param {Variant[]} first the program's settings and bindings
   * @param {import('../index').EditorOptions} options
   */
  constructor(first, { editrc, fallback = true }) {
    this.#first = first;
    this.#options = editrc === undefined ? [] : [editrc ? `--editrc=${path.resolve(String(editrc))}` : '--no-editrc'];
    this.#fallback = fallback;
    dropped.register(this, this.#last);
  }

  /** The connection to read with. Null when editd cannot be used, unless the program insists on it. */
  forRead() {
    if (!isDeepStrictEqual(this.#surroundings, surroundings())) this.close();
    return this.#unlessObstructed(async () => {
      const connection = await this.#link.use((opened) => opened.call('GetState', 'State').then(() => opened));
      if (connection instanceof ChildConnection) return connection;
      this.close();
      throw notInstalled();
    });
  }

  /** A daemon's fault is an error here; null means only that editd is not installed. */
  state() {
    return this.#link.use((connection) => connection.call('GetState', 'State')).catch((error) => {
      if (this.#fallback && codeOf(error) === 'NOT_INSTALLED') return null;
      throw error;
    });
  }

  /**
   * Makes a change that lasts as long as the session. Plain input has nothing to change.
   * @param {Variant} request
   * @returns {Promise<{ output: string, errors: string[] }>}
   */
  async apply(request) {
    const [report] = await this.#unlessObstructed(() =>
      this.#link.use((opened) => Promise.all([submit(opened, request), opened.call('GetState', 'State')]))) ?? [];
    const [kind, held] = open(request);
    const earlier = this.#changes.findIndex((other) => isDeepStrictEqual(other, request));
    // A command that prints is a question. Only the last copy of a change counts, but a function must be there before
    // the bindings that name it.
    if (!(kind === 'Command' && report?.output) && !(earlier >= 0 && kind === 'Configure' && 'Function' in held[0])) {
      this.#changes = [...this.#changes.filter((_, index) => index !== earlier), request];
    }
    return report ?? { output: '', errors: [] };
  }

  close() {
    this.#link.close();
  }

  /**
   * @template T
   * @param {() => Promise<T>} action
   */
  async #unlessObstructed(action) {
    if (this.#retryAt > 0 && performance.now() < this.#retryAt) return null;
    try {
      return await action();
    } catch (error) {
      const code = String(codeOf(error));
      if (!this.#fallback || !OBSTACLES.includes(code)) throw error;
      if (!this.obstacle && code !== 'NOT_INSTALLED') warn(`${messageOf(error)}; going on with plain input`);
      this.obstacle = /** @type {Error} */ (error);
      // The next connection gets the changes that this one misses.
      this.close();
      if (code !== 'NOT_INSTALLED') this.#retryAt = performance.now() + RETRY_MS;
      return null;
    }
  }

  /** Without `edclient` there is no read, but a daemon may still answer the other requests. */
  async #open() {
    const executable = findExecutable();
    this.#surroundings = surroundings();
    const connection = await (executable ? startAttach(executable, this.#options, isatty(0)) : connectToDaemon());
    this.#last.connection = connection;
    // The user's editrc runs at `GetState`.
    const ready = [...this.#first.map((request) => submit(connection, request)), connection.call('GetState', 'State')];
    // Their mistakes were reported the first time.
    for (const request of this.#changes) submit(connection, request).catch(() => {});
    if (this.#changes.length > 0) ready.push(connection.call('GetState', 'State'));
    try {
      await Promise.all(ready);
    } catch (error) {
      connection.close();
      throw error;
    }
    void connection.showWarnings();
    return connection;
  }
}

module.exports = { Session };
