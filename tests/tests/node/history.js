'use strict';
// The calls that need a daemon and no terminal. The Rust test runs this in a sandbox; with an argument, on the
// released SDK.

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { test } = require('node:test');

const { Editor, History, tokenize } = require(process.argv[2] ? '../../released/node' : '../../../sdk/node');

assert.ok(process.env.EDITD_TEST_HOME, 'run this through `cargo test`');
const texts = (entries) => entries.map(({ text }) => text);

test('entries are added, found and deleted', async () => {
  const history = new History('basic');
  const lines = ['make all', 'git status', 'make test', 'make all', ' private'];
  const added = await Promise.all(lines.map((line) => history.add(line)));
  assert.deepEqual(added.map(({ skipped }) => skipped), [null, null, null, null, 'leading-space']);
  assert.deepEqual(texts(await history.search('make')), ['make all', 'make test']);
  assert.deepEqual(texts(await history.list({ offset: 1, limit: 2 })), ['git status', 'make test']);
  assert.equal(await history.count({ prefix: 'make' }), 3);
  assert.equal(await history.delete({ ids: [added[1].id] }), 1);
  assert.equal((await history.names()).find(({ name }) => name === 'basic').entries, 3);
  assert.deepEqual(texts(await new History(null).search('make t')), ['make test']);
  await new History('other').add('kept');
  assert.equal(await history.clear(), 3);
  assert.equal(await new History('other').count(), 1);
});

test('an entry keeps its details', async () => {
  const history = new History('details');
  const details = { time: new Date(1700000000000), cwd: '/somewhere', exit: 7, durationMs: 12 };
  await history.add('é日😀\nsecond row', details);
  const [{ text, time, cwd, exit, durationMs }] = await history.list({ failed: true, before: new Date() });
  assert.deepEqual({ text, time, cwd, exit, durationMs }, { text: 'é日😀\nsecond row', ...details });
});

test('a deletion whose filter is missing or mistyped removes nothing', async () => {
  const history = new History('careful');
  await history.add('kept');
  const wrong = [undefined, {}, { contains: 'x' }, { containing: '' }, { failed: false }];
  wrong.push({ since: 0, exact: undefined });
  for (const filters of wrong) await assert.rejects(history.delete(filters), TypeError);
  assert.equal(await history.count(), 1);
});

test('a list goes on over many pages', async () => {
  const lines = Array.from({ length: 25000 }, (_, number) => `line ${number}`);
  fs.writeFileSync('lines', lines.join('\n'));
  execFileSync('edclient', ['history', 'import', '-H', 'long', '--format', 'plain', 'lines'], { stdio: 'ignore' });
  assert.deepEqual(texts(await new History('long').list()), lines);
  assert.deepEqual(texts(await new History('long').list({ offset: 5, limit: 20000 })), lines.slice(5, 20005));
});

test('a watch gives each change, outlives the daemon and can be aborted', async () => {
  const history = new History('watched');
  const stop = new AbortController();
  const changes = await history.watch({ signal: stop.signal });
  const { id } = await history.add('first');
  await history.delete({ exact: 'first' });
  assert.equal((await changes.next()).value.entry.text, 'first');
  assert.deepEqual((await changes.next()).value, { type: 'deleted', history: 'watched', ids: [id] });

  execFileSync('edclient', ['daemon', 'restart']);
  let change;
  changes.next().then(({ value }) => (change = value));
  for (let count = 0; !change; count++) await history.add(`again ${count}`);
  assert.match(change.entry.text, /^again/);

  stop.abort('enough');
  await assert.rejects(changes.next(), { name: 'AbortError', cause: 'enough' });
});

test('text is split into words, with offsets as string indices', async () => {
  const expected = { status: 'complete', argv: ['😀', '😀b c', 'd'], cursorWord: 1, cursorOffset: 3 };
  assert.deepEqual(await tokenize('😀 "😀b c" d', { cursor: 7 }), expected);
  assert.equal((await tokenize("a 'b")).status, 'open-single-quote');
  assert.deepEqual((await tokenize('a b:c', { separators: ':' })).argv, ['a b', 'c']);
});

test('editrc commands answer, and name their mistakes', async () => {
  const editor = new Editor();
  assert.match(await editor.command('bind ^A'), /ed-move-to-beg/);
  await assert.rejects(editor.command('frobnicate'), { code: 'UNKNOWN_COMMAND' });
  await assert.rejects(editor.command("bind '"), { code: 'INCOMPLETE' });
  await assert.rejects(editor.source('missing'), /cannot read missing/);
  fs.writeFileSync('keys', 'nonsense\nbind -v\n');
  assert.match((await editor.source('keys')).errors[0], /^keys:1: /);
  await editor.close();
  assert.equal((await editor.state()).mode, 'vi');
});
