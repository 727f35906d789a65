'use strict';
// The messages about shared history.

const { u32, i32, u64, i64, bool, bytes, string, option, list, tuple, struct, oneOf, named } = require('./codec');

const ending = { exit: option(i32), duration_ms: option(u64) };
const circumstances = { cwd: option(string), host: option(string), terminal: option(string), ...ending };
const NewEntry = struct({ text: string, time_ms: option(i64), ...circumstances });
const Entry = struct({ id: u64, history: string, text: string, time_ms: i64, ...circumstances });

const filters = list(oneOf({
  History: string,
  Substring: string,
  Containing: string,
  Prefix: string,
  Fuzzy: string,
  ThisTerminal: null,
  Directory: [7, string],
  Since: i64,
  Before: i64,
  Exit: i32,
  Failed: null,
  Ids: list(u64),
  Exact: string,
}));

const Order = named('Newest', 'Oldest', 'Rank');
const SearchOption = oneOf({ Order, Fold: null, Limit: u32, Offset: u64, After: bytes });

const HistoryRequest = oneOf({
  Add: struct({ history: string, entry: NewEntry, token: option(u64) }),
  Search: [2, struct({ filters, options: list(SearchOption) })],
  Delete: struct({ filters, dry_run: bool }),
  Watch: [5, option(string)],
  Names: null,
  Shown: [9, string],
});

const HistoryReply = oneOf({
  Done: null,
  Added: struct({ id: u64 }),
  Skipped: named('Blank', 'LeadingSpace', 'Ignored', 'Secret', 'Duplicate'),
  Page: struct({
    matches: list(struct({ entry: Entry, count: u32, matched: list(tuple(u32, u32)) })),
    next: option(bytes),
  }),
  Deleted: struct({ count: u64 }),
  Names: [6, list(struct({ name: string, entries: u64, newest_ms: i64 }))],
});

const HistoryChange = oneOf({
  Added: Entry,
  Finished: Entry,
  Deleted: struct({ history: string, ids: list(u64) }),
  Imported: struct({ history: string, count: u64 }),
});

module.exports = { HistoryRequest, HistoryReply, HistoryChange, Order };
