'use strict';
// The greeting, and the frames that follow it.

const { EditdError } = require('../errors');
const { Reader, Undecodable, Writer } = require('./codec');
const { Request } = require('./messages');

const VERSION = 1;
const GREETING = Buffer.from([...Buffer.from('EDTD'), VERSION, 0, 0, 0, VERSION, 0, 0, 0]);
const FRAME_BYTES = 65 << 20;
/** Where the bytes start in a frame that holds nothing else: after its length, its tag and their count. */
const PAYLOAD_AT = 16;
const INPUT_TAG = Request.names.indexOf('Input');
const NOTHING = Buffer.alloc(0);

/**
 * @param {import('./codec').Type} type
 * @param {import('./codec').Variant} message
 */
function encode(type, message) {
  const out = new Writer();
  out.reserve(4);
  type.write(out, message);
  if (out.length - 4 > FRAME_BYTES) {
    throw new EditdError('TOO_LARGE', `the message is over the limit of ${FRAME_BYTES} bytes`);
  }
  out.bytes.writeUInt32LE(out.length - 4);
  return out.bytes.subarray(0, out.length);
}

/**
 * The frame of an `Input` request, made without the general encoder since every key needs one.
 * @param {ArrayLike<number>} keys
 */
function encodeInput(keys) {
  const frame = Buffer.allocUnsafe(PAYLOAD_AT + keys.length);
  frame.writeUInt32LE(frame.length - 4, 0);
  frame.writeUInt32LE(INPUT_TAG, 4);
  frame.writeUInt32LE(keys.length, 8);
  frame.writeUInt32LE(0, 12);
  frame.set(keys, PAYLOAD_AT);
  return frame;
}

/**
 * @param {import('./codec').Type} type
 * @param {Uint8Array} frame
 * @returns {import('./codec').Variant | null} null for a message from a later release
 */
function decode(type, frame) {
  try {
    return type.read(new Reader(Buffer.from(frame.buffer, frame.byteOffset + 4, frame.length - 4)));
  } catch (error) {
    if (error instanceof Undecodable) return null;
    throw error;
  }
}

/**
 * Throws unless the greeting is from a daemon that we can talk to.
 * @param {Buffer} greeting
 * @param {string} path
 */
function checkGreeting(greeting, path) {
  if (!greeting.subarray(0, 4).equals(GREETING.subarray(0, 4))) {
    throw new EditdError('NOT_EDITD', `${path} is another program's socket; set EDITD_SOCKET to a free path`);
  }
  const [lowest, highest] = [greeting.readUInt32LE(4), greeting.readUInt32LE(8)];
  if (lowest <= VERSION && VERSION <= highest) return;
  const theirs = lowest === highest ? `version ${lowest}` : `versions ${lowest} to ${highest}`;
  throw new EditdError(
    'VERSION',
    `the running editd daemon speaks protocol ${theirs} and this program speaks version ${VERSION}; ` +
      'upgrade the older one, then run `edclient daemon restart`',
  );
}

/** Cuts a stream into its greeting and its frames. What it hands on is valid only during the call. */
class Splitter {
  /** The start of a frame that is not yet whole. @type {Buffer} */
  #partial = NOTHING;
  #filled = 0;
  #greeted = false;
  #onGreeting;
  #onFrame;

  /**
   * @param {(greeting: Buffer) => void} onGreeting
   * @param {(bytes: Buffer, start: number, end: number) => void} onFrame
   */
  constructor(onGreeting, onFrame) {
    this.#onGreeting = onGreeting;
    this.#onFrame = onFrame;
  }

  /**
   * @param {Buffer} bytes
   * @param {number} count
   */
  feed(bytes, count) {
    if (this.#filled > 0) {
      const filled = this.#filled + count;
      if (filled > this.#partial.length) this.#partial = Buffer.concat([this.#partial], 2 * filled);
      bytes.copy(this.#partial, this.#filled, 0, count);
      [bytes, count] = [this.#partial, filled];
    }
    let at = 0;
    if (!this.#greeted && count >= GREETING.length) {
      at = GREETING.length;
      this.#greeted = true;
      this.#onGreeting(bytes.subarray(0, at));
    }
    while (this.#greeted && count - at >= 4) {
      const length = bytes.readUInt32LE(at);
      if (length > FRAME_BYTES || length < 4) {
        throw new EditdError('PROTOCOL', 'the editd daemon sent a malformed frame; run `edclient daemon restart`');
      }
      if (at + 4 + length > count) break;
      this.#onFrame(bytes, at, at + 4 + length);
      at += 4 + length;
    }
    this.#filled = count - at;
    if (at === count) this.#partial = NOTHING;
    else if (at > 0 || bytes !== this.#partial) this.#partial = Buffer.from(bytes.subarray(at, count));
  }
}

module.exports = { GREETING, NOTHING, PAYLOAD_AT, Splitter, checkGreeting, decode, encode, encodeInput };
