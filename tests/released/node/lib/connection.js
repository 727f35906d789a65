'use strict';
// One connection to the daemon: requests, their replies, and events.

const { checkSocket, expectedSocket, hangs, startDaemon } = require('./daemon');
const { EditdError, codeOf, disconnected } = require('./errors');
const { open } = require('./protocol/codec');
const { decode, encode } = require('./protocol/frames');
const { Event, Request } = require('./protocol/messages');
const { Carrier } = require('./relay/carrier');
const { publicName } = require('./text');

/** @typedef {import('./protocol/codec').Variant} Variant */
/**
 * @typedef {object} Pending
 * @property {string} reply the name of the event that settles it
 * @property {(value: any) => void} resolve
 * @property {(error: Error) => void} reject
 * @property {boolean} [isMarker] a refusal is of the request before it, and its own reply is still to come
 */

/** How long a reply may take before the daemon is probed. */
const QUIET_MS = 1000;
/** How many daemons in a row may die over one request. */
const ATTEMPTS = 5;
const MARKER = encode(Request, 'GetState');

/** It keeps the process alive only while a reply is due or it has a listener. */
class Connection {
  /** Why it is closed. @type {Error | null} */
  error = null;
  /** @type {import('./relay/carrier').Carrying} */
  carrier;
  #socket = '';
  /** @type {Pending[]} */
  #pending = [];
  /** @type {((name: string, value: any) => void) | null} */
  #listener = null;
  /** @type {NodeJS.Timeout | null} */
  #watchdog = null;
  #isProbing = false;

  /** @param {boolean} onThread whether a worker thread carries the bytes */
  constructor(onThread) {
    /** @type {import('./relay/carrier').Report} */
    const report = (notice) => this.#take(notice);
    this.carrier = (onThread && require('./relay/thread').carrierOnThread(report)) || new Carrier(report);
  }

  /** Connects to the daemon, which is started if it is not running. */
  static async open(onThread = false) {
    const connection = new Connection(onThread);
    try {
      let socket = expectedSocket();
      for (let starts = 0; !(await connection.#connect(socket)); starts++) {
        if (starts === ATTEMPTS) throw disconnected();
        socket = await startDaemon();
      }
    } catch (error) {
      connection.close();
      throw error;
    }
    connection.#attend();
    return connection;
  }

  /**
   * False when no daemon is there.
   * @param {string} socket
   */
  async #connect(socket) {
    if (!checkSocket(socket)) return false;
    this.#socket = socket;
    const code = await this.carrier.connect(socket);
    if (code === null) return true;
    if (['ENOENT', 'ECONNREFUSED', 'ENOTDIR'].includes(code)) return false;
    if (code === 'EAGAIN') throw this.#notAnswering();
    const message = `cannot connect to ${socket}: ${code}; set EDITD_SOCKET to a path in a folder you own`;
    throw new EditdError('CANNOT_CONNECT', message);
  }

  /**
   * Names who gets the events that are not replies, and `Closed` at the end.
   * @param {((name: string, value: any) => void) | null} listener
   */
  listen(listener) {
    this.#listener = listener;
    if (this.error) listener?.('Closed', this.error);
    else this.#attend();
  }

  /**
   * Sends a request that has no reply and cannot be refused.
   * @param {Variant} request
   */
  send(request) {
    if (!this.error) this.carrier.send(encode(Request, request));
  }

  /**
   * Sends a request, and gives what its reply holds.
   * @param {Variant} request
   * @param {string} reply
   * @returns {Promise<any>}
   */
  call(request, reply) {
    return new Promise((resolve, reject) => this.#await(encode(Request, request), { reply, resolve, reject }));
  }

  /**
   * Sends a request that has no reply. One that has follows it, so that a refusal is not taken for a later request's.
   * @param {Variant} request
   * @returns {Promise<unknown>}
   */
  tell(request) {
    return new Promise((resolve, reject) => {
      const frames = Buffer.concat([encode(Request, request), MARKER]);
      this.#await(frames, { reply: 'State', resolve, reject, isMarker: true });
    });
  }

  /** @param {Error} error what calls that are waiting fail with */
  close(error = new EditdError('CLOSED', 'the connection to the editd daemon was closed by this program')) {
    this.carrier.close();
    this.#end(error);
  }

  /**
   * @param {Buffer} frames
   * @param {Pending} pending
   */
  #await(frames, pending) {
    if (this.error) return pending.reject(this.error);
    this.carrier.send(frames);
    this.#pending.push(pending);
    this.#attend();
  }

  /** @param {import('./relay/carrier').Notice} notice */
  #take(notice) {
    if (this.error) return;
    if ('failure' in notice) return this.#end(new EditdError(notice.failure.code, notice.failure.message));
    if ('behind' in notice) return void this.#probe();
    const event = decode(Event, notice.frame);
    if (event === null) return;
    const [name, value] = open(event);
    const oldest = this.#pending.at(0);
    if (name === 'Error') {
      const error = new EditdError(publicName(value.kind).replace('-', '_').toUpperCase(), value.message);
      // With no request waiting, it is the connection that is refused.
      if (!oldest) return this.#end(error);
      oldest.reject(error);
      if (oldest.isMarker) return;
    } else if (name === oldest?.reply) {
      oldest.resolve(value);
    } else {
      return this.#listener?.(name, value);
    }
    this.#pending.shift();
    this.#attend();
  }

  /** @param {Error} error */
  #end(error) {
    if (this.error) return;
    this.error = error;
    for (const pending of this.#pending.splice(0)) pending.reject(error);
    this.#attend();
    if (this.#listener) this.#listener('Closed', error);
    else this.carrier.close();
  }

  #attend() {
    const isWaiting = this.#pending.length > 0;
    this.carrier.keepAlive(isWaiting || this.#listener !== null);
    if (isWaiting) {
      this.#watchdog ??= setInterval(() => this.#probe(), QUIET_MS).unref();
    } else if (this.#watchdog) {
      clearInterval(this.#watchdog);
      this.#watchdog = null;
    }
  }

  async #probe() {
    if (this.#isProbing) return;
    this.#isProbing = true;
    if (await hangs(this.#socket)) this.#end(this.#notAnswering());
    this.#isProbing = false;
  }

  #notAnswering() {
    const message = `the editd daemon at ${this.#socket} is not answering; run \`edclient daemon restart\``;
    return new EditdError('NOT_ANSWERING', message);
  }
}

/** A connection that is made at first need, and again after the daemon has gone. */
class Link {
  /** @type {Promise<Connection> | null} */
  #opening = null;
  /** @type {Connection | null} */
  #current = null;
  #open;

  /** @param {() => Promise<Connection>} openConnection */
  constructor(openConnection = () => Connection.open()) {
    this.#open = openConnection;
  }

  /** @returns {Promise<Connection>} */
  connection() {
    if (this.#current?.error) this.#opening = this.#current = null;
    if (this.#opening) return this.#opening;
    const opening = (this.#opening = this.#open());
    opening.then(
      (connection) => (this.#opening === opening ? (this.#current = connection) : connection.close()),
      () => this.#opening === opening && (this.#opening = null),
    );
    return opening;
  }

  /**
   * Does something that is safe to repeat, and does it again if the daemon dies first.
   * @template T
   * @param {(connection: Connection) => Promise<T>} action
   */
  async use(action) {
    for (let attempt = 1; ; attempt++) {
      try {
        return await action(await this.connection());
      } catch (error) {
        if (codeOf(error) !== 'DISCONNECTED' || attempt === ATTEMPTS) throw error;
      }
    }
  }

  close() {
    this.#current?.close();
    this.#opening = this.#current = null;
  }
}

module.exports = { Connection, Link };
