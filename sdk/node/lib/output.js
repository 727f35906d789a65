'use strict';
// Keeping the program's output off the line that is being edited.

/** @typedef {{ print(output: string | Uint8Array): boolean }} Prompt */

/** How long half a line waits for its rest. */
const HOLD_MS = 200;
const NEWLINE = Buffer.from('\n');

/** The read that has the terminal. @type {Prompt | null} */
let prompt = null;
/** @type {Map<NodeJS.WriteStream, Capture>} */
const captures = new Map();

/** Stands in for the `write` of a stream on the terminal. Without a prompt it changes nothing. */
class Capture {
  users = 0;
  /** @type {Buffer} */
  #held = Buffer.alloc(0);
  /** @type {NodeJS.Timeout | undefined} */
  #timer;

  /** @param {NodeJS.WriteStream} stream */
  constructor(stream) {
    const { write } = stream;
    this.write = write.bind(stream);
    /** @type {(chunk: any, ...rest: any[]) => boolean} */
    const standIn = (chunk, ...rest) => {
      const isText = typeof chunk === 'string' || chunk instanceof Uint8Array;
      if (!prompt || this.users === 0 || !isText) return this.write(chunk, ...rest);
      const encoding = Buffer.isEncoding(rest[0]) ? rest[0] : 'utf8';
      this.#take(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk));
      if (typeof rest.at(-1) === 'function') process.nextTick(rest.at(-1), null);
      return true;
    };
    stream.write = standIn;
    // Whatever has wrapped the stand-in since keeps calling it, and it then passes all on.
    this.remove = () => stream.write === standIn && (stream.write = write);
  }

  flush() {
    clearTimeout(this.#timer);
    const held = this.#held;
    this.#held = Buffer.alloc(0);
    if (held.length > 0 && !prompt?.print(Buffer.concat([held, NEWLINE]))) this.write(held);
  }

  /** @param {Buffer} bytes */
  #take(bytes) {
    const end = bytes.lastIndexOf(NEWLINE) + 1;
    const lines = end > 0 ? Buffer.concat([this.#held, bytes.subarray(0, end)]) : null;
    this.#held = lines ? bytes.subarray(end) : Buffer.concat([this.#held, bytes]);
    if (lines && !prompt?.print(lines)) this.write(lines);
    clearTimeout(this.#timer);
    if (this.#held.length > 0) this.#timer = setTimeout(() => this.flush(), HOLD_MS).unref();
  }
}

/** Routes stdout and stderr above the prompt, until the function that it returns is called. */
function captureOutput() {
  // What goes to a file or a pipe does not disturb the line, and must arrive there.
  /** @type {NodeJS.WriteStream[]} */
  let streams = [process.stdout, process.stderr].filter((stream) => stream.isTTY);
  for (const stream of streams) {
    const capture = captures.get(stream) ?? new Capture(stream);
    capture.users++;
    captures.set(stream, capture);
  }
  return () => {
    for (const [stream, capture] of captures) {
      if (!streams.includes(stream) || --capture.users > 0) continue;
      capture.flush();
      capture.remove();
      captures.delete(stream);
    }
    streams = [];
  };
}

/** @param {Prompt} opened */
function openPrompt(opened) {
  prompt = opened;
}

function closePrompt() {
  prompt = null;
  for (const capture of captures.values()) capture.flush();
}

/**
 * False when there is no prompt to print above.
 * @param {string | Uint8Array} output
 */
const printAbove = (output) => prompt?.print(output) ?? false;

/**
 * Writes to a stream as if it were not captured.
 * @param {NodeJS.WriteStream} stream
 * @param {string | Uint8Array} output
 */
const writeThrough = (stream, output) => (captures.get(stream) ?? stream).write(output);

module.exports = { captureOutput, closePrompt, openPrompt, printAbove, writeThrough };
