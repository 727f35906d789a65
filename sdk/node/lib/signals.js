'use strict';
// Lets an open read end before the process does, so that the shell finds its terminal restored.

const { setImmediate: nextTurn } = require('node:timers/promises');

/** @type {NodeJS.Signals[]} */
const FATAL = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];

/**
 * Calls `end` at exit or at a fatal signal, which then has its usual effect.
 * @param {(signal?: NodeJS.Signals) => void} end must not wait for the event loop
 * @returns {() => Promise<void>} stops listening
 */
function beforeProcessEnds(end) {
  const onExit = () => end();
  const onSignal = (/** @type {NodeJS.Signals} */ signal) => {
    end(signal);
    // The program's listeners run next, and may count the listeners to decide what to do.
    stop();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  const stop = () => {
    for (const signal of FATAL) process.off(signal, onSignal);
    process.off('exit', onExit);
  };
  for (const signal of FATAL) process.prependListener(signal, onSignal);
  process.prependListener('exit', onExit);
  return async () => {
    // Node drops a signal whose listener has gone, and only between two turns is the loop sure to have polled.
    await nextTurn();
    await nextTurn();
    stop();
  };
}

module.exports = { beforeProcessEnds };
