'use strict';

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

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
    const follow = () => fs.promises.stat(path.join(folder, entry.name)).catch(() => entry);
    const target = entry.isSymbolicLink() ? await follow() : entry;
    return typedFolder + entry.name + (target.isDirectory() ? '/' : '');
  });
  return (await Promise.all(names)).sort();
}

module.exports = { completeFileName };
