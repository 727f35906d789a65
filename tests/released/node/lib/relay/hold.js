'use strict';
// Holding a terminal for a read: its modes, its keys and the signals that could leave it raw go together.

const { decode, NOTHING } = require('../protocol/frames');
const { Event } = require('../protocol/messages');
const { open } = require('../protocol/codec');
const { Modes } = require('./modes');
const { catchSignals, deliverSignals } = require('./signals');

/** @typedef {import('./carrier').Carrying} Carrying */
/** @typedef {{ text: string, cursor: number, cursor_row: number, vi_command_mode: boolean, stage: unknown }} Draft */

class Hold {
  /** Keys that were taken from the terminal, and that no line has used. @type {Uint8Array} */
  unread = NOTHING;
  /** The line as the daemon last described it. @type {Draft | null} */
  draft = null;
  /** @type {Modes | null} */
  #modes = null;
  /** @type {Carrying | null} */
  #carrier = null;
  /** @type {(() => void) | null} */
  #stopCatching = null;
  #terminal;
  #onSignal;
  #onExit;

  /**
   * @param {import('./terminal').Terminal} terminal
   * @param {(signal: NodeJS.Signals) => void} onSignal
   * @param {() => void} onExit
   */
  constructor(terminal, onSignal, onExit) {
    this.#terminal = terminal;
    this.#onSignal = onSignal;
    this.#onExit = onExit;
  }

  /** Waits until this job is in the foreground, notes the modes, and describes the terminal for the daemon. */
  prepare() {
    const terminal = this.#terminal;
    if (!this.#modes?.areSet) {
      terminal.waitForForeground();
      this.#modes = new Modes(terminal);
    }
    const { chars, swapsNewlines } = this.#modes;
    return { size: terminal.device.size(), device: terminal.identity, chars, newlines_swapped: swapsNewlines };
  }

  /**
   * Sets raw mode, and has the carrier take keys.
   * @param {Carrying} carrier
   * @param {Parameters<Modes['enter']>[0]} settings
   */
  async take(carrier, settings) {
    const modes = /** @type {Modes} */ (this.#modes);
    const eof = modes.areSet ? null : modes.typedAheadEof;
    this.#stopCatching ??= catchSignals(this.#onSignal, this.#onExit);
    if (!modes.areSet) modes.enter(settings);
    const unread = new Uint8Array(this.unread);
    this.unread = NOTHING;
    this.#carrier = carrier;
    await carrier.take(this.#terminal.access, unread, eof);
  }

  /** Stops taking keys and leaves the modes as they are, so that keys typed meanwhile are not echoed. */
  async stopKeys() {
    const carrier = this.#carrier;
    this.#carrier = null;
    // A carrier that has failed has nothing to hand back.
    const remains = await carrier?.release().catch(() => null);
    if (!remains) return;
    this.unread = Buffer.concat([this.unread, remains.unread]);
    const draft = remains.draft && decode(Event, remains.draft);
    if (draft) this.draft = open(draft)[1];
  }

  /** Gives the terminal back, with the program's own handling of signals. */
  async release() {
    await this.stopKeys();
    this.#modes?.restore();
    if (this.#stopCatching) await deliverSignals();
    this.#uncatch();
  }

  /** Gives it back at once, and undoes on the screen what the daemon now cannot. */
  rescue() {
    const isDumb = ['', 'dumb'].includes(process.env.TERM ?? '');
    if (this.#modes?.areSet && !this.#terminal.inBackground) {
      this.#terminal.write(isDumb ? '\r\n' : '\x1b[m\x1b[?2004l\r\n\x1b[J');
      // What was typed at the prompt, which may be a password, must not go to the shell as a command.
      this.#terminal.device.dropKeys();
    }
    this.#modes?.restore();
    this.#uncatch();
  }

  #uncatch() {
    this.#stopCatching?.();
    this.#stopCatching = null;
  }
}

module.exports = { Hold };
