'use strict';
// Takes keys from a terminal, and none that come after the end of the line: those are the next reader's.

const fs = require('node:fs');

const { Device } = require('./device');

const BATCH_BYTES = 4 << 10;
const ESCAPE = 0x1b;

/**
 * Node cannot wait for a key without reading it, so this reads one byte at a time and halts after any that could end
 * the line. It does not halt after other keys, which saves two system calls for each.
 */
class Keyboard {
  /** Keys that are read and not yet sent. @type {number[]} */
  #keys;
  #stopAfter = new Uint8Array(0);
  #isWanted = false;
  /** No more may be read until the daemon has seen all that was. */
  #isHalted = true;
  #hasClosed = false;
  #block = Buffer.allocUnsafeSlow(BATCH_BYTES);
  #device;
  #eof;
  #send;

  /**
   * @param {import('./terminal').Access} access
   * @param {Uint8Array} unread
   * @param {number | null} eof what a zero byte stands for among keys that were typed ahead in line mode
   * @param {(keys: number[]) => void} send no keys means that the terminal has closed
   */
  constructor(access, unread, eof, send) {
    this.#keys = Array.from(unread);
    this.#send = send;
    // A descriptor that may block is read once for each wake-up, and so in bulk.
    const buffer = access.path ? this.#block.subarray(0, 1) : this.#block;
    this.#device = new Device(access, { buffer, callback: (count) => this.#arrive(count) });
    this.#eof = access.path ? eof : null;
    this.#device.onEnd(() => {
      this.#hasClosed = true;
      this.#flush();
    });
  }

  /**
   * The daemon is ready for keys; `bytes` from `start` to `end` are those to halt after, and none allows any amount.
   * @param {Buffer} bytes
   * @param {number} start
   * @param {number} end
   */
  want(bytes, start, end) {
    if (this.#stopAfter.length !== end - start) this.#stopAfter = new Uint8Array(end - start);
    for (let at = start; at < end; at++) this.#stopAfter[at - start] = bytes[at];
    this.#isWanted = true;
    if (this.#keys.length === 0) {
      this.#isHalted = false;
      if (this.#eof !== null || start === end) this.#gather();
    }
    this.#flush();
    this.#device.setReading(!this.#isHalted);
  }

  halt() {
    this.#isWanted = false;
    this.#isHalted = true;
    this.#device.setReading(false);
  }

  /** Returns the keys that were not sent. */
  close() {
    this.halt();
    this.#device.close();
    return Buffer.from(this.#keys);
  }

  /** @param {number} count */
  #arrive(count) {
    const first = this.#block[0];
    this.#keep(count);
    // The bytes of one key travel together, or a slow round trip would make a lone Esc of an arrow.
    if (first === ESCAPE || first >= 0x80 || this.#stopAfter.length === 0) this.#gather();
    this.#flush();
    if (this.#isHalted) this.#device.setReading(false);
    return true;
  }

  /** @param {number} count */
  #keep(count) {
    for (let at = 0; at < count; at++) {
      const byte = this.#block[at] || (this.#eof ?? 0);
      this.#keys.push(byte);
      this.#isHalted ||= this.#stopAfter.includes(byte);
    }
    this.#isHalted ||= this.#keys.length >= BATCH_BYTES || this.#device.mayBlock;
  }

  /** Reads what is waiting, as far as it may. */
  #gather() {
    while (!this.#isHalted && !this.#device.mayBlock) {
      let count = 0;
      try {
        count = fs.readSync(this.#device.fd, this.#block, 0, this.#stopAfter.length > 0 ? 1 : BATCH_BYTES, null);
      } catch {
        // Nothing is waiting, or the terminal has closed, which the stream reports.
      }
      if (count === 0) return void (this.#eof = null);
      this.#keep(count);
    }
  }

  #flush() {
    if (!this.#isWanted || (this.#keys.length === 0 && !this.#hasClosed)) return;
    const keys = this.#keys;
    this.#keys = [];
    this.#isWanted = false;
    // Only the daemon knows whether these keys end a paste.
    this.#isHalted ||= this.#stopAfter.length === 0;
    this.#send(keys);
  }
}

module.exports = { Keyboard };
