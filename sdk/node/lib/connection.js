'use strict';
// Requests, their replies, and events, between this program and the daemon or `edclient attach`.

const fs = require('node:fs');

const { EditdError } = require('./errors');
const { open } = require('./protocol/codec');
const { Splitter, checkGreeting, decode, encode, greeting } = require('./protocol/frames');
const { Event, Request } = require('./protocol/messages');
const { publicName } = require('./text');
const { warn } = require('./warnings');

/** @typedef {import('./protocol/codec').Variant} Variant */
/**
 * @typedef {object} Transport
 * @property {string} path where the other side is, for messages
 * @property {(bytes: Buffer) => void} write
 * @property {(isWaiting: boolean, isListening: boolean) => void} attend either keeps the process alive
 * @property {() => void} close
 */
/**
 * @typedef {object} Pending
 * @property {number} number
 * @property {string | null} reply the event that settles it; with none, the reply to a later request does
 * @property {(value: any) => void} resolve
 * @property {(error: Error) => void} reject
 */

/** Whether a person could see what is written to stderr. */
function hasStderr() {
  try {
    return fs.fstatSync(2).rdev !== fs.statSync('/dev/null').rdev;
  } catch {
    return false;
  }
}

class Connection {
  /** Why it is closed. @type {Error | null} */
  error = null;
  isGreeted = false;
  #splitter = new Splitter((theirs) => {
    checkGreeting(theirs, this.#version, this.#transport.path);
    this.isGreeted = true;
  });
  /** Frames that wait their turn, since a listener may cause more to be received. @type {Buffer[]} */
  #arrived = [];
  #sent = 0;
  /** @type {Pending[]} */
  #pending = [];
  /** @type {((name: string, value: any) => void) | null} */
  #listener = null;
  /** What is behind the refusal or failure that comes next. @type {string | null} */
  #cause = null;
  /** @type {string[]} */
  #warnings = [];
  #transport;
  #version;

  /**
   * @param {Transport} transport
   * @param {number} version
   */
  constructor(transport, version) {
    this.#transport = transport;
    this.#version = version;
    transport.write(greeting(version));
    this.#attend();
  }

  /**
   * Names who gets the events that are not replies, and `Closed` at the end. `Refused` and `Failed` hold errors.
   * @param {((name: string, value: any) => void) | null} listener
   */
  listen(listener) {
    this.#listener = listener;
    if (this.error) listener?.('Closed', this.error);
    else this.#attend();
  }

  /**
   * Sends a request that has no reply. Its refusal goes to the listener.
   * @param {Variant} request
   */
  send(request) {
    if (this.error) return;
    this.#transport.write(encode(Request, request));
    this.#sent++;
  }

  /**
   * Sends a request, and gives what its reply holds.
   * @param {Variant} request
   * @param {string | null} reply null for a request that has none, and that another call follows
   * @param {(value: any) => unknown} [take] gets the reply as it arrives, and gives the result in its place
   * @returns {Promise<any>}
   */
  call(request, reply, take = (value) => value) {
    return new Promise((resolve, reject) => {
      if (this.error) throw this.error;
      this.send(request);
      this.#pending.push({ number: this.#sent, reply, resolve: (value) => resolve(take(value)), reject });
      this.#attend();
    });
  }

  /**
   * The daemon repeats a warning of lost entries until it is told that a person has seen it.
   * @param {Set<string>} shown those that are not to be shown again
   */
  async showWarnings(shown = new Set()) {
    const fresh = this.#warnings.splice(0).filter((warning) => !shown.has(warning) && shown.add(warning));
    fresh.forEach(warn);
    if (fresh.length === 0 || !hasStderr()) return;
    // If this fails, a warning is only shown once more.
    await Promise.allSettled(fresh.map((warning) => this.call({ History: { Shown: warning } }, 'History')));
  }

  /** @param {Error} error what calls that are waiting fail with */
  close(error = new EditdError('CLOSED', 'the connection to the editd daemon was closed by this program')) {
    if (this.error) return;
    this.error = error;
    this.#transport.close();
    for (const pending of this.#pending.splice(0)) pending.reject(error);
    this.#listener?.('Closed', error);
  }

  /** @param {Buffer} chunk */
  receive(chunk) {
    try {
      this.#arrived = this.#arrived.concat(this.#splitter.feed(chunk));
      for (let frame; !this.error && (frame = this.#arrived.shift()); ) {
        const event = decode(Event, frame);
        if (event) this.#take(...open(event));
      }
    } catch (error) {
      if (!(error instanceof EditdError)) throw error;
      this.close(error);
    }
  }

  /**
   * @param {string} name
   * @param {any} value
   */
  #take(name, value) {
    if (name === 'Warning') return void this.#warnings.push(value);
    if (name === 'Cause') return void (this.#cause = value.Refused ?? value);
    if (name === 'Finished' && value.Failed !== undefined) value = { Failed: this.#errorOf('Failed', value.Failed) };
    const error = name === 'Error' || name === 'Refused' ? this.#errorOf(value.kind, value.message) : null;
    // Version 1 does not say which request it refuses.
    const index = this.#pending.findIndex(({ number, reply }) =>
      name === 'Refused' ? number === value.request : name === 'Error' ? reply && this.#version === 1 : reply === name);
    if (index < 0) return error && name === 'Error' ? this.close(error) : this.#listener?.(name, error ?? value);
    const [settled] = this.#pending.splice(index, 1);
    for (let at = index - 1; at >= 0; at--) {
      if (this.#pending[at].reply === null) this.#pending.splice(at, 1)[0].resolve(null);
    }
    if (error) settled.reject(error);
    else settled.resolve(value);
    this.#attend();
  }

  /**
   * @param {string} kind
   * @param {string} message
   */
  #errorOf(kind, message) {
    const code = publicName(this.#cause ?? kind).replaceAll('-', '_').toUpperCase();
    this.#cause = null;
    return new EditdError(code, message);
  }

  #attend() {
    this.#transport.attend(this.#pending.length > 0, this.#listener !== null);
  }
}

module.exports = { Connection };
