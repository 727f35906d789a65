'use strict';
// Every message of protocol version 1, under the names that docs/protocol.md gives them.

const { u8, u16, u32, u64, bool, bytes, string, option, list, tuple, struct, oneOf, named } = require('./codec');
const { HistoryRequest, HistoryReply, HistoryChange } = require('./history');

const strings = list(string);
const Mode = named('Emacs', 'Vi');
const Size = struct({ rows: u16, columns: u16 });
const Stage = oneOf({ Editing: null, Pasting: null, Accepted: u64 });
const Draft = struct({ text: string, cursor: u32, cursor_row: u16, vi_command_mode: bool, stage: Stage });
const ttySettings = list(oneOf({
  Flag: struct({ name: string, on: bool }),
  Char: struct({ name: string, value: option(u8) }),
}));

const Relay = struct({
  size: Size,
  device: option(struct({ filesystem: u64, number: u64 })),
  chars: option(struct({
    erase: u8, kill: u8, eof: u8, word_erase: u8, literal_next: u8, reprint: u8, interrupt: u8, quit: u8, suspend: u8,
  })),
  newlines_swapped: bool,
});

const Setting = oneOf({
  Program: string,
  Mode,
  Terminal: struct({ name: string, terminfo: bytes }),
  Locale: string,
  Color: bool,
  Directory: string,
  Host: string,
  Function: struct({ name: string, help: string }),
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
  Aliases: null,
  TimeoutMs: u64,
  Relay,
  ReturnUnread: null,
  Unbuffered: null,
  OneKey: null,
  Picker: null,
  Start: named('FreshRow', 'ThisRow', 'Below'),
  Recover: Draft,
  OriginalModes: struct({ input: u32, output: u32, control: u32, local: u32, chars: bytes }),
});

const Question = oneOf({
  Complete: struct({ line: string, cursor: u32, words: strings, word_index: u32, word_start: u32, word: string }),
  Decorate: struct({ line: string, cursor: u32 }),
  IsComplete: struct({ line: string }),
  Function: struct({ name: string, key: string, line: string, cursor: u32 }),
  Alias: struct({ name: string }),
  ExternalEdit: struct({ line: string }),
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
  Alias: option(string),
  Edited: option(string),
  Failed: string,
});

const Request = oneOf({
  Status: null,
  Stop: null,
  Configure: list(Setting),
  Source: struct({ file_name: string, contents: bytes }),
  Command: strings,
  GetState: null,
  Read: list(ReadOption),
  Input: bytes,
  Answer: struct({ id: u64, answer: Answer }),
  Resize: Size,
  Pause: null,
  Resume: null,
  Cancel: struct({ erase: bool }),
  Print: string,
  Write: bytes,
  SetPrompt: string,
  SetRightPrompt: string,
  SetLine: struct({ text: string, cursor: u32 }),
  Redisplay: null,
  Push: string,
  ReadKey: null,
  Step: null,
  LocalHistory: struct({ append: bool, entries: strings }),
  Tokenize: struct({ text: string, separators: option(string), cursor: option(u32) }),
  Split: string,
  History: HistoryRequest,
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

const Event = oneOf({
  Error: struct({
    kind: named('Unsupported', 'Invalid', 'TooLarge', 'NeedRelay', 'TerminalBusy', 'UnknownCommand', 'Failed'),
    message: string,
  }),
  Warning: string,
  Status: struct({
    pid: u32,
    version: string,
    socket: string,
    data_dir: option(string),
    uptime_seconds: u64,
    connections: u32,
    reads: u32,
    problems: strings,
  }),
  Report: struct({ output: string, errors: strings }),
  State: struct({ mode: Mode, editing: bool, history_size: option(u64), history_unique: bool }),
  Started: struct({ edit: ttySettings, execute: ttySettings }),
  Output: bytes,
  WantInput: struct({ stop_after: bytes }),
  Ask: struct({ id: u64, question: Question }),
  Withdraw: struct({ id: u64 }),
  Draft,
  Paused: named('Requested', 'Suspend', 'TerminalTaken', 'ExternalEdit'),
  Printed: bool,
  Key: string,
  Stepped: struct({ line: string, cursor: u32 }),
  Unread: bytes,
  Finished: Ending,
  Tokens: struct({
    status: named('Complete', 'OpenSingleQuote', 'OpenDoubleQuote', 'Continued'),
    argv: strings,
    cursor_word: u32,
    cursor_offset: u32,
  }),
  History: HistoryReply,
  HistoryChanged: HistoryChange,
});

module.exports = { Request, Event, Mode, Outcome, Stage };
