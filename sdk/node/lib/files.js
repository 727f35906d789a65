'use strict';
// This process's files.

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const programName = () => path.parse(process.argv[1] ?? 'node').name;

/** Null when the folder has been removed. */
function workingDirectory() {
  try {
    return process.cwd();
  } catch {
    return null;
  }
}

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
 * A completer of file names. Folders end in `/`, `~/` is the home folder, and hidden files need their dot typed.
 * @param {string} _line
 * @param {number} _cursor
 * @param {{ word: string }} context
 */
async function completeFileName(_line, _cursor, { word }) {
  if (word === '~') return ['~/'];
  const typedFolder = word.slice(0, word.lastIndexOf('/') + 1);
  const typedName = word.slice(typedFolder.length);
  const folder = typedFolder.startsWith('~/') ? os.homedir() + typedFolder.slice(1) : typedFolder || '.';
  const entries = await fs.promises.readdir(folder, { withFileTypes: true }).catch(() => []);
  const matching = entries.filter(({ name }) => name.startsWith(typedName) && (typedName || !name.startsWith('.')));
  const names = matching.map(async (entry) => {
    // A name that is not UTF-8 has no spelling as a string, and what stands in for it names no file.
    if (entry.name.includes('\ufffd') && !fs.existsSync(path.join(folder, entry.name))) return [];
    const follow = () => fs.promises.stat(path.join(folder, entry.name)).catch(() => entry);
    const target = entry.isSymbolicLink() ? await follow() : entry;
    return typedFolder + entry.name + (target.isDirectory() ? '/' : '');
  });
  return (await Promise.all(names)).flat().sort();
}

module.exports = { completeFileName, programName, readAtMost, workingDirectory };
