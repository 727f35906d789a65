// The declarations accept right use from an ES module, and refuse wrong use.

import editd, { AbortError, Editor, History, Invalid, completeFileName, tokenize } from 'editd';
import { createInterface } from 'editd/readline';
import { start } from 'editd/repl';

const editor = new Editor({
  history: null,
  completer: async (line, cursor, { word }) => ({ start: cursor - word.length, candidates: [line, { text: 'a' }] }),
  highlighter: (line) => [{ start: 0, end: line.length, color: '#ff8800', bold: true }],
  functions: { stamp: (line) => line.insert('now'), accept: { help: 'Accepts', run: async () => 'newline' as const } },
});
new editd.Editor({ completer: completeFileName });

try {
  const words: string[] | null = await editor.readArgv('> ', { signal: AbortSignal.timeout(10) });
  editor.print((await tokenize(String(words))).status);
} catch (error) {
  if (error instanceof AbortError) editor.print(error.text);
}
for await (const change of await new History('demo').watch()) {
  if (change.type === 'added') editor.print(change.entry.time.toISOString());
}

await editor.readline('pin: ', { mask: true, validator: (text) => text.length === 4 || new Invalid('four digits') });
await createInterface({ input: process.stdin, output: process.stdout, editor }).question('Name? ');
start({ editor: { history: 'demo' } }).context.editor = editor;

// @ts-expect-error The end of input must be handled.
(await editor.readline()).trim();
// @ts-expect-error There is no such mode.
await editor.setMode('nano');
// @ts-expect-error There is no such outcome.
await editor.addFunction('name', () => 'done');
// @ts-expect-error There is no such way to match.
editor.match = 'regex';
