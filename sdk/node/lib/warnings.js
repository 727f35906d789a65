'use strict';
// Problems that do not stop the program.

const { printAbove } = require('./output');
const { harmless } = require('./text');

/** What other libraries call our options. @type {Record<string, string | undefined>} */
const OUR_NAMES = {
  password: 'secret', hidden: 'secret', silent: 'secret', hideEchoBack: 'secret', echo: 'secret',
  default: 'text', initial: 'text', validate: 'validator', complete: 'completer', colour: 'color',
};
/** @type {Set<string>} */
const mistakes = new Set();

/**
 * Tells the user.
 * @param {string} message
 */
function warn(message) {
  const line = `editd: ${harmless(message)}`;
  if (!printAbove(line)) console.error('%s', line);
}

/**
 * Tells the program's author, once, of what was harmless enough to be let through.
 * @param {string} message
 */
function warnOfMistake(message) {
  if (mistakes.has(message)) return;
  mistakes.add(message);
  if (!printAbove(`EditdWarning: ${harmless(message)}`)) process.emitWarning(harmless(message), 'EditdWarning');
}

/**
 * Warns of options that would be ignored.
 * @template {object} T
 * @param {string} taker
 * @param {T} options
 * @param {string[]} known
 * @returns {Partial<T>}
 */
function checkOptions(taker, options, known) {
  if (typeof options !== 'object' || Array.isArray(options)) {
    warnOfMistake(`${taker} takes an object of options; the ${typeof options} that it got is ignored`);
    return {};
  }
  const squash = (/** @type {string} */ name) => name.replace(/[_-]/g, '').toLowerCase();
  for (const [name, value] of Object.entries(options ?? {})) {
    if (value === undefined || known.includes(name)) continue;
    const meant = known.find((each) => each === OUR_NAMES[name] || squash(each) === squash(name));
    warnOfMistake(`${taker} has no option '${name}', so it is ignored${meant ? `; did you mean '${meant}'?` : ''}`);
  }
  return options ?? {};
}

module.exports = { checkOptions, warn, warnOfMistake };
