'use strict';
// Finding `edclient` and the daemon, starting it, and telling whether it hangs.

const { execFile } = require('node:child_process');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');

const { EditdError, codeOf } = require('./errors');
const { greeting } = require('./protocol/frames');

const SOCKET_PATH_BYTES = 107;
/** The time limit is counted in ticks, so that time in which this process was busy or stopped does not count. */
const TICK_MS = 100;
const TIMEOUT_TICKS = 25;

/** @param {string} file */
function statOf(file, stat = fs.statSync) {
  try {
    return stat(file);
  } catch {
    return null;
  }
}

/** @param {fs.Stats | null} stats */
const isOurs = (stats) => stats !== null && stats.uid === process.geteuid?.();

/** The path at which this environment expects the daemon. A default folder that is not ours alone is refused. */
function expectedSocket() {
  const { EDITD_SOCKET, XDG_RUNTIME_DIR } = process.env;
  if (process.platform === 'win32') throw notInstalled();
  if (EDITD_SOCKET) return path.resolve(EDITD_SOCKET);
  const hasRuntime = XDG_RUNTIME_DIR?.startsWith('/') && isOurs(statOf(XDG_RUNTIME_DIR));
  const folder = hasRuntime ? path.join(String(XDG_RUNTIME_DIR), 'editd') : `/tmp/editd-${process.geteuid?.()}`;
  const stats = statOf(folder, fs.lstatSync);
  if (stats && !(stats.isDirectory() && isOurs(stats) && (stats.mode & 0o077) === 0)) {
    throw new EditdError(
      'UNSAFE_SOCKET',
      `the socket folder ${folder} is not a private folder of this user (mode 0700); remove it or set EDITD_SOCKET`,
    );
  }
  return path.join(folder, 'socket');
}

/**
 * Whether there is a file to connect to. Node cannot ask who is listening, so the file's owner stands in.
 * @param {string} socket
 */
function checkSocket(socket) {
  const length = Buffer.byteLength(socket);
  if (length > SOCKET_PATH_BYTES) {
    throw new EditdError(
      'CANNOT_CONNECT',
      `the socket path ${socket} is ${length} bytes long, over the system's limit of ${SOCKET_PATH_BYTES}; ` +
        'set EDITD_SOCKET to a shorter one',
    );
  }
  const stats = statOf(socket);
  if (stats && !isOurs(stats)) {
    throw new EditdError(
      'UNSAFE_SOCKET',
      `the socket ${socket} belongs to user ${stats.uid}; unset EDITD_SOCKET, or set it to a socket of your own`,
    );
  }
  return stats !== null;
}

/** The one in this platform's package comes first, since it is of the same release. */
function findExecutable() {
  const folders = process.platform === 'win32' ? [] : (process.env.PATH ?? '/usr/bin:/bin').split(':');
  const files = folders.filter(Boolean).map((folder) => path.resolve(folder, 'edclient'));
  try {
    files.unshift(require.resolve(`editd-${process.platform}-${process.arch}/bin/edclient`));
  } catch {
    // The SDK was installed from its source folder, or there is no such package.
  }
  return files.find(isExecutable) ?? null;
}

/** @param {string} file */
function isExecutable(file) {
  const stats = fs.existsSync(file) && statOf(file);
  return Boolean(stats && stats.isFile() && stats.mode & 0o111);
}

function notInstalled(preamble = '') {
  const remedy = "`cargo install --locked --path client` in editd's source folder, or from its Debian package";
  const cause = process.platform === 'linux' ? `\`edclient\` is not on PATH; install it with ${remedy}` :
    `editd has no \`edclient\` for ${process.platform}`;
  return new EditdError('NOT_INSTALLED', preamble + cause);
}

/**
 * Starts the daemon unless it is running, and returns its socket.
 * @returns {Promise<string>}
 */
function startDaemon() {
  return new Promise((resolve, reject) => {
    const executable = findExecutable();
    if (executable === null) throw notInstalled('the editd daemon is not running and ');
    execFile(executable, ['daemon', 'start'], (error, socket, complaint) => {
      if (socket.endsWith('\n')) return resolve(socket.slice(0, -1));
      const said = complaint.trim().split('\n').at(-1)?.replace(/^(edclient: )?(cannot start the editd daemon: )?/, '');
      const cause = said || `\`edclient\` failed (${error?.signal ?? error?.code}); try \`edclient daemon run\``;
      reject(new EditdError('CANNOT_START', `cannot start the editd daemon: ${cause}`));
    });
  });
}

/**
 * Whether the daemon leaves a new connection ungreeted. One that is only busy with a long job still greets.
 * @param {string} socket
 * @returns {Promise<boolean>}
 */
function hangs(socket) {
  return new Promise((resolve) => {
    const settle = (/** @type {boolean} */ verdict) => {
      clearInterval(timer);
      probe.destroy();
      resolve(verdict);
    };
    let ticks = 0;
    const timer = setInterval(() => ++ticks > TIMEOUT_TICKS && settle(true), TICK_MS).unref();
    const probe = net.connect(socket).unref();
    probe.on('error', (error) => settle(codeOf(error) === 'EAGAIN'));
    probe.on('data', () => settle(false)).on('end', () => settle(false)).write(greeting(1));
  });
}

module.exports = { checkSocket, expectedSocket, findExecutable, hangs, notInstalled, startDaemon };
