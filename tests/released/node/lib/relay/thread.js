'use strict';
// A carrier on a worker thread, which goes on echoing keys while the main thread is busy.

const path = require('node:path');
const { Worker } = require('node:worker_threads');

/** @typedef {import('./carrier').Carrying} Carrying */

/** @implements {Carrying} */
class RemoteCarrier {
  /** @type {{ resolve(value: any): void, reject(error: unknown): void }[]} */
  #waiting = [];
  /** @type {Error | null} */
  #failure = null;
  #isKept = true;
  #worker;

  /**
   * @param {Worker} worker
   * @param {import('./carrier').Report} report
   */
  constructor(worker, report) {
    this.#worker = worker;
    worker.on('message', (message) => {
      if ('notice' in message) return report(message.notice);
      if ('error' in message) this.#waiting.shift()?.reject(message.error);
      else this.#waiting.shift()?.resolve(message.result);
      this.keepAlive(this.#isKept);
    });
    worker.on('error', (error) => {
      this.#failure = error;
      for (const call of this.#waiting.splice(0)) call.reject(error);
      report({ failure: { code: 'FAILED', message: `editd's worker thread failed: ${error.message}` } });
    });
  }

  /** @type {Carrying['connect']} */
  connect(...values) {
    return this.#call('connect', values);
  }

  /** @type {Carrying['send']} */
  send(frames) {
    const copy = new Uint8Array(frames);
    this.#worker.postMessage({ method: 'send', values: [copy] }, [copy.buffer]);
  }

  /** @type {Carrying['take']} */
  take(...values) {
    return this.#call('take', values);
  }

  /** @type {Carrying['release']} */
  release() {
    return this.#call('release', []);
  }

  /** @type {Carrying['keepAlive']} */
  keepAlive(on) {
    this.#isKept = on;
    if (on || this.#waiting.length > 0) this.#worker.ref();
    else this.#worker.unref();
  }

  close() {
    this.#worker.postMessage({ method: 'close', values: [] });
    this.#failure ??= new Error('the carrier is closed');
    this.keepAlive(false);
  }

  /**
   * @param {string} method
   * @param {unknown[]} values
   * @returns {Promise<any>}
   */
  #call(method, values) {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      this.#waiting.push({ resolve, reject });
      this.#worker.ref();
      this.#worker.postMessage({ method, values });
    });
  }
}

/**
 * @param {import('./carrier').Report} report
 * @returns {Carrying | null} null where there can be no worker, as in a bundle or under Node's permission model
 */
function carrierOnThread(report) {
  try {
    const script = path.join(__dirname, 'editd-worker.js');
    require('node:fs').accessSync(script);
    // The program's own preloads and flags are not meant for this thread.
    return new RemoteCarrier(new Worker(script, { execArgv: [], env: {}, trackUnmanagedFds: false }), report);
  } catch {
    return null;
  }
}

module.exports = { carrierOnThread };
