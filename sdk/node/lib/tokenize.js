'use strict';
// Splitting text into words. The daemon does it, so that every language gets the same words.

const { Link } = require('./socket');
const { checkString, publicName } = require('./text');
const { checkOptions } = require('./warnings');

const link = new Link();

/**
 * @param {string} text
 * @param {{ separators?: string, cursor?: number }} [options]
 * @returns {Promise<import('../index').Tokens>}
 */
async function tokenize(text, options = {}) {
  const { separators, cursor } = checkOptions('tokenize', options, ['separators', 'cursor']);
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

module.exports = { tokenize };
