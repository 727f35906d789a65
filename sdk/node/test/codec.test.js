'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');

const { UnknownVariant, open } = require('../lib/protocol/codec');
const { Splitter, decode, encode, greeting } = require('../lib/protocol/frames');
const messages = require('../lib/protocol/messages');

// JSON.parse would round the largest integers.
const source = fs.readFileSync(path.join(__dirname, '../../../protocol/tests/vectors.json'), 'utf8');
const marked = source.replace(/"(?:[^"\\]|\\.)*"|(-?\d{16,})/g, (all, big) => (big ? `{"digits": "${big}"}` : all));
const exact = (big) => (Number.isSafeInteger(Number(big)) ? Number(big) : BigInt(big));
const all = JSON.parse(marked, (_, value) => (value?.digits ? exact(value.digits) : value));
const vectors = all.filter(isUsed);
const GREETING = greeting(1);

/** The SDK spells only the variants that it uses. */
function isUsed({ type, value }) {
  try {
    return Boolean(encode(messages[type], value));
  } catch (error) {
    if (error instanceof UnknownVariant) return false;
    throw error;
  }
}

function frameOf(hex) {
  const frame = Buffer.from(`00000000${hex}`, 'hex');
  frame.writeUInt32LE(frame.length - 4);
  return frame;
}

/** The vectors write bytes as lists of numbers. */
function plain(value) {
  if (value === null || typeof value !== 'object') return value;
  if (Symbol.iterator in value) return Array.from(value, plain);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, plain(field)]));
}

test('each golden vector of a message that is used is encoded and decoded', () => {
  for (const { type, value, hex } of vectors) {
    assert.equal(encode(messages[type], value).toString('hex'), frameOf(hex).toString('hex'));
    assert.deepEqual(plain(decode(messages[type], frameOf(hex))), value);
  }
});

test('every message that is used has a vector', () => {
  for (const type of ['Request', 'Event']) {
    const names = vectors.filter((vector) => vector.type === type).map(({ value }) => open(value)[0]);
    assert.deepEqual(new Set(names), new Set(messages[type].names));
  }
});

test('a message that is cut short or unknown is skipped', () => {
  for (const { type, hex } of vectors) {
    for (let end = 0; end < hex.length; end += 2) {
      assert.equal(decode(messages[type], frameOf(hex.slice(0, end))), null);
    }
  }
  for (const { type, hex } of all.filter((each) => !isUsed(each))) {
    assert.equal(decode(messages[type], frameOf(hex)), null);
  }
  assert.equal(decode(messages.Event, frameOf('ff000000')), null);
  assert.equal(decode(messages.Event, frameOf('01000000ffffffffffffffff')), null);
});

test('a stream gives the same frames however it is cut', () => {
  const frames = vectors.map(({ hex }) => frameOf(hex));
  const stream = Buffer.concat([GREETING, ...frames]);
  for (const size of [1, 2, 3, 5, 13, 100, stream.length]) {
    const found = [];
    const splitter = new Splitter((theirs) => found.push(theirs));
    for (let at = 0; at < stream.length; at += size) found.push(...splitter.feed(stream.subarray(at, at + size)));
    assert.deepEqual(found, [GREETING, ...frames]);
  }
});

test('a frame over the limit is refused from its length alone', () => {
  const stream = Buffer.concat([GREETING, Buffer.from('ffffffff', 'hex')]);
  assert.throws(() => new Splitter(() => {}).feed(stream), { code: 'PROTOCOL' });
});
