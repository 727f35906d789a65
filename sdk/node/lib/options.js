'use strict';
// What describes a read, and how the protocol spells it.

const { Matching } = require('./protocol/messages');
const { byteOffsets, checkString, protocolName } = require('./text');
const { checkOptions, warnOfMistake } = require('./warnings');

/** @typedef {'line' | 'words' | 'key' | 'choice'} Wanted */
/** @typedef {import('../index').ReadOptions} ReadOptions */
/** @typedef {import('../index').EditorOptions} EditorOptions */
/**
 * One read's options, over the editor's. `recordPiped` says whether a line from a pipe or a file is recorded.
 * @typedef {ReadOptions & { wanted: Wanted, prompt: string, history: string | null, recordPiped: boolean }} Options
 */

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
const CALLBACKS = /** @type {const} */ (['completer', 'hinter', 'highlighter', 'validator']);
/** What an editor sets for all its reads, and one read can set for itself. */
const SHARED = [
  ...CALLBACKS, 'record', 'suggest', 'match', 'quote', 'completeWhileTyping', 'placeholder', 'toolbar', 'indent',
  'finalPrompt',
];
const OF_EDITOR = [
  ...SHARED, 'history', 'recordPiped', 'program', 'mode', 'keys', 'editrc', 'tty', 'fallback', 'worker', 'functions',
  'bindings', 'ignoreSpace',
];
const OF_WAIT = ['timeout', 'signal'];
const OF_READ = [...SHARED, ...OF_WAIT, 'rightPrompt', 'continuationPrompt', 'text', 'cursor', 'secret', 'mask'];
/** A row that ends in one of these indents the next. */
const OPENERS = ':([{';
/** The types or the quoted strings that an option can be, besides false and null. */
const ALLOWED = new Map(Object.entries({
  completer: ['function', 'object'],
  hinter: ['function'],
  highlighter: ['function'],
  validator: ['function'],
  keys: ["'libedit'", "'readline'"],
  match: ["'prefix'", "'fuzzy'", "'all'"],
  placeholder: ['string'],
  toolbar: ['string'],
  finalPrompt: ['string'],
  indent: ['boolean', 'string'],
  mask: ['boolean', 'string'],
}));
const METHODS = { line: 'readline', words: 'readArgv', key: 'readKey', choice: 'pick' };

/**
 * @param {string} what
 * @param {unknown} callback
 */
function checkFunction(what, callback) {
  if (typeof callback !== 'function') throw new TypeError(`${what} must be a function, not ${typeof callback}`);
}

/**
 * @param {EditorOptions | string | null} given a string names the history
 * @returns {EditorOptions}
 */
function editorOptions(given) {
  const options = typeof given === 'string' ? { history: given } : checkOptions('Editor', given ?? {}, OF_EDITOR);
  for (const name of CALLBACKS.slice(1)) checkFunction(name, options[name] ?? (() => {}));
  return usable(options);
}

/**
 * Leaves out each option whose value is wrong, with a warning. It is no error, since a program may have passed the name
 * before it meant anything.
 * @template {object} T
 * @param {T} options
 * @returns {Partial<T>}
 */
function usable(options) {
  const copy = { ...options };
  for (const [name, value] of Object.entries(copy)) {
    const allowed = ALLOWED.get(name);
    const spelled = typeof value === 'string' ? `'${value}'` : `this ${typeof value}`;
    if (!allowed || !value || allowed.includes(typeof value) || allowed.includes(spelled)) continue;
    const kinds = allowed.map((kind) => (kind === 'object' ? 'a list' : kind.replace(/^\w/, 'a $&')));
    warnOfMistake(`${name} must be ${kinds.join(' or ')}, so ${spelled} is ignored`);
    Reflect.deleteProperty(copy, name);
  }
  return copy;
}

/**
 * @param {Wanted} wanted
 * @param {string} prompt
 * @param {ReadOptions} given
 * @param {EditorOptions} settings
 * @returns {Options}
 */
function readOptions(wanted, prompt, given, settings) {
  const isLine = wanted === 'line' || wanted === 'words';
  const named = checkOptions(METHODS[wanted], given, isLine ? OF_READ : OF_WAIT);
  const own = usable(named);
  const { timeout = Infinity } = own;
  const secret = Boolean(named.secret || named.mask);
  if (timeout !== Infinity && !(timeout >= 0 && timeout <= LONGEST_TIMEOUT_MS)) {
    throw new RangeError(`the timeout must be from 0 to ${LONGEST_TIMEOUT_MS} milliseconds, not ${timeout}`);
  }
  const { history = 'default', record = true, recordPiped = false } = settings;
  /** @param {string} name */
  const chosen = (name) => Reflect.get(Reflect.get(own, name) === undefined ? settings : own, name);
  const isOpen = isLine && !secret;
  const mayRecord = isOpen && history !== null;
  return {
    ...own,
    ...Object.fromEntries(SHARED.map((name) => [name, chosen(name)])),
    // A secret is shown to no callback but a validator that was given for it.
    ...(!isOpen && Object.fromEntries(CALLBACKS.map((name) => [name, null]))),
    ...(isLine && own.validator && { validator: own.validator }),
    wanted,
    secret,
    prompt: checkString('the prompt', prompt),
    timeout,
    history: secret ? null : history,
    // Many programs share `default`, and one's lines are not for another's prompt.
    suggest: isOpen && (chosen('suggest') ?? settings.history !== undefined),
    record: mayRecord && (own.record ?? record ?? true),
    recordPiped: mayRecord && (own.record ?? (recordPiped && (record ?? true))),
  };
}

/**
 * A line and a cursor in it, as the protocol has them.
 * @param {string} text
 * @param {number} [cursor]
 */
const lineOf = (text, cursor) => ({ text, cursor: byteOffsets(checkString('the text', text))(cursor ?? text.length) });

/**
 * @param {Options} options
 * @returns {import('./protocol/codec').Variant[]}
 */
function protocolOptions(options) {
  const { wanted, mask, indent, match } = options;
  const all = {
    Prompt: options.prompt,
    RightPrompt: options.rightPrompt,
    ContinuationPrompt: options.continuationPrompt,
    Text: options.text !== undefined && lineOf(options.text, options.cursor),
    History: options.history,
    Record: options.record,
    Suggest: options.suggest,
    Secret: options.secret,
    Until: options.validator ? 'ClientAgrees' : wanted === 'words' && 'WordsComplete',
    Complete: options.completer,
    Decorate: options.hinter || options.highlighter,
    OneKey: wanted === 'key',
    // A bound function's `readKey` gets names too.
    NamedKey: true,
    Picker: wanted === 'choice',
    ...((wanted === 'line' || wanted === 'words') && {
      Placeholder: options.placeholder || null,
      Toolbar: options.toolbar || null,
      FinalPrompt: options.finalPrompt,
      Mask: mask === true ? '*' : mask || null,
      AutoIndent: Boolean(indent) && { unit: indent === true ? '    ' : indent, after: OPENERS },
      CompleteWhileTyping: options.completer && options.completeWhileTyping,
      Matching: match && protocolName(Matching, 'match', match),
    }),
  };
  return Object.entries(all).filter(([, value]) => value || value === '').map(([name, value]) => ({ [name]: value }));
}

module.exports = { OF_EDITOR, SHARED, checkFunction, editorOptions, lineOf, protocolOptions, readOptions, usable };
