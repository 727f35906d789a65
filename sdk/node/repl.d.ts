import type { REPLServer, ReplOptions } from 'node:repl';

import type { Editor, EditorOptions } from './index';

export { REPLServer, REPL_MODE_SLOPPY, REPL_MODE_STRICT, Recoverable, writer } from 'node:repl';

export interface StartOptions extends ReplOptions {
  /** The editor to read with, or its options. By default its history is named after the script. */
  editor?: Editor | EditorOptions;
}

/** Starts Node's own REPL, which on a terminal gets its lines from editd. */
export function start(options?: string | StartOptions): REPLServer;
