'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');

const { byteOffsets, decode, encodingOfLocale, harmless, indexOfByte, printableLines } = require('../lib/text');

test('string indices and offsets in UTF-8 convert both ways', () => {
  const text = 'aé日😀\ud800z';
  const indices = [0, 1, 2, 3, 5, 6, 7];
  const offsets = [0, 1, 3, 6, 10, 13, 14];
  assert.deepEqual(indices.map(byteOffsets(text)), offsets);
  assert.deepEqual(offsets.map((offset) => indexOfByte(text, offset)), indices);
  assert.deepEqual([-1, 4, 99].map(byteOffsets(text)), [0, 6, 14]);
  assert.throws(() => byteOffsets(text)(undefined), TypeError);
});

test('controls are shown and colours kept', () => {
  assert.equal(harmless('a\x1b[2J\n\x9b\u202e\x7fé'), 'a^[[2J^J<U+009B><U+202E>^?é');
  assert.equal(printableLines('\x1b[1;31ma\tb\n\x1b]0;t\x07'), '\x1b[1;31ma\tb\n^[]0;t^G\n');
});

test('a locale names its encoding', () => {
  assert.equal(decode(Buffer.from([0xc6, 0xfc]), encodingOfLocale('ja_JP.eucJP')), '日');
  assert.equal(decode(Buffer.from([0xe9, 0x80]), 'utf-8'), 'é€');
  for (const locale of ['', 'C', 'xx_XX.UTF-8', 'xx_XX.utf8', 'xx.nonsense']) {
    assert.equal(encodingOfLocale(locale), 'utf-8');
  }
});
