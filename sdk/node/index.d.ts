// Every offset is a string index, as `slice` takes it.

type MaybePromise<T> = T | PromiseLike<T>;

/** `plain` is Node's own line input, and `pipe` is a pipe or a file. */
export type Backend = 'editd' | 'plain' | 'pipe';

export type Mode = 'emacs' | 'vi';

/** One possible completion. */
export interface Candidate {
  text: string;
  description?: string;
  /** More of the word may follow, so no space is added. A final `/` implies it. */
  partial?: boolean;
}

/**
 * The editor keeps the candidates that match the word at the cursor, and quotes what it inserts. With `start`, a
 * candidate replaces the text from there to the cursor as it is, for a language whose words are not a shell's.
 */
export type Completions = Iterable<string | Candidate> | { start?: number; candidates: Iterable<string | Candidate> };

export interface CallbackContext {
  /** Aborted once the answer is no longer wanted. */
  signal: AbortSignal;
}

export interface CompletionContext extends CallbackContext {
  /** The line's words, with quoting removed. */
  words: string[];
  /** What is typed of the word at the cursor, with quoting removed. */
  word: string;
  /** The index of that word; `words.length` for a new last word. */
  wordIndex: number;
  /** Where that word starts in the line. */
  wordStart: number;
}

export type Completer = (
  line: string,
  cursor: number,
  context: CompletionContext,
) => MaybePromise<Completions | null | undefined>;

/** A name, one of the terminal's 256 colours, or `#rrggbb`. */
export type Color =
  | 'black' | 'red' | 'green' | 'yellow' | 'blue' | 'magenta' | 'cyan' | 'white' | number | `#${string}`;

/** A styled stretch of the line. */
export interface Span {
  start: number;
  end: number;
  color?: Color;
  background?: Color;
  bold?: boolean;
  dim?: boolean;
  italic?: boolean;
  underline?: boolean;
  reverse?: boolean;
}

/** The line, as a function bound to a key sees and changes it. */
export interface Line extends CallbackContext {
  text: string;
  cursor: number;
  /** The key that was pressed. */
  readonly key: string;
  /** Inserts at the cursor, and moves the cursor past the new text. */
  insert(text: string): void;
  /** Reads one more key, as the editor's `readKey` does; null if the read ends first. */
  readKey(): Promise<string | null>;
}

/** What a bound function tells the editor to do: libedit's `CC_*` values, in their order. */
export type Outcome =
  | 'normal' | 'newline' | 'end-of-file' | 'arg-hack' | 'refresh'
  | 'cursor' | 'error' | 'fatal' | 'redisplay' | 'refresh-beep';

/** Returning nothing means `'refresh'`. */
export type KeyFunction = (line: Line) => MaybePromise<Outcome | void>;

/** A validator's answer for input that is whole and wrong: the line stays open, with the message below it. */
export class Invalid {
  /** The cursor moves to `cursor`, if that is given. */
  constructor(message: string, cursor?: number);
  readonly message: string;
  readonly cursor: number | undefined;
}

/** Each may be async. An exception in one restores the terminal and rejects the read. Null means none. */
export interface Callbacks {
  /** Offers candidates when Tab is pressed; a list offers the same ones every time. */
  completer?: Completer | readonly (string | Candidate)[] | null;
  /** Gives dim text to show after the line. Keys never wait for it. */
  hinter?: ((line: string, cursor: number, context: CallbackContext) => MaybePromise<string | null | undefined>) | null;
  /** Styles the line. Keys never wait for it. */
  highlighter?: ((line: string, context: CallbackContext) => MaybePromise<Iterable<Span> | null | undefined>) | null;
  /** Says at Enter whether the input is complete. If it is not, Enter adds a row. */
  validator?: ((text: string, context: CallbackContext) => MaybePromise<boolean | Invalid>) | null;
}

/** Options of an editor, which are also its properties and which one read can override. */
export interface SharedOptions extends Callbacks {
  /** Whether accepted lines go into the history by themselves; on by default. */
  record?: boolean;
  /** Whether the rest of the line is suggested from the history; by default, if one is named. */
  suggest?: boolean;
  /** Which candidates are offered: those that start with the word (the default), hold its letters in order, or all. */
  match?: 'prefix' | 'fuzzy' | 'all';
  /** Whether a candidate is quoted as a shell's word; on by default. */
  quote?: boolean;
  /** Shows the candidates after each change, without Tab. */
  completeWhileTyping?: boolean;
  /** Dim text in an empty line. */
  placeholder?: string | null;
  /** Rows below the line, which may hold colour codes. */
  toolbar?: string | null;
  /** Indents a new row as the one above, and by this much more after one of `:([{`. True means four spaces. */
  indent?: boolean | string;
  /** Takes the place of the prompt once the read has ended. */
  finalPrompt?: string | null;
}

export interface EditorOptions extends SharedOptions {
  /** The shared history to recall and record, or null for none; `default` by default. */
  history?: string | null;
  /** Whether lines from a pipe or a file are recorded too; off by default. */
  recordPiped?: boolean;
  /** Whether a line that starts with a space is left out of the history; on by default. */
  ignoreSpace?: boolean;
  /** The name that editrc's `prog:` lines match; the script's, without its extension, by default. */
  program?: string;
  /** The mode to start in, before editrc is read. */
  mode?: Mode;
  /** The editrc file to read, or null for none; `$EDITRC` or `~/.editrc` by default. */
  editrc?: string | null;
  /** Edits on `/dev/tty` when stdin is redirected. */
  tty?: boolean;
  /** Whose keys and start-up file apply; by default, as the user has chosen. */
  keys?: 'libedit' | 'readline';
  /** Whether to use Node's own line input where editd cannot be used; on by default. Otherwise a read rejects. */
  fallback?: boolean;
  /** @deprecated It has no effect, since no key passes through this process. */
  worker?: boolean;
  /** Commands that `bindings` and the user's editrc can name. */
  functions?: Record<string, KeyFunction | { run: KeyFunction; help?: string }>;
  /** Keys, in editrc's notation, and their commands. The user's editrc is read afterwards. */
  bindings?: Record<string, string>;
}

export interface WaitOptions {
  /** Rejects with `TimeoutError` after this many milliseconds. */
  timeout?: number;
  /** Rejects with `AbortError` when it is aborted. */
  signal?: AbortSignal;
}

export interface ReadOptions extends WaitOptions, SharedOptions {
  /** Shown at the right edge while there is room. */
  rightPrompt?: string;
  /** Starts each row after the first; `'> '` by default. */
  continuationPrompt?: string;
  /** The text to start from. */
  text?: string;
  /** Where the cursor starts in that text; at its end by default. */
  cursor?: number;
  /** Nothing is echoed, recorded, suggested, kept in the kill ring or shown to one of the editor's callbacks. */
  secret?: boolean;
  /** As `secret`, with this character shown for each that is typed. True means `*`. */
  mask?: boolean | string;
}

export interface EditorState {
  mode: Mode;
  /** False after editrc's `edit off`. */
  editing: boolean;
  /** From editrc's `history size`. */
  historySize: number | null;
  /** From editrc's `history unique`. */
  historyUnique: boolean;
}

export interface Editor extends SharedOptions {}

/** Reads lines from the terminal, a pipe or a file. Between reads it changes nothing and keeps no process alive. */
export class Editor {
  /** Needs no daemon yet: the first read on a terminal finds or starts it. A string names the history. */
  constructor(options?: EditorOptions | string);
  /** The history that this editor recalls; if it has none, `default`, from which it deletes nothing. */
  readonly history: History;
  /** Whether lines are edited on a terminal, and not taken from a pipe or a file. */
  readonly isInteractive: boolean;
  /** What the next read would use. */
  backend(): Promise<Backend>;

  /** Reads a line, without its newline; null at the end of input. Ctrl-C rejects with `InterruptError`. */
  readline(prompt?: string, options?: ReadOptions): Promise<string | null>;
  /** Reads a line and splits it into words. An open quote or a final backslash asks for another row. */
  readArgv(prompt?: string, options?: ReadOptions): Promise<string[] | null>;
  /** Reads one key, and draws nothing. It gives a character, or a name such as `up` or `f1`. */
  readKey(options?: WaitOptions): Promise<string | null>;
  /** Opens the history picker; null when nothing was chosen. */
  pick(query?: string, options?: WaitOptions): Promise<string | null>;

  /** Shows a line above the prompt, or on stdout when none is open. Controls other than colours are spelled out. */
  print(text: string): void;
  /** As `print`, but the bytes reach the terminal as they are. */
  write(output: string | Uint8Array): void;
  /** Routes `console.log`, and all else for stdout and stderr, above the prompt. The result undoes it. */
  captureOutput(): () => void;
  /** Changes the open read. This and the next four return whether there is one. */
  setPrompt(prompt: string): boolean;
  setRightPrompt(prompt: string): boolean;
  setToolbar(text: string): boolean;
  setLine(text: string, cursor?: number): boolean;
  /** Ends the open read with `AbortError`. */
  cancel(): boolean;
  /** The line that is being edited, which is empty for a secret; null when there is none. */
  currentLine(): Promise<{ text: string; cursor: number } | null>;
  /** Feeds text to the open read, or the next on a terminal, as if it were typed. */
  push(text: string): void;

  state(): Promise<EditorState>;
  /** Switches to this mode's default key bindings. */
  setMode(mode: Mode): Promise<void>;
  /** Binds a key, in editrc's notation, to a command. */
  bind(key: string, command: string): Promise<void>;
  /** Adds a command that `bind` can name. */
  addFunction(name: string, run: KeyFunction, help?: string): Promise<void>;
  /** Runs one line of editrc, such as `bind -s ^X hello`, and gives what it printed. */
  command(line: string): Promise<string>;
  /** Runs an editrc file. A line with a mistake is reported as `FILE:LINE: cause`, and the others still apply. */
  source(file: string): Promise<{ output: string; errors: string[] }>;
  /** Cancels an open read and frees the connection. A later call opens another. */
  close(): Promise<void>;
}

/** A recorded line. */
export interface Entry {
  /** Never reused. */
  id: number;
  history: string;
  text: string;
  time: Date;
  cwd: string | null;
  host: string | null;
  terminal: string | null;
  exit: number | null;
  durationMs: number | null;
}

export interface EntryDetails {
  /** Now by default. */
  time?: Date | number;
  /** The working directory by default. */
  cwd?: string | null;
  exit?: number;
  durationMs?: number;
}

/** The id of an entry that now survives the daemon being killed, or why it was left out. */
export type Added =
  | { id: number; skipped: null }
  | { id: null; skipped: 'blank' | 'leading-space' | 'ignored' | 'secret' | 'duplicate' };

/** An entry must pass all that are given. */
export interface Filters {
  /** Holds this text; case matters only if it has a capital letter. */
  query?: string;
  /** Holds exactly this text. */
  containing?: string;
  prefix?: string;
  fuzzy?: string;
  /** Is this text, whole. */
  exact?: string;
  cwd?: string;
  since?: Date | number;
  before?: Date | number;
  exit?: number;
  /** Has an exit status, and it is not 0. */
  failed?: boolean;
  thisTerminal?: boolean;
  ids?: Iterable<number>;
}

export interface SearchOptions extends Filters {
  /** `rank` is by match, recency and frequency. */
  order?: 'newest' | 'oldest' | 'rank';
  /** Gives equal lines once, as the newest of them. */
  unique?: boolean;
  limit?: number;
  offset?: number;
}

export interface HistorySummary {
  name: string;
  entries: number;
  newest: Date;
}

/** `finished` means that the entry has its exit status and duration now. */
export type HistoryChange =
  | { type: 'added' | 'finished'; entry: Entry }
  | { type: 'deleted'; history: string; ids: number[] }
  | { type: 'imported'; history: string; count: number };

/** One shared history. It connects at first use, and again if the daemon is restarted. */
export class History {
  /** With null it searches, deletes and watches across all histories, and adds to `default`. */
  constructor(name?: string | null);
  readonly name: string | null;
  /** Records a line, unless a privacy rule leaves it out. */
  add(text: string, details?: EntryDetails): Promise<Added>;
  /** Entries that contain the query; by default newest first, with equal lines given once. */
  search(query: string, options?: SearchOptions): Promise<Entry[]>;
  /** Entries, by default oldest first. */
  list(options?: SearchOptions): Promise<Entry[]>;
  /** As `list`, fetched a page at a time. */
  entries(options?: SearchOptions): AsyncIterableIterator<Entry>;
  count(filters?: Filters): Promise<number>;
  /** Removes entries for good, and says how many. There must be a filter, and each must have a value of its type. */
  delete(filters: Filters): Promise<number>;
  /** Removes every entry for good, and says how many. */
  clear(): Promise<number>;
  /** All histories that have entries. */
  names(): Promise<HistorySummary[]>;
  /** Every change from the moment that it resolves. It keeps the process alive until the loop is left or aborted. */
  watch(options?: { signal?: AbortSignal }): Promise<AsyncIterableIterator<HistoryChange>>;
  /** Frees the connection once the calls that were made are done. A later call opens another. */
  close(): void;
}

export interface Tokens {
  status: 'complete' | 'open-single-quote' | 'open-double-quote' | 'continued';
  argv: string[];
  /** The index of the word at the cursor, and the cursor's place in that word. */
  cursorWord: number;
  cursorOffset: number;
}

/** Splits text into words as libedit does. */
export function tokenize(text: string, options?: { separators?: string; cursor?: number }): Promise<Tokens>;

/** A completer of file names. */
export function completeFileName(line: string, cursor: number, context: { word: string }): Promise<string[]>;

export type ErrorCode =
  | 'INTERRUPTED' | 'TIMEOUT' | 'ABORT_ERR' | 'INCOMPLETE' | 'TERMINAL' | 'TERMINAL_BUSY'
  | 'NOT_INSTALLED' | 'CANNOT_START' | 'CANNOT_CONNECT' | 'UNSAFE_SOCKET' | 'NOT_EDITD' | 'VERSION' | 'PROTOCOL'
  | 'NOT_ANSWERING' | 'DISCONNECTED' | 'CLOSED'
  | 'UNSUPPORTED' | 'INVALID' | 'TOO_LARGE' | 'UNKNOWN_COMMAND' | 'FAILED';

/** Its message is one line that names the cause and, where there is one, the remedy. */
export class EditdError extends Error {
  constructor(code: ErrorCode, message: string, options?: { cause?: unknown });
  readonly code: ErrorCode;
}

/** Ctrl-C, for which no signal is sent; or a signal that the program has a listener for. */
export class InterruptError extends EditdError {
  constructor();
  readonly signal: string;
}

/** It holds the line so far, unless that is secret. */
export class TimeoutError extends EditdError {
  constructor();
  readonly text: string;
  readonly cursor: number;
}

/** It holds the line so far, unless that is secret. `cause` is the signal's reason. */
export class AbortError extends EditdError {
  constructor(options?: { cause?: unknown });
  readonly text: string;
  readonly cursor: number;
}

export {};
