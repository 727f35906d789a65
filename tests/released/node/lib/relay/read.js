'use strict';
// One read on a terminal, from the first request until the terminal is given back.

const { workingDirectory } = require('../environment');
const { AbortError, InterruptError, TimeoutError, codeOf, messageOf, unlessAborted } = require('../errors');
const { Inbox } = require('../inbox');
const { open } = require('../protocol/codec');
const { borrowStdin } = require('../stdin');
const { indexOfByte, warn } = require('../text');
const { editExternally } = require('./external');
const { Hold } = require('./hold');
const { Prints } = require('./prints');
const { deliverSignals } = require('./signals');
const { Terminal } = require('./terminal');

/** @typedef {import('../protocol/codec').Variant} Variant */
/** @typedef {import('../connection').Connection} Connection */

/** A read gives up when this many daemons die under it within the window. */
const LOSSES = 20;
const LOSS_WINDOW_MS = 10_000;

class TerminalRead {
  /** `unasked`: no daemon has the read. `asked`: `Started` is awaited. `paused`: another program has the terminal. */
  #phase = /** @type {'unasked' | 'asked' | 'editing' | 'paused' | 'over'} */ ('unasked');
  /** @type {Connection | null} */
  #connection = null;
  /** @type {Inbox<[string, any]>} */
  #inbox = new Inbox();
  #prints = new Prints();
  /** @type {string[]} */
  #warnings = [];
  /** Keys that the daemon got after the end of the line. @type {Buffer[]} */
  #returned = [];
  /** When daemons have died. @type {number[]} */
  #losses = [];
  /** What has its effect once the terminal is restored. @type {NodeJS.Signals | null} */
  #signal = null;
  #useTty;
  #terminal;
  #hold;
  #session;
  #options;
  #questions;
  #ending;

  /**
   * @param {import('../session').Session} session
   * @param {boolean} useTty
   * @param {Map<string, unknown>} options the protocol's, by name
   * @param {import('../callbacks').Questions} questions
   * @param {AbortController} ending aborting it ends the read, with that reason
   */
  constructor(session, useTty, options, questions, ending) {
    this.#session = session;
    this.#useTty = useTty;
    this.#options = options;
    this.#questions = questions;
    this.#ending = ending;
    this.#terminal = new Terminal(useTty);
    this.#hold = new Hold(this.#terminal, (signal) => this.#onSignal(signal), () => this.#onExit());
    ending.signal.addEventListener('abort', () => this.steer({ Cancel: { erase: false } }));
  }

  /** @returns {Promise<[string, any]>} the protocol's ending */
  async run() {
    const stdin = this.#useTty ? null : borrowStdin();
    this.#hold.unread = stdin ? stdin.buffered() : this.#session.unread;
    try {
      return this.#judge(await this.#follow());
    } catch (error) {
      if (this.#phase !== 'over') await this.#abandon();
      throw this.#ending.signal.aborted ? this.#ending.signal.reason : error;
    } finally {
      await this.#close();
      const unread = Buffer.concat([...this.#returned, this.#hold.unread]);
      if (stdin) stdin.giveBack(unread);
      else this.#session.unread = unread;
    }
  }

  /**
   * False when it is too late for this read to show it.
   * @param {string | Uint8Array} output
   */
  print(output) {
    return this.#prints.add(output, this.#phase === 'editing' ? this.#connection : null);
  }

  /**
   * Changes the open read, and the options that a later daemon gets.
   * @param {'Prompt' | 'RightPrompt' | 'Text'} name
   * @param {unknown} value
   */
  change(name, value) {
    this.#options.set(name, value);
    this.steer({ [name === 'Text' ? 'SetLine' : `Set${name}`]: value });
  }

  /**
   * Sends a request about the read, and says whether a daemon has it. A refusal is no reason to lose the line.
   * @param {Variant} request
   */
  steer(request) {
    const connection = this.#connection;
    if (!connection || this.#phase === 'unasked' || this.#phase === 'over') return false;
    connection.tell(request).catch((error) => connection.error || this.print(`editd: ${messageOf(error)}`));
    return true;
  }

  async #follow() {
    let connection = await this.#ask();
    for (;;) {
      const [name, value] = await this.#inbox.take();
      if (name === 'Finished') return open(value);
      if (name === 'Closed') connection = await this.#recover(value);
      else await this.#handle(name, value, connection);
    }
  }

  /**
   * @param {string} name
   * @param {any} value
   * @param {Connection} connection
   */
  async #handle(name, value, connection) {
    switch (name) {
      case 'Started':
        return this.#start(value, connection);
      case 'Ask':
        if (!('ExternalEdit' in value.question)) return this.#questions.ask(value.id, value.question, connection);
        return this.#editExternally(value.id, value.question.ExternalEdit.line, connection);
      case 'Withdraw':
        return this.#questions.withdraw(value.id);
      case 'Key':
        return this.#questions.giveKey(value);
      case 'Paused':
        // Unless a `Resume` is already on its way.
        return this.#phase === 'editing' ? this.#pause(value) : undefined;
      case 'Continued':
        // Whatever stopped the job, the shell has had the terminal since.
        return this.#phase === 'editing' ? this.#pause('TerminalTaken') : undefined;
      case 'Unread':
        return void this.#returned.push(value);
      case 'Warning':
        this.#warnings.push(value);
    }
  }

  /** Opens the read; after the loss of a daemon, with what that one left behind. */
  async #ask() {
    const { signal } = this.#ending;
    const connection = await unlessAborted(this.#session.ready(), signal);
    signal.throwIfAborted();
    this.#options.set('Relay', this.#hold.prepare());
    if (this.#hold.draft) this.#options.set('Recover', this.#hold.draft);
    this.#connection = connection;
    this.#phase = 'asked';
    connection.listen((name, value) => this.#inbox.put([name, value]));
    const directory = workingDirectory();
    if (directory) this.steer({ Configure: [{ Directory: directory }] });
    const pushed = this.#session.pushed.splice(0);
    for (const text of pushed) this.steer({ Push: text });
    const options = Array.from(this.#options, ([name, value]) => ({ [name]: value }));
    let started;
    try {
      started = await connection.call({ Read: options }, 'Started');
    } catch (error) {
      if (codeOf(error) !== 'DISCONNECTED') throw error;
      // The inbox has the news of the closed connection.
      this.#session.pushed.unshift(...pushed);
      return connection;
    }
    await this.#start(started, connection);
    return connection;
  }

  /**
   * @param {Parameters<Hold['take']>[1]} settings
   * @param {Connection} connection
   */
  async #start(settings, connection) {
    this.#hold.draft ??= this.#firstDraft();
    await this.#hold.take(connection.carrier, settings);
    this.#phase = 'editing';
    // The window may have changed before there was a listener.
    connection.send({ Resize: this.#terminal.device.size() });
    this.#prints.sendWaiting(connection);
  }

  /** @returns {import('./hold').Draft} */
  #firstDraft() {
    const initial = this.#options.has('Secret') ? null : this.#options.get('Text');
    return Object.assign({ text: '', cursor: 0, cursor_row: 0, vi_command_mode: false, stage: 'Editing' }, initial);
  }

  /** @param {string} reason */
  async #pause(reason) {
    this.#phase = 'paused';
    // A bound function may be running a program that has the terminal.
    await unlessAborted(this.#questions.functionDone, this.#ending.signal);
    await this.#hold.release();
    if (this.#hold.draft) this.#hold.draft.cursor_row = 0;
    if (reason === 'ExternalEdit') return;
    if (reason === 'Suspend') this.#terminal.signalJob('SIGTSTP');
    if (reason === 'Requested') process.kill(process.pid, 'SIGTSTP');
    await deliverSignals();
    this.#resume();
  }

  #resume() {
    // The read is being cancelled, and `Finished` is on its way.
    if (this.#ending.signal.aborted) return;
    const { size } = this.#hold.prepare();
    this.#phase = 'asked';
    this.steer({ Resize: size });
    this.steer('Resume');
  }

  /**
   * @param {number} id
   * @param {string} line
   * @param {Connection} connection
   */
  async #editExternally(id, line, connection) {
    const edited = await editExternally(line, this.#terminal.access.fd);
    // The daemon may have died meanwhile, and the next one must get the work.
    if (edited !== null && this.#hold.draft) {
      Object.assign(this.#hold.draft, { text: edited, cursor: Buffer.byteLength(edited) });
    }
    connection.send({ Answer: { id, answer: { Edited: edited } } });
    this.#resume();
  }

  /**
   * Carries the read over to a new daemon.
   * @param {Error} error
   */
  async #recover(error) {
    const now = performance.now();
    this.#losses = [...this.#losses.filter((time) => now - time < LOSS_WINDOW_MS), now];
    if (codeOf(error) !== 'DISCONNECTED' || this.#losses.length > LOSSES) throw error;
    this.#phase = 'unasked';
    await this.#disconnect();
    return this.#ask();
  }

  async #disconnect() {
    this.#questions.withdrawAll();
    await this.#hold.stopKeys();
    this.#connection?.listen(null);
    this.#connection?.close();
    this.#connection = null;
    this.#inbox.drain();
  }

  /** Ends a read that the daemon cannot end. One that was refused has nothing to undo, and keeps its connection. */
  async #abandon() {
    const wasRefused = this.#phase === 'asked' && !this.#hold.draft && !this.#connection?.error;
    this.#phase = 'over';
    if (!wasRefused) await this.#disconnect();
    this.#hold.rescue();
    this.#noteLine(this.#hold.draft ?? this.#firstDraft());
  }

  /**
   * Throws the reason for a read that this program ended. A line that the user entered first is not lost to a timeout
   * or an abort.
   * @param {[string, any]} ending
   */
  #judge(ending) {
    this.#phase = 'over';
    const { aborted, reason } = this.#ending.signal;
    if (ending[0] === 'Cancelled') this.#noteLine(ending[1]);
    if (aborted && (ending[0] === 'Cancelled' || !isPatienceOver(reason))) throw reason;
    if (ending[0] === 'Quit') this.#signal = 'SIGQUIT';
    return ending;
  }

  /** @param {{ text: string, cursor: number }} line */
  #noteLine({ text, cursor }) {
    const { reason } = this.#ending.signal;
    if (isPatienceOver(reason)) Object.assign(reason, { text, cursor: indexOfByte(text, cursor) });
  }

  async #close() {
    this.#questions.withdrawAll();
    await this.#hold.release();
    const connection = this.#connection;
    if (connection) {
      // Keys and prints that crossed with the end of the read come back before this reply.
      await connection.call('GetState', 'State').catch(() => {});
      connection.listen(null);
      if (connection.error) connection.close();
      for (const [name, value] of this.#inbox.drain()) if (name === 'Unread') this.#returned.push(value);
    }
    this.#prints.writeRest(this.#terminal);
    this.#terminal.close();
    this.#warnings.forEach(warn);
    if (this.#signal === 'SIGQUIT' && !this.#ending.signal.aborted) this.#terminal.signalJob('SIGQUIT');
    else if (this.#signal) process.kill(process.pid, this.#signal);
  }

  /** @param {NodeJS.Signals} signal */
  #onSignal(signal) {
    const isHandled = process.listenerCount(signal) > 1;
    if (signal === 'SIGWINCH') return void this.steer({ Resize: this.#terminal.device.size() });
    if (signal === 'SIGCONT') return this.#inbox.put(['Continued', null]);
    if (signal === 'SIGTSTP') return void (isHandled || this.steer('Pause'));
    this.#ending.abort(new InterruptError(signal));
    if (!isHandled) return void (this.#signal = signal);
    // The program's listener runs next. It may print or end the process, and may count the listeners to decide.
    this.#connection?.close();
    this.#hold.rescue();
  }

  #onExit() {
    this.#connection?.close();
    this.#hold.rescue();
    this.#prints.writeRest(this.#terminal);
  }
}

/** @param {unknown} reason */
const isPatienceOver = (reason) => reason instanceof AbortError || reason instanceof TimeoutError;

module.exports = { TerminalRead };
