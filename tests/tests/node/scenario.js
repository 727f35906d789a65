'use strict';
// The program that the tests of the Node SDK type at. Its first argument names the scenario, and flags follow:
// `released` runs it on the released SDK. It prints how each read ended. SIGUSR2 stands for news from outside.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');

const [name, ...flags] = process.argv.slice(2);
if (flags.includes('no-stty')) require('node:child_process').spawnSync = () => spawnSync('/no/stty');
if (flags.includes('no-reopening')) {
  const { openSync } = fs;
  fs.openSync = (path, ...rest) => openSync(['/proc/self/fd/0', '/dev/tty'].includes(path) ? '/no/tty' : path, ...rest);
}

if (flags[0]?.startsWith('platform=')) Object.defineProperty(process, 'platform', { value: flags[0].slice(9) });

const sdk = flags.includes('released') ? '../../released/node' : '../../../sdk/node';
const { Editor, Invalid, completeFileName } = require(sdk);

const news = [];
process.on('SIGUSR2', () => news.shift()());

const worker = flags.includes('worker') || undefined;
const fallback = !flags.includes('insist');
const editorWith = (options) => new Editor({ history: 'demo', worker, fallback, ...options });
const show = (value) => console.log(JSON.stringify(value));
const report = (reading) =>
  reading.then(show, (error) => console.log([error.name, error.signal ?? error.text ?? error.message].join(': ')));
const line = (options, readOptions) => report(editorWith(options).readline('ready> ', readOptions));
const bound = (run) => ({ functions: { mine: run }, bindings: { '^O': 'mine' } });
const fail = () => assert.fail('out of order');

async function loop(editor = editorWith()) {
  for (let text; (text = await editor.readline('ready> ')) !== null; ) show(text);
}

const scenarios = {
  line: () => line(),
  loop: () => loop(),
  argv: () => report(editorWith().readArgv('ready> ')),
  key: () => report(editorWith().readKey()),
  pick: () => report(editorWith().pick('make')),
  tty: () => line({ tty: true }),
  secret: () => line({ highlighter: fail, validator: fail }, { secret: true }),
  unrecorded: () => line({ record: false }),
  'record-piped': () => line({ recordPiped: true }),
  initial: () => line({}, { text: '😀ac', cursor: 3, rightPrompt: 'right' }),
  timeout: () => line({}, { text: 'so far', timeout: 50 }),
  complete: () => line({
    completer: async () => [{ text: 'select', description: 'rows' }, { text: 'set', description: 'a value' }],
  }),
  'complete-from': () => line({ completer: (text) => ({ start: text.indexOf('.') + 1, candidates: ['name()'] }) }),
  'complete-file': () => line({ completer: completeFileName }),
  'stuck-completer': () => line({
    completer: (_text, _cursor, { signal }) => {
      fs.writeFileSync('asked', '');
      return once(signal, 'abort').then(() => show('withdrawn'));
    },
  }),
  hint: () => line({ hinter: async (text, cursor) => (text === '😀sel' ? `ect ${cursor}` : null) }),
  highlight: () => line({ highlighter: (text) => [{ start: text.indexOf('b'), end: text.length, color: 'red' }] }),
  'stuck-highlighter': () => line({ worker: false, highlighter: () => new Promise(() => {}) }),
  'busy-highlighter': () => line({
    highlighter(text) {
      if (text === '') return;
      fs.writeFileSync('asked', '');
      while (!fs.existsSync('go')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    },
  }),
  validate: () => line({ validator: async (text) => text.endsWith(';') }, { continuationPrompt: '... ' }),
  function: () => line(bound(async (edited) => {
    edited.text = edited.text.toUpperCase();
    edited.insert(`${await edited.readKey()}${edited.cursor}`);
  })),
  outcome: () => line(bound(() => flags[0])),
  'function-runs-a-prompt': () => line(bound((edited) => {
    const inner = spawnSync('edclient', ['readline', '-p', 'inner> '], { stdio: ['inherit', 'pipe', 'inherit'] });
    edited.insert(String(inner.stdout).trim());
  })),
  throw: () => line(flags[0] === 'function' ? bound(fail) : { [flags[0]]: async (text) => text && fail() }),

  steer() {
    const editor = editorWith();
    const stop = new AbortController();
    news.push(() => editor.print('news \x1b[2J'), () => editor.setPrompt('new> '), () => editor.setLine('😀z', 2));
    news.push(() => (flags.includes('cancel') ? editor.cancel() : stop.abort()));
    return report(editor.readline('ready> ', { signal: stop.signal }));
  },
  async flood() {
    const editor = editorWith();
    const reading = editor.readline('ready> ');
    let count = 0;
    const print = () => Array.from({ length: 500 }, () => editor.print(`line ${count++}`));
    print();
    news.push(() => (print(), editor.cancel(), print()));
    await report(reading);
  },
  async control() {
    const editor = editorWith();
    await editor.setMode('vi');
    await editor.command("bind -s ^O 'two words'");
    await editor.addFunction('stamp', (edited) => edited.insert('!'));
    await editor.bind('^T', 'stamp');
    await assert.rejects(editor.bind('^T', 'no-such-command'), { code: 'INVALID' });
    show((await editor.state()).mode);
    editor.push('one ');
    const reading = editor.readline('ready> ');
    await assert.rejects(editor.readline(), { code: 'TERMINAL_BUSY' });
    await report(reading);
    await editor.close();
  },
  async outlived() {
    const calls = [];
    const slowly = async (call) => {
      if (calls.push(call) === 1) await new Promise((resolve) => (news.push(resolve), fs.writeFileSync('asked', '')));
      return true;
    };
    const shout = (edited) => slowly('function').then(() => void (edited.text = edited.text.toUpperCase()));
    await line({ validator: () => slowly('validator'), ...bound(shout) });
    show(calls);
  },
  async 'abort-and-read'() {
    const editor = editorWith();
    const stop = new AbortController();
    const first = report(editor.readline('ready> ', { signal: stop.signal }));
    await new Promise((resolve) => news.push(resolve));
    if (flags.includes('cancel')) editor.cancel();
    else stop.abort();
    await Promise.all([first, report((flags.includes('another') ? editorWith() : editor).readline('again> '))]);
  },
  'stuck-validator': () => line({ validator: () => new Promise(() => fs.writeFileSync('asked', '')) }),
  // The options are given as JSON.
  options: () => line(JSON.parse(flags[0]), JSON.parse(flags[1] ?? '{}')),
  invalid: () => line({}, {
    mask: flags.includes('mask'),
    validator: (text) => /^\d+$/.test(text) || new Invalid('digits only', text.search(/\D/)),
  }),
  indent: () => line({ indent: true, ignoreSpace: false, validator: (text) => text.endsWith(';') }),
  async toolbar() {
    const editor = editorWith({ toolbar: 'first bar', placeholder: 'type here', finalPrompt: '$ ' });
    news.push(async () => editor.setToolbar(JSON.stringify(await editor.currentLine())));
    await report(editor.readline('ready> '));
    assert.equal(await editor.currentLine(), null);
  },
  async 'for-one-read'() {
    const editor = editorWith({ completer: ['always'] });
    await report(editor.readline('ready> ', { completer: ['once'] }));
    await report(editor.readline('ready> '));
    editor.completer = () => ['assigned'];
    await report(editor.readline('ready> '));
  },
  'set-line-in-function'() {
    const editor = editorWith(bound(() => void editor.setLine('replaced', 2)));
    return report(editor.readline('ready> '));
  },
  'validate-argv': () => report(editorWith({ validator: (text) => text.endsWith(';') }).readArgv('ready> ')),
  async 'key-then-line'() {
    await report(editorWith().readKey());
    await line();
  },
  async capture() {
    const editor = editorWith();
    const undo = editor.captureOutput();
    news.push(() => (console.log('\x1b[31m%s\x1b[m', 'red'), process.stdout.write('ha'), process.stdout.write('lf\n')));
    news.push(() => (console.error('stderr'), process.stdout.write('Sure? ')));
    await report(editor.readline('ready> '));
    undo();
  },
  async backend() {
    const editor = editorWith(bound(fail));
    await editor.setMode('emacs');
    show(await editor.backend());
    await loop(editor);
  },
  exit() {
    news.push(() => process.exit(7));
    return line();
  },
  crash() {
    news.push(fail);
    return line();
  },
  async handled() {
    const handler = () => show(`handled with ${process.listenerCount('SIGTERM')} listener`);
    process.on('SIGTERM', handler);
    await line();
    process.off('SIGTERM', handler);
  },
  async 'then-child'() {
    await line();
    spawnSync('head', ['-n', '1'], { stdio: 'inherit' });
  },
  async 'then-stdin'() {
    await line();
    show(String(await once(process.stdin, 'data')));
    process.stdin.pause();
  },
  async 'amid-stdin'() {
    process.stdin.on('data', (chunk) => (show(`data ${chunk}`), process.stdin.pause()));
    await line();
  },
  async 'stdin-first'() {
    await once(process.stdin, 'readable');
    show(String(process.stdin.read(2)));
    await line();
    await line();
  },
  async 'half-a-line'() {
    const editor = editorWith();
    await report(editor.readline('', { timeout: 50 }));
    fs.writeFileSync('asked', '');
    await report(editor.readline());
  },
  async descriptors() {
    const editor = editorWith();
    const counts = new Set();
    while ((await editor.readline('ready> ')) !== null) counts.add(fs.readdirSync('/proc/self/fd').length);
    show(counts.size);
  },
};

const listeners = () => process.eventNames().filter((event) => /^SIG(?!WINCH)|^exit$/.test(String(event)))
  .map((event) => [event, process.listenerCount(event)]);
// Node's own stderr listens for SIGWINCH from its first use.
const resizeListeners = () => (process.stdout, process.stderr, process.listenerCount('SIGWINCH'));
const before = [listeners(), resizeListeners()];
scenarios[name]().then(() => assert.deepEqual([listeners(), resizeListeners()], before));
