'use strict';
// The building blocks of the wire format. A variant is its name, or an object with that name as its one key.

/** @typedef {{ write(out: Writer, value: any): void, read(from: Reader): any }} Type */
/** @typedef {string | { [name: string]: any }} Variant */

/** The bytes do not hold a value of the expected type. */
class Undecodable extends Error {}

class UnknownVariant extends TypeError {}

class Writer {
  bytes = Buffer.allocUnsafe(256);
  length = 0;

  /**
   * Makes room, which may replace `bytes`, and returns its offset.
   * @param {number} count
   */
  reserve(count) {
    const at = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], Math.max(this.length, 2 * this.bytes.length));
    }
    return at;
  }
}

class Reader {
  at = 0;

  /** @param {Buffer} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }

  /**
   * Passes over some bytes, and returns their offset.
   * @param {number} count
   */
  take(count) {
    if (count > this.bytes.length - this.at) throw new Undecodable('the message is cut short');
    this.at += count;
    return this.at - count;
  }
}

/**
 * @param {number} size
 * @param {'UInt' | 'Int'} kind
 * @returns {Type}
 */
const integer = (size, kind) => ({
  write(out, value) {
    if (!Number.isInteger(value)) throw new TypeError(`expected an integer, not ${String(value)}`);
    const at = out.reserve(size);
    out.bytes[`write${kind}LE`](value, at, size);
  },
  read: (from) => from.bytes[`read${kind}LE`](from.take(size), size),
});

/**
 * Read as a number when that is exact, and as a bigint otherwise.
 * @param {'UInt' | 'Int'} kind
 * @returns {Type}
 */
const wideInteger = (kind) => ({
  write(out, value) {
    const at = out.reserve(8);
    out.bytes[`writeBig${kind}64LE`](BigInt(value), at);
  },
  read(from) {
    const value = from.bytes[`readBig${kind}64LE`](from.take(8));
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  },
});

const u8 = integer(1, 'UInt');
const u32 = integer(4, 'UInt');
const i32 = integer(4, 'Int');
const u64 = wideInteger('UInt');
const i64 = wideInteger('Int');

/** @type {Type} */
const bool = {
  write: (out, value) => u8.write(out, value ? 1 : 0),
  read(from) {
    const byte = u8.read(from);
    if (byte > 1) throw new Undecodable(`${byte} is not a truth value`);
    return byte === 1;
  },
};

/** @type {Type} */
const bytes = {
  write(out, value) {
    u64.write(out, value.length);
    const at = out.reserve(value.length);
    out.bytes.set(value, at);
  },
  read: (from) => from.bytes.subarray(from.take(Number(u64.read(from))), from.at),
};

/** @type {Type} */
const string = {
  write(out, value) {
    if (typeof value !== 'string') throw new TypeError(`expected a string, not ${typeof value}`);
    bytes.write(out, Buffer.from(value));
  },
  read: (from) => bytes.read(from).toString(),
};

/**
 * @param {Type} inner
 * @returns {Type}
 */
const option = (inner) => ({
  write(out, value) {
    const present = value !== null && value !== undefined;
    bool.write(out, present);
    if (present) inner.write(out, value);
  },
  read: (from) => (bool.read(from) ? inner.read(from) : null),
});

/**
 * @param {Type} item
 * @returns {Type}
 */
const list = (item) => ({
  write(out, values) {
    u64.write(out, values.length);
    for (const value of values) item.write(out, value);
  },
  read(from) {
    const values = [];
    for (let left = Number(u64.read(from)); left > 0; left--) values.push(item.read(from));
    return values;
  },
});

/**
 * @param {Type[]} items
 * @returns {Type}
 */
const tuple = (...items) => ({
  write: (out, values) => items.forEach((item, index) => item.write(out, values[index])),
  read: (from) => items.map((item) => item.read(from)),
});

/**
 * @param {Record<string, Type>} fields
 * @returns {Type}
 */
function struct(fields) {
  const entries = Object.entries(fields);
  return {
    write: (out, value) => entries.forEach(([name, field]) => field.write(out, value[name])),
    read(from) {
      /** @type {Record<string, unknown>} */
      const value = {};
      for (const [name, field] of entries) value[name] = field.read(from);
      return value;
    },
  };
}

/**
 * A variant's name and what it holds.
 * @param {Variant} variant
 * @returns {[string, any]}
 */
const open = (variant) => (typeof variant === 'string' ? [variant, undefined] : Object.entries(variant)[0]);

/**
 * The tags count up from 0. `[tag, type]` jumps to that tag, past variants that this SDK has no use for.
 * @param {Record<string, Type | null | [number, Type | null]>} variants `null` holds nothing
 * @returns {Type & { names: string[] }}
 */
function oneOf(variants) {
  const names = Object.keys(variants);
  let next = 0;
  const all = Object.entries(variants).map(([name, given]) => {
    const [tag, held] = Array.isArray(given) ? given : [next, given];
    next = tag + 1;
    return { name, tag, held };
  });
  return {
    names,
    write(out, variant) {
      const [name, value] = open(variant);
      const found = all[names.indexOf(name)];
      if (!found) throw new UnknownVariant(`expected one of ${names.join(', ')}, not ${name}`);
      u32.write(out, found.tag);
      found.held?.write(out, value);
    },
    read(from) {
      const tag = u32.read(from);
      const found = all.find((each) => each.tag === tag);
      if (!found) throw new Undecodable('the message has an unknown tag');
      return found.held ? { [found.name]: found.held.read(from) } : found.name;
    },
  };
}

/** @param {string[]} names */
const named = (...names) => oneOf(Object.fromEntries(names.map((name) => [name, null])));

module.exports = {
  Undecodable, UnknownVariant, Writer, Reader, open,
  u8, u32, i32, u64, i64, bool, bytes, string, option, list, tuple, struct, oneOf, named,
};
