'use strict';
// What a read asks for, and what its ending means to the caller, on a terminal and from a pipe.

const { EditdError, InterruptError, messageOf, unlessAborted } = require('./errors');
const { byteOffsets, checkString, warn } = require('./text');
const { splitEntered } = require('./tokenize');

/** @typedef {'line' | 'words' | 'key' | 'choice'} Wanted */
/** @typedef {import('../index').ReadOptions} ReadOptions */
/** @typedef {import('../index').EditorOptions & { history: string | null }} Settings */

/**
 * A line and a cursor in it, as the protocol has them.
 * @param {string} text
 * @param {number} [cursor]
 */
const lineOf = (text, cursor) => ({ text, cursor: byteOffsets(checkString('the text', text))(cursor ?? text.length) });

/**
 * Whether the line may be recorded, or be shown to callbacks.
 * @param {Wanted} wanted
 * @param {ReadOptions} options
 */
const isOpen = (wanted, options) => (wanted === 'line' || wanted === 'words') && !options.secret;

/**
 * The protocol's options for a read on a terminal, by name.
 * @param {Wanted} wanted
 * @param {string} prompt
 * @param {ReadOptions} options
 * @param {Settings} settings
 * @returns {Map<string, unknown>}
 */
function protocolOptions(wanted, prompt, options, settings) {
  const open = isOpen(wanted, options);
  const { history, completer, hinter, highlighter, validator } = settings;
  const all = {
    Prompt: prompt,
    RightPrompt: options.rightPrompt,
    ContinuationPrompt: options.continuationPrompt,
    Text: options.text !== undefined && lineOf(options.text, options.cursor),
    History: !options.secret && history,
    Record: open && history !== null && (options.record ?? settings.record ?? true),
    Suggest: open && (settings.suggest ?? true),
    Secret: options.secret,
    Until: wanted === 'words' ? 'WordsComplete' : open && validator && 'ClientAgrees',
    Complete: open && completer,
    Decorate: open && (hinter ?? highlighter),
    OneKey: wanted === 'key',
    Picker: wanted === 'choice',
    ReturnUnread: true,
  };
  return new Map(Object.entries(all).filter(([, value]) => value || value === ''));
}

/**
 * @param {[string, any]} ending
 * @returns {string | string[] | null}
 */
function resultOf([kind, held]) {
  switch (kind) {
    case 'Line':
    case 'Key':
      return held;
    case 'Words':
      return held.words;
    case 'Interrupt':
      throw new InterruptError();
    case 'Quit':
      throw new InterruptError('SIGQUIT');
    case 'Failed':
      throw new EditdError('FAILED', held);
    default:
      return null;
  }
}

const incomplete = () => new EditdError('INCOMPLETE', 'the input ends inside a quote or after a backslash');

/**
 * Takes rows from a pipe or a file until the input is complete.
 * @param {Wanted} wanted
 * @param {ReadOptions} options
 * @param {Settings} settings
 * @param {import('./history').History} history
 * @param {AbortSignal} signal
 * @returns {Promise<string | string[] | null>}
 */
async function readPiped(wanted, options, settings, history, signal) {
  if (wanted === 'choice') throw new EditdError('TERMINAL', 'the picker needs a terminal, and the input is not one');
  const { piped } = require('./piped');
  if (wanted === 'key') return piped.character(signal);
  const validator = options.secret ? undefined : settings.validator;
  let text = await piped.line(signal);
  let words = null;
  if (text === null) return null;
  try {
    for (;;) {
      if (wanted === 'words') words = await unlessAborted(splitEntered(text), signal);
      if (wanted === 'words' ? words : !validator || (await unlessAborted(validator(text), signal))) break;
      const row = await piped.line(signal);
      if (row === null && wanted === 'words') throw incomplete();
      if (row === null) break;
      text += `\n${row}`;
    }
  } catch (error) {
    // The rows that were taken are not lost to a timeout or an abort.
    if (signal.aborted && !options.secret) Object.assign(signal.reason, { text, cursor: text.length });
    throw error;
  }
  const records = options.record ?? (settings.recordPiped && (settings.record ?? true));
  if (records && isOpen(wanted, options) && settings.history !== null) {
    await history.add(text).catch((error) => warn(`the line was not recorded: ${messageOf(error)}`));
  }
  return words ?? text;
}

module.exports = { incomplete, lineOf, protocolOptions, readPiped, resultOf };
