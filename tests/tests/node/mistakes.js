'use strict';
// Wrong calls that need a daemon and no terminal. The Rust test runs this in a sandbox.

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { once } = require('node:events');
const { readdirSync } = require('node:fs');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { setFlagsFromString } = require('node:v8');
const { runInNewContext } = require('node:vm');

const { Editor, History, tokenize } = require('../../../sdk/node');
const { splitEntered } = require('../../../sdk/node/lib/words');

assert.ok(process.env.EDITD_TEST_HOME, 'run this through `cargo test`');

test('no value that says nothing widens a deletion', async () => {
  const history = new History('careful');
  await history.add('kept', { exit: 0 });
  const names = ['query', 'containing', 'prefix', 'fuzzy', 'exact', 'cwd', 'since', 'before', 'exit', 'failed', 'ids'];
  for (const name of [...names, 'thisTerminal', 'unknown']) {
    for (const value of [undefined, null, '', false, NaN, {}, [null], [''], new Date(NaN), () => true]) {
      await assert.rejects(history.delete({ [name]: value }), TypeError, `${name}: ${value}`);
      await assert.rejects(history.delete({ prefix: 'k', [name]: value }), TypeError, `${name}: ${value}`);
    }
  }
  for (const filters of [null, 'kept', 7, [], new Map([['prefix', 'x']]), { since: [] }, { since: true }]) {
    await assert.rejects(history.delete(filters), TypeError);
  }
  await assert.rejects(history.clear({ prefix: 'x' }), TypeError);
  assert.equal(await history.delete({ ids: [] }), 0);
  assert.equal(await history.delete(Object.assign(Object.create({ prefix: 'x' }), { since: 0 })), 0);
  assert.equal(await history.count(), 1);
});

test('an editor without a history deletes nothing', async () => {
  await new History().add('kept');
  const { history } = new Editor({ history: null });
  assert.deepEqual([await history.clear(), await history.delete({ prefix: 'k' })], [0, 0]);
  assert.equal(await new History().count(), 1);
});

test('a string names the history', () => assert.equal(new Editor('demo').history.name, 'demo'));

test('what would be ignored gets a warning, and does not throw', async () => {
  const editor = new Editor();
  const slips = [
    [() => new Editor({ record_piped: true }), /'record_piped'.*did you mean 'recordPiped'/],
    [() => new Editor({ completer: 'abc' }), /completer must be a function or a list/],
    [() => editor.readline('', { password: true }), /'password'.*did you mean 'secret'/],
    [() => new Editor({ keys: 'nano' }), /keys must be 'libedit' or 'readline', so 'nano' is ignored/],
    [() => new Editor({ indent: 2 }), /indent must be a boolean or a string/],
    [() => editor.readline('', { validator: /a/ }), /validator must be a function/],
    [() => editor.readline('', () => {}), /the function that it got is ignored/],
    [() => editor.readKey({ secret: true }), /readKey has no option 'secret'/],
    [() => (editor.mode = 'vi'), /only new Editor\(\) takes 'mode'/],
    [() => (editor.hinter = 'text'), /hinter must be a function/],
    [() => editor.print('a', 'b'), /one string/],
    [() => editor.history.add('a', { status: 1 }), /'status'/],
    [() => tokenize('a', { separator: ':' }), /'separator'/],
  ];
  for (const [slip, message] of slips) {
    const [[warning]] = await Promise.all([once(process, 'warning'), slip()]);
    assert.match(warning.message, message);
  }
});

test('an editor that is dropped lets go of its process', async () => {
  const descriptors = () => readdirSync('/proc/self/fd').length;
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const before = descriptors();
  for (let count = 0; count < 3; count++) await new Editor().state();
  // The last may still be in a register.
  for (const deadline = Date.now() + 10_000; descriptors() > before + 2; await sleep(10)) {
    assert.ok(Date.now() < deadline);
    collect();
  }
});

test('words are split without the daemon as they are with it', () => {
  const alphabet = ['a', ' ', '\n', "'", '"', '\\'];
  const extend = (lines) => lines.flatMap((line) => alphabet.map((letter) => line + letter));
  const lines = [1, 2, 3, 4].flatMap((length) => Array.from({ length }).reduce(extend, ['']));
  const input = lines.map((line) => JSON.stringify({ Split: line })).join('\n');
  const replies = String(execFileSync('edclient', ['attach', '--json'], { input })).trim().split('\n');
  assert.equal(replies.length, lines.length);
  replies.map((reply) => JSON.parse(reply).Tokens).forEach(({ status, argv }, index) => {
    assert.deepEqual(splitEntered(lines[index]), status === 'Complete' ? argv : null, JSON.stringify(lines[index]));
  });
});
