'use strict';
// The messages that this SDK uses, under the names that docs/protocol-messages.md gives them.

const { u8, u32, u64, bool, bytes, string, option, list, tuple, struct, oneOf, named } = require('./codec');
const { HistoryRequest, HistoryReply, HistoryChange } = require('./history');

const strings = list(string);
const Mode = named('Emacs', 'Vi');
const Keys = named('Libedit', 'Readline');
const Matching = named('Prefix', 'Fuzzy', 'All');
const ErrorKind = named('Unsupported', 'Invalid', 'TooLarge', 'NeedRelay', 'TerminalBusy', 'UnknownCommand', 'Failed');

const Setting = oneOf({
  Program: string,
  Mode,
  Directory: [5, string],
  Function: [7, struct({ name: string, help: string })],
  Keys,
  RecordIndented: [11, null],
});

const ReadOption = oneOf({
  Prompt: string,
  RightPrompt: string,
  ContinuationPrompt: string,
  Text: struct({ text: string, cursor: option(u32) }),
  History: string,
  Record: null,
  Suggest: null,
  Secret: null,
  Until: named('Enter', 'WordsComplete', 'ClientAgrees'),
  Complete: null,
  Decorate: null,
  ReturnUnread: [14, null],
  OneKey: [16, null],
  Picker: null,
  Placeholder: [22, string],
  Toolbar: string,
  Mask: string,
  FinalPrompt: string,
  AutoIndent: struct({ unit: string, after: string }),
  CompleteWhileTyping: null,
  Matching,
  NamedKey: [30, null],
});

const Question = oneOf({
  Complete: struct({ line: string, cursor: u32, words: strings, word_index: u32, word_start: u32, word: string }),
  Decorate: struct({ line: string, cursor: u32 }),
  IsComplete: struct({ line: string }),
  Function: struct({ name: string, key: string, line: string, cursor: u32 }),
});

const color = option(oneOf({ Indexed: u8, Rgb: tuple(u8, u8, u8) }));
const Style = struct({
  foreground: color, background: color, bold: bool, dim: bool, italic: bool, underline: bool, reverse: bool,
});
const Outcome = named(
  'Normal', 'Newline', 'EndOfFile', 'ArgHack', 'Refresh', 'Cursor', 'Error', 'Fatal', 'Redisplay', 'RefreshBeep',
);

const Answer = oneOf({
  Candidates: struct({
    start: option(u32),
    candidates: list(struct({ text: string, description: option(string), partial: bool })),
  }),
  Decoration: struct({ hint: option(string), spans: list(struct({ start: u32, end: u32, style: Style })) }),
  IsComplete: bool,
  Function: struct({ line: string, cursor: u32, outcome: Outcome }),
  Invalid: [9, struct({ message: string, cursor: option(u32) })],
});

const Request = oneOf({
  Configure: [2, list(Setting)],
  Source: struct({ file_name: string, contents: bytes }),
  Command: strings,
  GetState: null,
  Read: list(ReadOption),
  Answer: [8, struct({ id: u64, answer: Answer })],
  Cancel: [12, struct({ erase: bool })],
  Print: string,
  Write: bytes,
  SetPrompt: string,
  SetRightPrompt: string,
  SetLine: struct({ text: string, cursor: u32 }),
  Push: [19, string],
  ReadKey: null,
  Tokenize: [23, struct({ text: string, separators: option(string), cursor: option(u32) })],
  History: [25, HistoryRequest],
  SetToolbar: [31, string],
  GetText: null,
});

const Ending = oneOf({
  Line: string,
  Words: struct({ line: string, words: strings }),
  Key: string,
  EndOfFile: null,
  Interrupt: null,
  Quit: null,
  Timeout: null,
  Cancelled: struct({ text: string, cursor: u32 }),
  Dismissed: null,
  HungUp: null,
  Failed: string,
});

const Cause = oneOf({
  Refused: ErrorKind,
  NotInstalled: null,
  CannotStart: null,
  CannotConnect: null,
  UnsafeSocket: null,
  NotEditd: null,
  Version: null,
  NotAnswering: null,
  Disconnected: null,
  Terminal: null,
});

const Event = oneOf({
  Error: struct({ kind: ErrorKind, message: string }),
  Warning: string,
  Report: [3, struct({ output: string, errors: strings })],
  State: struct({ mode: Mode, editing: bool, history_size: option(u64), history_unique: bool }),
  Ask: [8, struct({ id: u64, question: Question })],
  Withdraw: struct({ id: u64 }),
  Printed: [12, bool],
  Key: string,
  Unread: [15, bytes],
  Finished: Ending,
  Tokens: struct({
    status: named('Complete', 'OpenSingleQuote', 'OpenDoubleQuote', 'Continued'),
    argv: strings,
    cursor_word: u32,
    cursor_offset: u32,
  }),
  History: HistoryReply,
  HistoryChanged: HistoryChange,
  Refused: struct({ request: u64, kind: ErrorKind, message: string }),
  Cause: [23, Cause],
  Text: struct({ text: string, cursor: u32 }),
});

module.exports = { Request, Event, Keys, Matching, Mode, Outcome };
