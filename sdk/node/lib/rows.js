'use strict';
// A read without editd: rows come from a pipe, a file or Node's own line input until the input is complete.

const { validate } = require('./callbacks');
const { EditdError, incomplete, isGivenUp, unlessAborted } = require('./errors');
const { splitEntered } = require('./words');

/**
 * @typedef {object} Rows
 * @property {(signal: AbortSignal, isFirst: boolean) => Promise<string | null>} line
 * @property {(signal: AbortSignal) => Promise<string | null>} character
 * @property {(message: string) => unknown} [print] only where a person can be asked again
 */

/**
 * @param {Rows} rows
 * @param {import('./options').Options} options
 * @param {AbortSignal} signal
 * @param {(text: string) => Promise<unknown>} record
 * @returns {Promise<string | string[] | null>}
 */
async function readRows(rows, options, signal, record) {
  const { wanted } = options;
  if (wanted === 'key') return rows.character(signal);
  let text = await rows.line(signal, true);
  if (text === null) return null;
  try {
    for (let verdict; (verdict = await unlessAborted(validate(options, text, signal), signal)) !== true; ) {
      if (verdict) {
        if (!rows.print) throw new EditdError('INVALID', verdict.message);
        rows.print(verdict.message);
        return readRows(rows, options, signal, record);
      }
      const row = await rows.line(signal, false);
      if (row === null) break;
      text += `\n${row}`;
    }
  } catch (error) {
    // The rows that were taken are not lost to a timeout or an abort.
    if (isGivenUp(error) && !options.secret) {
      const all = [text, ...(error.text ? [error.text] : [])].join('\n');
      Object.assign(error, { text: all, cursor: all.length });
    }
    throw error;
  }
  const result = wanted === 'words' ? splitEntered(text) : text;
  if (result === null) throw incomplete();
  await record(text);
  return result;
}

module.exports = { readRows };
