import type { Interface, ReadLineOptions } from 'node:readline/promises';

import type { Editor, EditorOptions } from './index';

export { Readline } from 'node:readline/promises';
export type { Interface };

export interface InterfaceOptions extends ReadLineOptions {
  /** The editor to read with, or its options. By default its history is named after the script. */
  editor?: Editor | EditorOptions;
}

/** As Node's own, which it returns unless the input is stdin and both it and the output are a terminal. */
export function createInterface(options: InterfaceOptions): Interface;
export function createInterface(
  input: NodeJS.ReadableStream,
  output?: NodeJS.WritableStream,
  completer?: ReadLineOptions['completer'],
  terminal?: boolean,
): Interface;
