'use strict';
// Splits an entered line as the editor does, for a read that has no daemon.

const PIECE = /([ \t\n]+)|'([^']*)'|"([^"\\]*(?:\\.[^"\\]*)*)"|\\(.)|([^ \t\n'"\\]+)/gsy;

/**
 * The words that `readArgv` gives, or null if the line ends inside a quote or after a backslash.
 * @param {string} line
 */
function splitEntered(line) {
  const words = [];
  /** @type {string | null} */
  let word = null;
  for (const match of `${line}\n`.matchAll(PIECE)) {
    const [whole, blank, single, double, escaped, plain] = match;
    if (blank) {
      if (word !== null) words.push(word);
      if (Number(match.index) + whole.length > line.length) return words;
      word = null;
    } else if (escaped !== '\n') {
      word = (word ?? '') + (single ?? escaped ?? plain ?? double.replace(/\\(?:\n|(['"\\]))/g, '$1'));
    }
  }
  return null;
}

module.exports = { splitEntered };
