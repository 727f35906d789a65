'use strict';
// The ways in which a call ends without its result.

/** Each message is one line that names the cause and, where there is one, the remedy. */
class EditdError extends Error {
  name = 'EditdError';

  /**
   * @param {import('../index').ErrorCode} code
   * @param {string} message
   * @param {{ cause?: unknown }} [options]
   */
  constructor(code, message, options) {
    super(message, options);
    this.code = code;
  }
}

class InterruptError extends EditdError {
  name = 'InterruptError';

  /** @param {NodeJS.Signals} [signal] */
  constructor(signal = 'SIGINT') {
    super('INTERRUPTED', signal === 'SIGINT' ? 'interrupted' : `the read was ended by ${signal}`);
    this.signal = signal;
  }
}

class TimeoutError extends EditdError {
  name = 'TimeoutError';
  text = '';
  cursor = 0;

  constructor() {
    super('TIMEOUT', 'no line was entered in time');
  }
}

class AbortError extends EditdError {
  name = 'AbortError';
  text = '';
  cursor = 0;

  /** @param {{ cause?: unknown }} [options] */
  constructor(options) {
    super('ABORT_ERR', 'the operation was aborted', options);
  }
}

const disconnected = () =>
  new EditdError('DISCONNECTED', 'the editd daemon closed the connection; `edclient doctor` may say why');

const incomplete = () => new EditdError('INCOMPLETE', 'the input ends inside a quote or after a backslash');

/**
 * Whether this is the reason of a read that the program has stopped waiting for. Such an error holds the line so far.
 * @param {unknown} reason
 */
const isGivenUp = (reason) => reason instanceof AbortError || reason instanceof TimeoutError;

/**
 * The `code` of one of our errors, or of a system call's.
 * @param {unknown} error
 */
const codeOf = (error) => /** @type {NodeJS.ErrnoException | null | undefined} */ (error)?.code;

/** @param {unknown} error */
const messageOf = (error) => /** @type {Error} */ (error).message;

/**
 * Settles as the promise does, or with the signal's reason if that comes first.
 * @template T
 * @param {T | PromiseLike<T>} promise
 * @param {AbortSignal} signal
 * @returns {Promise<T>}
 */
function unlessAborted(promise, signal) {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    Promise.resolve(promise).then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

module.exports = {
  EditdError, InterruptError, TimeoutError, AbortError,
  codeOf, disconnected, incomplete, isGivenUp, messageOf, unlessAborted,
};
