'use strict';
// Lines from a pipe or a file. No byte past a line's end is taken, since it may be the next program's.

const fs = require('node:fs');
const net = require('node:net');
const { setImmediate: nextTurn } = require('node:timers/promises');

const { EditdError, codeOf, messageOf, unlessAborted } = require('./errors');
const { borrowStdin } = require('./stdin');
const { decode, detectEncoding, encodingOfLocale } = require('./text');

const LINE_BYTES = 64 << 20;
/** How many bytes are read before the event loop gets a turn. */
const TURN_BYTES = 16 << 10;
const NEWLINE = 0x0a;

const locale = () => process.env.LC_ALL || process.env.LC_CTYPE || process.env.LANG || '';

/** @typedef {(byte: number) => boolean} Take keeps a byte, and says whether it was the last that is wanted */

/**
 * Reads descriptor 0 a byte at a time. False at the end of input.
 * @param {Take} take
 * @param {AbortSignal} signal
 */
async function takeFromDescriptor(take, signal) {
  const stats = fs.fstatSync(0);
  const byte = Buffer.alloc(1);
  if (stats.isFIFO() || stats.isSocket()) return takeFromPipe(take, signal, byte);
  for (let count = 1; ; count++) {
    if (fs.readSync(0, byte, 0, 1, null) === 0) return false;
    if (take(byte[0])) return true;
    if (count % TURN_BYTES === 0) await unlessAborted(nextTurn(), signal);
  }
}

/**
 * @param {Take} take
 * @param {AbortSignal} signal
 * @param {Buffer} byte
 * @returns {Promise<boolean>}
 */
function takeFromPipe(take, signal, byte) {
  return new Promise((resolve, reject) => {
    /** @param {() => void} settle */
    const finish = (settle) => {
      signal.removeEventListener('abort', abort);
      // libuv never closes a standard descriptor.
      pipe.destroy();
      settle();
    };
    const abort = () => finish(() => reject(signal.reason));
    const callback = () => {
      let isDone = take(byte[0]);
      try {
        // This is several times as quick as a callback for each byte.
        for (let left = TURN_BYTES; !isDone && left > 0 && fs.readSync(0, byte, 0, 1, null) > 0; left--) {
          isDone = take(byte[0]);
        }
      } catch {
        // Nothing more is waiting, or there is a fault, which the stream reports.
      }
      if (isDone) finish(() => resolve(true));
      return true;
    };
    const options = { fd: 0, readable: true, writable: false, onread: { buffer: byte, callback } };
    const pipe = new net.Socket(options);
    pipe.on('end', () => finish(() => resolve(false))).on('error', (error) => finish(() => reject(error)));
    signal.addEventListener('abort', abort);
  });
}

/**
 * Reads through `process.stdin`, for a program that has used it: the next bytes are then in its buffer.
 * @param {Take} take
 * @param {AbortSignal} signal
 */
async function takeFromStream(take, signal) {
  const { stdin } = process;
  let wake = () => {};
  const onEvent = () => wake();
  const events = ['readable', 'end', 'error'];
  for (const event of events) stdin.on(event, onEvent);
  try {
    while (stdin.readable) {
      const chunk = stdin.read();
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk, stdin.readableEncoding ?? 'utf8') : chunk;
      const last = bytes?.findIndex(take) ?? -1;
      if (last >= 0) {
        stdin.unshift(bytes.subarray(last + 1));
        return true;
      }
      if (!bytes) await unlessAborted(new Promise((resolve) => (wake = () => resolve(null))), signal);
    }
    if (stdin.errored) throw stdin.errored;
    return false;
  } finally {
    for (const event of events) stdin.off(event, onEvent);
    // The stream notices on the next tick that its listener has gone.
    await new Promise((resolve) => process.nextTick(resolve));
  }
}

/** Keeps half a line from one read to the next. */
class Piped {
  #bytes = Buffer.alloc(256);
  #length = 0;
  /** @type {import('./text').Encoding} */
  #encoding = 'utf-8';

  /**
   * The next line without its line end, or null at the end of input.
   * @param {AbortSignal} signal
   */
  async line(signal) {
    const isWhole = await this.#fill((byte) => this.#keep(byte) || this.#endsLine(byte), signal);
    const bytes = this.#takeKept();
    if (bytes.length > LINE_BYTES) {
      throw new EditdError('TOO_LARGE', `the input has a line longer than the limit of ${LINE_BYTES} bytes`);
    }
    const found = this.#encoding === 'utf-8' ? detectEncoding(bytes) : this.#encoding;
    const isMarked = found !== 'utf-8' || bytes.toString('hex', 0, 3) === 'efbbbf';
    const text = decode(bytes, isMarked ? found : encodingOfLocale(locale()));
    return isWhole || text ? text.replace(/\r?\n?$/, '') : null;
  }

  /**
   * The next character of UTF-8, or null at the end of input.
   * @param {AbortSignal} signal
   */
  async character(signal) {
    const sizeOf = (/** @type {number} */ first) => Math.min(Math.max(Math.clz32(~first << 24), 1), 4);
    await this.#fill((byte) => this.#keep(byte) || this.#length >= sizeOf(this.#bytes[0]), signal);
    return this.#length > 0 ? decode(this.#takeKept(), 'utf-8') : null;
  }

  /**
   * @param {Take} take
   * @param {AbortSignal} signal
   */
  async #fill(take, signal) {
    const stdin = borrowStdin();
    try {
      // Timers and signals get their turn even in a loop over a file, and `process.stdin` stops.
      await nextTurn();
      signal.throwIfAborted();
      return await (stdin.isUsed ? takeFromStream : takeFromDescriptor)(take, signal);
    } catch (cause) {
      if (signal.aborted || !codeOf(cause)) throw cause;
      throw new EditdError('FAILED', `cannot read the input: ${messageOf(cause)}`, { cause });
    } finally {
      stdin.giveBack();
    }
  }

  /**
   * True once there are too many.
   * @param {number} byte
   */
  #keep(byte) {
    if (this.#length === this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * this.#length);
    this.#bytes[this.#length++] = byte;
    return this.#length > LINE_BYTES;
  }

  #takeKept() {
    const kept = this.#bytes.subarray(0, this.#length);
    this.#bytes = Buffer.alloc(256);
    this.#length = 0;
    return kept;
  }

  /** @param {number} byte the last that was kept */
  #endsLine(byte) {
    if (this.#encoding === 'utf-8') {
      if (byte !== NEWLINE) return false;
      this.#encoding = detectEncoding(this.#bytes.subarray(0, this.#length));
      if (this.#encoding === 'utf-8') return true;
    }
    const unit = this.#encoding === 'utf-16le' ? NEWLINE : NEWLINE << 8;
    return this.#length % 2 === 0 && this.#bytes.readUInt16LE(this.#length - 2) === unit;
  }
}

/** There is one standard input, however many editors read from it. */
module.exports = { piped: new Piped() };
