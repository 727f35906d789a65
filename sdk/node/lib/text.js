'use strict';
// Text on its way in from files, out to terminals, and across to the protocol's offsets and names.

/** @typedef {'utf-8' | 'utf-16le' | 'utf-16be'} Encoding */

/**
 * The encoding that the first bytes of a file or a line show.
 * @param {Uint8Array} bytes
 * @returns {Encoding}
 */
function detectEncoding(bytes) {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Text has no zero bytes, except as the high halves of UTF-16.
  const sample = bytes.subarray(0, 512);
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  const [even, odd] = zeros;
  const units = sample.length >> 1;
  if (odd * 2 > units && even * 8 < odd) return 'utf-16le';
  return even * 2 > units && odd * 8 < even ? 'utf-16be' : 'utf-8';
}

/**
 * Drops a byte-order mark. What is not valid in the encoding is read as Windows-1252, which covers Latin-1.
 * @param {Uint8Array} bytes
 * @param {string} encoding
 */
function decode(bytes, encoding) {
  try {
    return new TextDecoder(encoding, { fatal: !encoding.startsWith('utf-16') }).decode(bytes);
  } catch {
    // Without `stream`, some releases of Node take this for plain Latin-1.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

/**
 * The encoding of a locale such as `de_DE.ISO-8859-1`; UTF-8 unless it names another.
 * @param {string} locale
 */
function encodingOfLocale(locale) {
  const codeset = /\.([^@]+)/.exec(locale)?.[1] ?? 'utf-8';
  try {
    return new TextDecoder(codeset.replace(/^(euc|koi8)(?=[a-z])/i, '$1-')).encoding;
  } catch {
    return 'utf-8';
  }
}

/**
 * The text with its control characters spelled out, so that a terminal only shows it.
 * @param {string} text
 */
const harmless = (text) =>
  text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0);
    if (code < 0x80) return `^${String.fromCharCode(code ^ 0x40)}`;
    return `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
  });

/**
 * The text as whole lines for a terminal. Colours and tabs are kept, and other controls are made harmless.
 * @param {string} text
 */
function printableLines(text) {
  // eslint-disable-next-line no-control-regex
  const parts = wholeLines(text).split(/(\x1b\[[\d;:]*m|\t|\r?\n)/);
  return parts.map((part, index) => (index % 2 === 0 ? harmless(part) : part)).join('');
}

/** @param {string} text */
const wholeLines = (text) => (text.endsWith('\n') ? text : `${text}\n`);

/**
 * The string index of an offset in UTF-8.
 * @param {string} text
 * @param {number} offset
 */
const indexOfByte = (text, offset) => Buffer.from(text).toString('utf8', 0, offset).length;

/**
 * Gives the offset in UTF-8 of any string index. One outside the text or inside a character moves back to an edge.
 * @param {string} text
 * @returns {(index: number) => number}
 */
function byteOffsets(text) {
  const clamp = (/** @type {number} */ index) => {
    if (!Number.isInteger(index)) throw new TypeError(`an offset must be an integer, not ${String(index)}`);
    return Math.min(Math.max(index, 0), text.length);
  };
  if (Buffer.byteLength(text) === text.length) return clamp;
  const offsets = new Uint32Array(text.length + 1);
  for (let index = 0; index < text.length; index++) {
    const [offset, code] = [offsets[index], text.codePointAt(index) ?? 0];
    if (code > 0xffff) offsets[++index] = offset;
    offsets[index + 1] = offset + (code < 0x80 ? 1 : code < 0x800 ? 2 : code <= 0xffff ? 3 : 4);
  }
  return (index) => offsets[clamp(index)];
}

/**
 * Our spelling of one of the protocol's names: `end-of-file` for `EndOfFile`.
 * @param {string} name
 * @returns {any}
 */
const publicName = (name) => name.replace(/\B[A-Z]/g, '-$&').toLowerCase();

/**
 * The protocol's spelling of one of our names.
 * @param {{ names: string[] }} type
 * @param {string} what
 * @param {unknown} given
 */
function protocolName({ names }, what, given) {
  const found = names.find((name) => publicName(name) === given);
  if (found) return found;
  throw new TypeError(`${what} must be one of ${names.map(publicName).join(', ')}, not ${String(given)}`);
}

/**
 * @param {string} what
 * @param {unknown} value
 */
function checkString(what, value) {
  if (typeof value !== 'string') throw new TypeError(`${what} must be a string, not ${typeof value}`);
  return value;
}

module.exports = {
  byteOffsets, checkString, decode, detectEncoding, encodingOfLocale, harmless, indexOfByte, printableLines,
  protocolName, publicName, wholeLines,
};
