'use strict';
// The listeners that a read has while the terminal is in raw mode, and at no other time.

const { setImmediate: nextTurn } = require('node:timers/promises');

/** @type {NodeJS.Signals[]} */
const CAUGHT = ['SIGWINCH', 'SIGCONT', 'SIGTSTP', 'SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];

/**
 * Listens, ahead of the program's own listeners, until the function that it returns is called.
 * @param {(signal: NodeJS.Signals) => void} onSignal
 * @param {() => void} onExit
 */
function catchSignals(onSignal, onExit, signals = CAUGHT) {
  for (const signal of signals) process.prependListener(signal, onSignal);
  process.prependListener('exit', onExit);
  return () => {
    for (const signal of signals) process.off(signal, onSignal);
    process.off('exit', onExit);
  };
}

/** Waits until signals that have arrived have reached their listeners. Node drops those whose listener has gone. */
async function deliverSignals() {
  // Only between two turns is the loop sure to have polled.
  await nextTurn();
  await nextTurn();
}

module.exports = { catchSignals, deliverSignals };
