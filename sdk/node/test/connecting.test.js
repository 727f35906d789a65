'use strict';
// What a program is told when there is no usable daemon. Every socket here is the test's own.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { test } = require('node:test');

const { Editor, tokenize } = require('editd');

/** An empty folder that is the home, the whole of `PATH` and the place of the socket. */
function sandbox(context) {
  const home = fs.mkdtempSync('/tmp/editd-test-');
  context.after(() => fs.rmSync(home, { recursive: true }));
  Object.assign(process.env, { HOME: home, PATH: home, EDITD_DATA_DIR: home, EDITD_SOCKET: path.join(home, 'socket') });
  return home;
}

async function serve(context, greeting) {
  sandbox(context);
  const server = net.createServer((client) => client.on('error', () => {}).resume().write(greeting));
  await once(server.listen(process.env.EDITD_SOCKET), 'listening');
  context.after(() => server.close());
}

test('without edclient, the error says how to install it', async (context) => {
  sandbox(context);
  await assert.rejects(tokenize('a'), { code: 'NOT_INSTALLED', message: /cargo install/ });
});

test('a daemon that cannot start gives its reason', async (context) => {
  const script = '#!/bin/sh\necho "edclient: the disk is on fire" >&2\nexit 3\n';
  fs.writeFileSync(path.join(sandbox(context), 'edclient'), script, { mode: 0o755 });
  const message = 'cannot start the editd daemon: the disk is on fire';
  await assert.rejects(tokenize('a'), { code: 'CANNOT_START', message });
});

test('a socket path that is too long names the limit', async (context) => {
  process.env.EDITD_SOCKET = path.join(sandbox(context), 'x'.repeat(150));
  await assert.rejects(tokenize('a'), { message: /limit of 107; set EDITD_SOCKET/ });
});

test('a default folder that others can enter is refused', async (context) => {
  process.env.XDG_RUNTIME_DIR = sandbox(context);
  delete process.env.EDITD_SOCKET;
  const folder = path.join(process.env.XDG_RUNTIME_DIR, 'editd');
  fs.mkdirSync(folder);
  fs.chmodSync(folder, 0o755);
  await assert.rejects(tokenize('a'), { code: 'UNSAFE_SOCKET', message: /not a private folder/ });
});

test("another user's socket is refused", async (context) => {
  await serve(context, '');
  const other = process.geteuid() + 1;
  context.mock.method(process, 'geteuid', () => other);
  await assert.rejects(tokenize('a'), { code: 'UNSAFE_SOCKET', message: /belongs to user/ });
});

for (const worker of [false, true]) {
  test(`another program or version is named, with worker ${worker}`, async (context) => {
    await serve(context, 'HTTP/1.1 400 Bad Request\r\n');
    await assert.rejects(new Editor({ worker }).state(), { code: 'NOT_EDITD' });
    await serve(context, 'EDTD\x02\0\0\0\x03\0\0\0');
    await assert.rejects(new Editor({ worker }).state(), { code: 'VERSION', message: /versions 2 to 3.*version 1/ });
  });
}

test('a daemon that says nothing is noticed', async (context) => {
  await serve(context, '');
  await assert.rejects(tokenize('a'), { code: 'NOT_ANSWERING', message: /edclient daemon restart/ });
});

test('wrong options are refused before any daemon is needed', async (context) => {
  sandbox(context);
  assert.throws(() => new Editor({ history: 'a b' }), /not a history name/);
  assert.throws(() => new Editor({ mode: 'nano' }), /one of emacs, vi/);
  assert.throws(() => new Editor({ hinter: 'text' }), /hinter must be a function/);
  await assert.rejects(new Editor().readline(7), /prompt must be a string/);
  await assert.rejects(new Editor().readline('', { timeout: -1 }), RangeError);
  await assert.rejects(new Editor().readline('', { signal: AbortSignal.abort() }), { name: 'AbortError' });
});
