'use strict';
// Splitting text into words. The daemon does it, so that every language gets the same words.

const { Link } = require('./connection');
const { checkString, publicName } = require('./text');

const link = new Link();

/**
 * @param {string} text
 * @param {{ separators?: string, cursor?: number }} [options]
 * @returns {Promise<import('../index').Tokens>}
 */
async function tokenize(text, { separators, cursor } = {}) {
  checkString('the text', text);
  // The daemon counts characters here, not bytes.
  const characters = cursor === undefined ? null : [...text.slice(0, Math.max(cursor, 0))].length;
  const request = { Tokenize: { text, separators, cursor: characters } };
  const tokens = await link.use((connection) => connection.call(request, 'Tokens'));
  const before = [...(tokens.argv[tokens.cursor_word] ?? '')].slice(0, tokens.cursor_offset).join('');
  return {
    status: publicName(tokens.status),
    argv: tokens.argv,
    cursorWord: tokens.cursor_word,
    cursorOffset: before.length,
  };
}

/**
 * The words of a line as a user entered it, or null if it ends inside a quote or after a backslash.
 * @param {string} line
 * @returns {Promise<string[] | null>}
 */
async function splitEntered(line) {
  const { status, argv } = await link.use((connection) => connection.call({ Split: line }, 'Tokens'));
  return status === 'Complete' ? argv : null;
}

module.exports = { splitEntered, tokenize };
