'use strict';
// What the daemon is told about this process, since it looks at no client's environment or files itself.

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const TERMINFO_FOLDERS = [
  '/etc/terminfo', '/lib/terminfo', '/usr/share/terminfo', '/usr/lib/terminfo', '/usr/local/share/terminfo',
];
const TERMINFO_BYTES = 64 << 10;

/**
 * The first bytes of a file, which may be a pipe or a device with no end.
 * @param {string} file
 * @param {number} limit
 */
function readAtMost(file, limit) {
  const fd = fs.openSync(file, 'r');
  try {
    const bytes = Buffer.allocUnsafe(limit);
    let filled = 0;
    for (let count = 1; count > 0; filled += count) count = fs.readSync(fd, bytes, filled, limit - filled, null);
    return Buffer.from(bytes.subarray(0, filled));
  } finally {
    fs.closeSync(fd);
  }
}

/**
 * A terminal's compiled terminfo entry; no bytes when there is none.
 * @param {string} name
 */
function terminfo(name) {
  const { TERMINFO, HOME, TERMINFO_DIRS = '' } = process.env;
  const folders = [TERMINFO, HOME && `${HOME}/.terminfo`, ...TERMINFO_DIRS.split(':'), ...TERMINFO_FOLDERS];
  for (const folder of /^[^./][^/]*$/.test(name) ? folders.filter(Boolean) : []) {
    try {
      return readAtMost(`${folder}/${name[0]}/${name}`, TERMINFO_BYTES);
    } catch {
      // The next folder may have it.
    }
  }
  return Buffer.alloc(0);
}

const locale = () => process.env.LC_ALL || process.env.LC_CTYPE || process.env.LANG || '';

/** @param {string} [program] the name that editrc's `prog:` lines match; the script's by default */
function settings(program = path.parse(process.argv[1] ?? 'node').name) {
  const name = process.env.TERM ?? '';
  return [
    { Program: program },
    { Locale: locale() },
    { Color: !process.env.NO_COLOR },
    { Host: os.hostname() },
    { Terminal: { name, terminfo: terminfo(name) } },
  ];
}

function editrcFile() {
  const { EDITRC, HOME } = process.env;
  return EDITRC || (HOME ? path.join(HOME, '.editrc') : null);
}

/** Null when the folder has been removed. */
function workingDirectory() {
  try {
    return process.cwd();
  } catch {
    return null;
  }
}

module.exports = { editrcFile, locale, readAtMost, settings, workingDirectory };
