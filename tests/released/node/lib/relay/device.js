'use strict';
// A libuv handle on a terminal. This is the only place that looks below Node's documented stream interface, which has
// no way to ask a terminal its size anew, or to stop reading at once without a queued tick starting it again.

const fs = require('node:fs');
const tty = require('node:tty');

const { O_NOCTTY, O_NONBLOCK, O_RDWR } = fs.constants;

/** @typedef {{ fd: number, readStart(): number, readStop(): number, getWindowSize(size: number[]): number }} Handle */

class Device {
  #isReading = false;
  #ownsDescriptor;
  #stream;

  /**
   * @param {import('./terminal').Access} access
   * @param {{ buffer: Buffer, callback(count: number): boolean }} [onread]
   */
  constructor({ path, fd }, onread) {
    this.mayBlock = path === null;
    this.fd = path === null ? fd : fs.openSync(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
    this.#stream = new tty.ReadStream(this.fd, /** @type {import('node:net').SocketConstructorOpts} */ ({ onread }));
    // libuv opens the terminal once more if it can, and then closes only its own descriptor.
    this.#ownsDescriptor = path !== null && this.#handle?.fd !== this.fd;
    this.#stream.on('error', () => {});
  }

  /** @returns {Handle | null} null once the terminal has closed */
  get #handle() {
    return Reflect.get(this.#stream, '_handle');
  }

  /** @param {() => void} listener */
  onEnd(listener) {
    this.#stream.on('end', listener).on('error', listener);
  }

  /** @param {boolean} on */
  setReading(on) {
    if (on === this.#isReading) return;
    this.#isReading = on;
    if (on) this.#handle?.readStart();
    else this.#handle?.readStop();
  }

  /** @param {boolean} on */
  setRawMode(on) {
    this.#stream.setRawMode(on);
  }

  /** Reads and forgets the keys that are waiting, where that cannot block. */
  dropKeys() {
    const block = Buffer.alloc(4 << 10);
    try {
      while (!this.mayBlock && fs.readSync(this.fd, block) > 0) block.fill(0);
    } catch {
      // None is left.
    }
  }

  /** Zero where it is unknown. */
  size() {
    const size = [0, 0];
    this.#handle?.getWindowSize(size);
    return { rows: size[1], columns: size[0] };
  }

  close() {
    this.#stream.destroy();
    if (this.#ownsDescriptor) fs.closeSync(this.fd);
    this.#ownsDescriptor = false;
  }
}

module.exports = { Device };
