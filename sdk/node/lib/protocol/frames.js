'use strict';
// The greeting, and the frames that follow it.

const { EditdError } = require('../errors');
const { Reader, Undecodable, Writer } = require('./codec');

const GREETING_BYTES = 12;
const FRAME_BYTES = 65 << 20;

/** @param {number} version */
const greeting = (version) => Buffer.from([...Buffer.from('EDTD'), version, 0, 0, 0, version, 0, 0, 0]);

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
 * Throws unless the other side speaks this version.
 * @param {Buffer} theirs its greeting
 * @param {number} version
 * @param {string} path
 */
function checkGreeting(theirs, version, path) {
  if (theirs.toString('latin1', 0, 4) !== 'EDTD') {
    throw new EditdError('NOT_EDITD', `${path} is another program's socket; set EDITD_SOCKET to a free path`);
  }
  const [lowest, highest] = [theirs.readUInt32LE(4), theirs.readUInt32LE(8)];
  if (lowest <= version && version <= highest) return;
  const spoken = lowest === highest ? `version ${lowest}` : `versions ${lowest} to ${highest}`;
  throw new EditdError(
    'VERSION',
    `editd at ${path} speaks protocol ${spoken} and this program speaks version ${version}; ` +
      'upgrade the older one, then run `edclient daemon restart`',
  );
}

/** Cuts a stream into its greeting and its frames. */
class Splitter {
  /** @type {Buffer[]} */
  #chunks = [];
  #length = 0;
  /** How many bytes the next piece has; 4 while that is not known. */
  #wanted = GREETING_BYTES;
  /** @type {((greeting: Buffer) => void) | null} */
  #onGreeting;

  /** @param {(greeting: Buffer) => void} onGreeting */
  constructor(onGreeting) {
    this.#onGreeting = onGreeting;
  }

  /**
   * The frames that this chunk completes. It keeps the chunk.
   * @param {Buffer} chunk
   */
  feed(chunk) {
    this.#chunks.push(chunk);
    this.#length += chunk.length;
    if (this.#length < this.#wanted) return [];
    let bytes = this.#chunks.length === 1 ? chunk : Buffer.concat(this.#chunks);
    const frames = [];
    while (bytes.length >= this.#wanted) {
      if (this.#wanted === 4) {
        this.#wanted += bytes.readUInt32LE();
        if (this.#wanted >= 8 && this.#wanted <= 4 + FRAME_BYTES) continue;
        throw new EditdError('PROTOCOL', 'the editd daemon sent a malformed frame; run `edclient daemon restart`');
      }
      if (this.#onGreeting) this.#onGreeting(bytes.subarray(0, this.#wanted));
      else frames.push(bytes.subarray(0, this.#wanted));
      this.#onGreeting = null;
      [bytes, this.#wanted] = [bytes.subarray(this.#wanted), 4];
    }
    [this.#chunks, this.#length] = [bytes.length > 0 ? [bytes] : [], bytes.length];
    return frames;
  }
}

module.exports = { Splitter, checkGreeting, decode, encode, greeting };
