'use strict';
// `edclient attach`, the process that looks after the terminal and the daemon for one editor.

const { spawn } = require('node:child_process');
const fs = require('node:fs');

const { Connection } = require('./connection');
const { EditdError, codeOf, messageOf } = require('./errors');

/** The first in which a refusal names its request. */
const VERSION = 2;
/** How soon to write again to a pipe that was full. */
const RETRY_MS = 5;
/** A little more than `attach` gives a daemon that hangs. */
const BLOCK_MS = 4000;
const RECEIVE_BYTES = 64 << 10;

/** @typedef {import('node:net').Socket} Socket */

/**
 * A process that is exiting has no event loop, and Node documents no other way to use a child's pipe without one.
 * @param {Socket} pipe
 * @returns {number}
 */
const descriptorOf = (pipe) => Reflect.get(pipe, '_handle')?.fd ?? -1;

class Pipes {
  /** @type {Buffer[]} */
  #unsent = [];
  /** @type {NodeJS.Timeout | undefined} */
  #retry;
  #requests;

  /**
   * @param {string} path
   * @param {Socket} requests
   * @param {Socket} events
   */
  constructor(path, requests, events) {
    this.path = path;
    this.#requests = requests.unref();
    this.events = events;
  }

  /** @param {Buffer} bytes */
  write(bytes) {
    if (this.#unsent.push(bytes) === 1) this.flush();
  }

  /** Writes what the pipe has room for. */
  flush() {
    clearTimeout(this.#retry);
    if (this.#unsent.length === 0) return;
    const bytes = this.#unsent.length === 1 ? this.#unsent[0] : Buffer.concat(this.#unsent);
    let written = 0;
    try {
      while (written < bytes.length) written += fs.writeSync(descriptorOf(this.#requests), bytes, written);
    } catch (error) {
      // The end of the events tells of any other fault.
      if (codeOf(error) !== 'EAGAIN') written = bytes.length;
    }
    this.#unsent = written < bytes.length ? [bytes.subarray(written)] : [];
    if (written < bytes.length) this.#retry = setTimeout(() => this.flush(), RETRY_MS).unref();
  }

  /**
   * @param {boolean} isWaiting
   * @param {boolean} isListening
   */
  attend(isWaiting, isListening) {
    this.events[isWaiting || isListening ? 'ref' : 'unref']();
  }

  close() {
    this.#requests.destroy();
    this.events.destroy();
  }
}

class ChildConnection extends Connection {
  #pipes;

  /** @param {Pipes} pipes */
  constructor(pipes) {
    super(pipes, VERSION);
    this.#pipes = pipes;
    pipes.events.on('data', (chunk) => this.receive(chunk)).on('error', () => {}).on('close', () => this.close(
      this.isGreeted ? new EditdError('DISCONNECTED', '`edclient attach` has ended') :
        new EditdError('VERSION', `${pipes.path} has no working \`attach\` command; upgrade it`),
    ));
  }

  /**
   * Sends and receives without the event loop, for a process that is about to end.
   * @param {() => boolean} isDone
   */
  blockUntil(isDone) {
    for (const deadline = performance.now() + BLOCK_MS; !isDone() && !this.error && performance.now() < deadline; ) {
      this.#pipes.flush();
      const block = Buffer.allocUnsafe(RECEIVE_BYTES);
      let count = 0;
      try {
        count = fs.readSync(descriptorOf(this.#pipes.events), block);
        if (count === 0) return;
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN') return;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
      this.receive(block.subarray(0, count));
    }
  }
}

/**
 * @param {string} executable
 * @param {string[]} options
 * @param {boolean} useStdin whether the terminal is stdin rather than /dev/tty
 * @returns {Promise<ChildConnection>}
 */
async function startAttach(executable, options, useStdin) {
  const all = ['attach', '--embedded', ...options, ...(useStdin ? ['--terminal-fd=3'] : [])];
  try {
    const child = spawn(executable, all, { stdio: ['pipe', 'pipe', 'ignore', useStdin ? 0 : 'ignore'] });
    if (child.pid === undefined) await new Promise((_, reject) => child.on('error', reject));
    const pipes = new Pipes(executable, /** @type {Socket} */ (child.stdin), /** @type {Socket} */ (child.stdout));
    // This process hands over to another and exits, and Node would then close its stdin.
    child.stdin = null;
    child.unref();
    return new ChildConnection(pipes);
  } catch (cause) {
    throw new EditdError('CANNOT_START', `cannot run ${executable}: ${codeOf(cause) ?? messageOf(cause)}`, { cause });
  }
}

module.exports = { ChildConnection, startAttach };
