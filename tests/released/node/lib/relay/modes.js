'use strict';
// A terminal's modes, set through `stty`. Node's own raw mode turns `ICRNL` off, so an Enter typed ahead would not end
// a line for the next reader; it also hides the user's erase and interrupt characters. It serves only where there is
// no `stty`.

const { spawnSync } = require('node:child_process');

const { open } = require('../protocol/codec');

/** @typedef {import('../protocol/codec').Variant[]} Settings */

const EDITING = '-igncr -istrip -onlret opost onlcr -icanon -echo -echonl -isig -iexten min 1 time 0'.split(' ');
const SWAP_NEWLINES = ['icrnl', 'inlcr'];
const LINE_MODE = ['-inlcr', 'icanon', 'echo', 'isig', 'iexten'];
/** Linux's values, for the fields that `stty -g` prints. */
const [INLCR, ICRNL, ISIG, ICANON, ECHO] = [0x40, 0x100, 0x1, 0x2, 0x8];

/**
 * What `stty` printed, or null if it failed.
 * @param {number} fd
 * @param {string[]} words
 */
function stty(fd, words) {
  const env = { PATH: `/usr/bin:/bin:${process.env.PATH ?? '/usr/local/bin'}` };
  const run = () => spawnSync('stty', words, { stdio: [fd, 'pipe', 'ignore'], encoding: 'latin1', env });
  let result = run();
  // It is in our process group, where a Ctrl-C in line mode reaches it too.
  while (result.signal === 'SIGINT') result = run();
  return result.status === 0 ? result.stdout.trim() : null;
}

/**
 * The changes of editrc's `setty`, as arguments.
 * @param {Settings} settings
 */
const wordsOf = (settings) =>
  settings.map(open).flatMap(([kind, { name, on, value }]) => {
    if (kind === 'Flag') return [on ? name : `-${name}`];
    return [name, value === null ? 'undef' : `0x${value.toString(16)}`];
  });

/** The modes that a terminal had before a read, and the way from them to editing and back. */
class Modes {
  /** The terminal's own editing and signal characters. */
  chars = /** @type {Record<string, number> | null} */ (null);
  /** What the kernel has stored as a zero byte among keys that were typed ahead in line mode. */
  typedAheadEof = /** @type {number | null} */ (null);
  /** @type {string[] | null} */
  #original = null;
  /** @type {Settings | null} */
  #execute = null;
  #terminal;

  /** @param {import('./terminal').Terminal} terminal */
  constructor(terminal) {
    this.#terminal = terminal;
    const saved = stty(terminal.access.fd, ['-g']);
    if (saved === null) return;
    this.#original = [saved];
    if (process.platform !== 'linux' || !/^[\da-f]+(:[\da-f]+){20,}$/.test(saved)) return;
    const [input, , , local, ...chars] = saved.split(':').map((field) => parseInt(field, 16));
    const [interrupt, quit, erase, kill, eof, , , , , , suspend, , reprint, , word_erase, literal_next] = chars;
    this.chars = { erase, kill, eof, word_erase, literal_next, reprint, interrupt, quit, suspend };
    if (local & ICANON) this.typedAheadEof = eof;
    // No other program sets these modes, so a reader that was killed has left them behind.
    if (input & INLCR && input & ICRNL && !(local & (ICANON | ECHO | ISIG))) this.#original.push(...LINE_MODE);
  }

  get swapsNewlines() {
    return this.#original !== null;
  }

  get areSet() {
    return this.#execute !== null;
  }

  /** @param {{ edit: Settings, execute: Settings }} settings */
  enter({ edit, execute }) {
    this.#execute = execute;
    if (this.#original) this.#set(EDITING, edit, SWAP_NEWLINES);
    else this.#terminal.device.setRawMode(true);
  }

  restore() {
    const execute = this.#execute;
    this.#execute = null;
    // A shell that has taken the terminal back has set its own.
    if (execute === null || this.#terminal.inBackground) return;
    if (!this.#original) this.#terminal.device.setRawMode(false);
    else if (!this.#set(this.#original, execute, [])) this.#set(LINE_MODE, [], []);
  }

  /**
   * @param {string[]} first
   * @param {Settings} settings left out if this `stty` does not know one of them
   * @param {string[]} last
   */
  #set(first, settings, last) {
    const { fd } = this.#terminal.access;
    const set = (/** @type {string[]} */ words) => stty(fd, [...first, ...words, ...last]) !== null;
    return set(wordsOf(settings)) || (settings.length > 0 && set([]));
  }
}

module.exports = { Modes };
