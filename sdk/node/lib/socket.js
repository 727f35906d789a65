'use strict';
// Requests that need no terminal go straight to the daemon, so they work without `edclient`.

const { once } = require('node:events');
const net = require('node:net');

const { Connection } = require('./connection');
const { checkSocket, expectedSocket, hangs, startDaemon } = require('./daemon');
const { EditdError, codeOf, disconnected, messageOf } = require('./errors');

/** Every daemon speaks it. */
const VERSION = 1;
/** How long a reply may take before the daemon is probed. */
const QUIET_MS = 1000;
/** How many daemons in a row may die over one request. */
const ATTEMPTS = 5;

/** @param {string} path */
const notAnswering = (path) =>
  new EditdError('NOT_ANSWERING', `the editd daemon at ${path} is not answering; run \`edclient daemon restart\``);

/**
 * Null when no daemon is there.
 * @param {string} path
 */
async function connect(path) {
  if (!checkSocket(path)) return null;
  const socket = net.connect(path);
  try {
    await once(socket, 'connect');
  } catch (error) {
    const code = codeOf(error) ?? messageOf(error);
    if (['ENOENT', 'ECONNREFUSED', 'ENOTDIR'].includes(code)) return null;
    if (code === 'EAGAIN') throw notAnswering(path);
    const message = `cannot connect to ${path}: ${code}; set EDITD_SOCKET to a path in a folder you own`;
    throw new EditdError('CANNOT_CONNECT', message);
  }
  /** @type {NodeJS.Timeout | undefined} */
  let watchdog;
  const probe = async () => ((await hangs(path)) ? connection.close(notAnswering(path)) : watchdog?.refresh());
  /** @type {import('./connection').Transport['attend']} */
  const attend = (isWaiting, isListening) => {
    socket[isWaiting || isListening ? 'ref' : 'unref']();
    if (!isWaiting) clearTimeout(watchdog);
    watchdog = isWaiting ? (watchdog ?? setTimeout(probe, QUIET_MS).unref()) : undefined;
  };
  const close = () => {
    attend(false, false);
    socket.destroy();
  };
  /** @type {Connection} */
  const connection = new Connection({ path, write: (bytes) => socket.write(bytes), attend, close }, VERSION);
  socket.on('data', (chunk) => connection.receive(chunk));
  socket.on('error', () => {}).on('close', () => connection.close(disconnected()));
  return connection;
}

/** Starts the daemon if it is not running. */
async function connectToDaemon() {
  let connection = await connect(expectedSocket());
  for (let starts = 0; !connection; starts++) {
    if (starts === ATTEMPTS) throw disconnected();
    connection = await connect(await startDaemon());
  }
  return connection;
}

/** A connection that is made at first need, and again after the other side has gone. */
class Link {
  /** @type {Promise<Connection> | null} */
  #opening = null;
  /** @type {Connection | null} */
  #current = null;
  #open;

  constructor(openConnection = connectToDaemon) {
    this.#open = openConnection;
  }

  /** @returns {Promise<Connection>} */
  #connection() {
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
        return await action(await this.#connection());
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

module.exports = { Link, connectToDaemon };
