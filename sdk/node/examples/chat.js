'use strict';
// A chat room in which messages arrive above the line that you are typing. The room is a shared history, so run this
// in two terminals to talk between them:  node examples/chat.js [NAME]

const { Editor, History, InterruptError } = require('editd');

const COMMANDS = [
  { text: '/nick', description: 'change your name' },
  { text: '/remind', description: 'ring after some seconds' },
  { text: '/quit', description: 'leave the room' },
];
const HINTS = new Map([['/nick ', 'NAME'], ['/remind ', 'SECONDS TEXT']]);

let nick = process.argv[2] ?? process.env.USER ?? 'guest';
const people = new Set([nick]);
const room = new History('chat-example-room');
const editor = new Editor({
  history: 'chat-example',
  completer: (_line, _cursor, { word }) => (word.startsWith('/') ? COMMANDS : [...people].map((name) => `@${name}`)),
  hinter: (line) => HINTS.get(line),
  highlighter: (line) =>
    Array.from(line.matchAll(/^\/\w+|@\S+/g), ({ 0: word, index = 0 }) => ({
      start: index,
      end: index + word.length,
      color: word.startsWith('/') ? 'yellow' : 'cyan',
    })),
});

/** @param {import('editd').Entry} message */
function show({ text, time }) {
  const name = text.slice(0, text.indexOf(':'));
  people.add(name);
  editor.print(`\x1b[2m${time.toTimeString().slice(0, 5)}\x1b[m \x1b[1m${name}\x1b[m${text.slice(name.length)}`);
}

/** @param {AsyncIterable<import('editd').HistoryChange>} changes */
async function listen(changes) {
  for await (const change of changes) {
    if (change.type === 'added' && !change.entry.text.startsWith(`${nick}:`)) show(change.entry);
  }
}

/** @param {string} line */
async function obey(line) {
  const [command, first, ...rest] = line.trim().split(/\s+/);
  if (command === '/nick' && first) {
    nick = first;
  } else if (command === '/remind' && Number(first) >= 0) {
    setTimeout(() => editor.print(`reminder: ${rest.join(' ')}`), Number(first) * 1000).unref();
  } else if (command.startsWith('/')) {
    editor.print('the commands are /nick NAME, /remind SECONDS TEXT and /quit');
  } else if (command) {
    const { skipped } = await room.add(`${nick}: ${line}`);
    if (skipped) editor.print(`not sent (${skipped})`);
  }
}

/** Ctrl-C drops the line and goes on. */
const nextLine = () =>
  editor.readline(`${nick}> `).catch((error) => (error instanceof InterruptError ? '' : Promise.reject(error)));

async function main() {
  const changes = await room.watch();
  (await room.list({ order: 'newest', limit: 10 })).reverse().forEach(show);
  const talk = async () => {
    for (let line; (line = await nextLine()) !== null && line.trim() !== '/quit'; ) await obey(line);
    await changes.return?.();
  };
  await Promise.all([listen(changes), talk()]);
}

main().catch((error) => {
  console.error(`chat: ${error.message}`);
  process.exit(1);
});
