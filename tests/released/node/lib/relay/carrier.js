'use strict';
// The way of a key: from the terminal to the socket, and its echo back. All other frames are passed up undecoded.

const net = require('node:net');

const { EditdError, codeOf, disconnected } = require('../errors');
const { GREETING, NOTHING, PAYLOAD_AT, Splitter, checkGreeting, encodeInput } = require('../protocol/frames');
const { Event, Stage } = require('../protocol/messages');
const { Keyboard } = require('./keyboard');
const { writeAll } = require('./terminal');

/**
 * @typedef {{ frame: Uint8Array } | { behind: true } |
 *   { failure: { code: import('../../index').ErrorCode, message: string } }} Notice
 * @typedef {(notice: Notice) => void} Report
 * @typedef {{ unread: Uint8Array, draft: Uint8Array | null }} Remains
 * @typedef {Pick<Carrier, 'connect' | 'send' | 'take' | 'release' | 'keepAlive' | 'close'>} Carrying
 */

/** The bytes of a draft between its text and its stage. */
const DRAFT_FIELD_BYTES = 7;
const ACCEPTED = Stage.names.indexOf('Accepted');
const [STARTED, OUTPUT, WANT_INPUT, DRAFT, PAUSED, FINISHED] =
  ['Started', 'Output', 'WantInput', 'Draft', 'Paused', 'Finished'].map((name) => Event.names.indexOf(name));
/** How long keys may go unanswered before that is reported. */
const BEHIND_MS = 500;
const RECEIVE_BYTES = 64 << 10;

/** All that goes in and out of it can be posted between threads. */
class Carrier {
  /** @type {net.Socket | null} */
  #socket = null;
  /** @type {Keyboard | null} */
  #keyboard = null;
  #output = -1;
  /** Frames that came before the terminal was in raw mode. @type {Buffer[]} */
  #early = [];
  /** The daemon is editing, as far as its frames have said. */
  #isEditing = false;
  /** The last `Draft` frame, which matters only if the daemon dies. @type {Buffer | null} */
  #draft = null;
  /** The last `Input` frame, until the daemon has shown that it took it. @type {Buffer | null} */
  #unanswered = null;
  /** @type {NodeJS.Timeout | null} */
  #timer = null;
  #report;

  /** @param {Report} report */
  constructor(report) {
    this.#report = report;
  }

  /**
   * @param {string} path
   * @returns {Promise<string | null>} the system's code for a failure
   */
  connect(path) {
    const splitter = new Splitter(
      (greeting) => checkGreeting(greeting, path),
      (bytes, start, end) => this.#receive(bytes, start, end),
    );
    const buffer = Buffer.allocUnsafeSlow(RECEIVE_BYTES);
    const callback = (/** @type {number} */ count) => {
      try {
        splitter.feed(buffer, count);
      } catch (error) {
        if (!(error instanceof EditdError)) throw error;
        this.#fail(error);
      }
      return true;
    };
    return new Promise((resolve) => {
      const socket = net.connect({ path, onread: { buffer, callback } }, () => {
        this.#socket = socket.on('close', () => this.#fail(disconnected()));
        socket.write(GREETING);
        resolve(null);
      });
      socket.on('error', (error) => resolve(codeOf(error) ?? error.message));
    });
  }

  /** @param {Uint8Array} frames */
  send(frames) {
    this.#socket?.write(frames);
  }

  /**
   * Starts to carry a terminal that is now in raw mode.
   * @param {import('./terminal').Access} access
   * @param {Uint8Array} unread keys that come before any in the terminal
   * @param {number | null} eof the end-of-file character, if the terminal was in line mode until now
   */
  async take(access, unread, eof) {
    this.#keyboard = new Keyboard(access, unread, eof, (keys) => this.#sendKeys(keys));
    this.#output = access.fd;
    for (const frame of this.#early.splice(0)) this.#receive(frame, 0, frame.length);
  }

  /**
   * Lets go of the terminal.
   * @returns {Promise<Remains>} the keys that no daemon has taken, and the last draft
   */
  async release() {
    const lost = this.#socket ? null : this.#unanswered?.subarray(PAYLOAD_AT);
    const unread = Buffer.concat([lost ?? NOTHING, this.#keyboard?.close() ?? NOTHING]);
    const draft = this.#draft;
    clearInterval(this.#timer ?? undefined);
    this.#keyboard = this.#unanswered = this.#draft = this.#timer = null;
    return { unread, draft };
  }

  /** @param {boolean} on */
  keepAlive(on) {
    if (on) this.#socket?.ref();
    else this.#socket?.unref();
  }

  close() {
    this.#socket?.destroy();
    this.#socket = null;
    void this.release();
  }

  /** @param {EditdError} error */
  #fail({ code, message }) {
    this.#socket?.destroy();
    this.#socket = null;
    this.#stopEditing();
    this.#report({ failure: { code, message } });
  }

  #stopEditing() {
    this.#isEditing = false;
    this.#keyboard?.halt();
  }

  /**
   * @param {Buffer} bytes
   * @param {number} start
   * @param {number} end
   */
  #receive(bytes, start, end) {
    const tag = bytes.readUInt32LE(start + 4);
    if (this.#keyboard && tag === OUTPUT) return writeAll(this.#output, bytes, start + PAYLOAD_AT, end);
    if (this.#keyboard && tag === WANT_INPUT) {
      this.#unanswered = null;
      return this.#isEditing ? this.#keyboard.want(bytes, start + PAYLOAD_AT, end) : undefined;
    }
    const frame = Buffer.from(bytes.subarray(start, end));
    if (tag === OUTPUT || tag === WANT_INPUT) return void this.#early.push(frame);
    if (tag === DRAFT) {
      const stage = frame.readUInt32LE(PAYLOAD_AT + frame.readUInt32LE(PAYLOAD_AT - 8) + DRAFT_FIELD_BYTES);
      // The keys that accepted the line must not be sent again.
      if (stage === ACCEPTED) this.#unanswered = null;
      return void (this.#draft = frame);
    }
    if (tag === STARTED) {
      this.#isEditing = true;
      this.#early = [];
    } else if (tag === PAUSED || tag === FINISHED) {
      this.#unanswered = null;
      this.#stopEditing();
    }
    // A copy of its own, since posting a slice of the pool would send all of the pool.
    this.#report({ frame: new Uint8Array(frame) });
  }

  /** @param {ArrayLike<number>} keys */
  #sendKeys(keys) {
    this.#unanswered = encodeInput(keys);
    this.#socket?.write(this.#unanswered);
    this.#timer ??= this.#watch();
  }

  /** The timer costs nothing per key, and stops once the prompt is idle. */
  #watch() {
    let seen = this.#unanswered;
    const timer = setInterval(() => {
      if (this.#unanswered === null) {
        clearInterval(timer);
        this.#timer = null;
      } else if (this.#unanswered === seen) {
        this.#report({ behind: true });
      }
      seen = this.#unanswered;
    }, BEHIND_MS);
    return timer.unref();
  }
}

module.exports = { Carrier };
