'use strict';
// The terminal that a read happens on, and its job control.

const fs = require('node:fs');

const { EditdError, codeOf, messageOf } = require('../errors');
const { Device } = require('./device');

/**
 * A descriptor to write to, and the path that opens the terminal anew. Flags set on a new opening cannot leak to the
 * user's shell. `path` is null where that is not allowed, as after `su -c`.
 * @typedef {{ fd: number, path: string | null }} Access
 */

/** The device number of /dev/tty, through which all terminals look alike. */
const ALIAS = 0x500n;

/** What Linux says of this process's controlling terminal; null elsewhere. */
function controllingTerminal() {
  try {
    const stat = fs.readFileSync('/proc/self/stat', 'latin1');
    const [, , group, , number, foreground] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return { number: BigInt(number), inBackground: Number(foreground) > 0 && foreground !== group };
  } catch {
    return null;
  }
}

/**
 * A terminal that has closed is noticed on its reading side.
 * @param {number} fd
 * @param {Uint8Array} bytes
 */
function writeAll(fd, bytes, start = 0, end = bytes.length) {
  while (start < end) {
    try {
      start += fs.writeSync(fd, bytes, start, end - start);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** @param {unknown} cause */
const unusable = (cause) => new EditdError('TERMINAL', `cannot use the terminal: ${messageOf(cause)}`, { cause });

/**
 * @param {string} path
 * @returns {Access}
 */
const reopen = (path) => ({ fd: fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_NOCTTY), path });

class Terminal {
  #isControlling;

  /** @param {boolean} useTty whether it is /dev/tty rather than stdin */
  constructor(useTty) {
    const stats = useTty ? null : fs.fstatSync(0, { bigint: true });
    this.identity = stats && stats.rdev !== ALIAS ? { filesystem: stats.dev, number: stats.rdev } : null;
    const controlling = controllingTerminal();
    this.#isControlling = !this.identity || !controlling || controlling.number === this.identity.number;
    /** @type {Access} */
    this.access = { fd: 0, path: null };
    for (const path of [!useTty && '/proc/self/fd/0', this.#isControlling && '/dev/tty']) {
      try {
        if (path && !this.access.path) this.access = reopen(path);
      } catch (error) {
        if (useTty) throw unusable(error);
      }
    }
    this.device = new Device(this.access);
  }

  get inBackground() {
    return this.#isControlling && controllingTerminal()?.inBackground === true;
  }

  /** Stops a background job until `fg`, as reading would. */
  waitForForeground() {
    try {
      // The kernel applies job control before it looks at the length, so no key is taken.
      if (this.inBackground) fs.readvSync(this.device.fd, [Buffer.alloc(0)]);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw unusable(error);
    }
  }

  /**
   * Sends a signal to those that the terminal would have sent it to.
   * @param {NodeJS.Signals} signal
   */
  signalJob(signal) {
    process.kill(this.#isControlling ? 0 : process.pid, signal);
  }

  /** @param {string | Uint8Array} output */
  write(output) {
    writeAll(this.access.fd, Buffer.from(output));
  }

  close() {
    this.device.close();
    if (this.access.path) fs.closeSync(this.access.fd);
  }
}

module.exports = { Terminal, writeAll };
