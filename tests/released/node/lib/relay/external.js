'use strict';
// Editing the line in the user's own editor.

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const { messageOf } = require('../errors');
const { decode, detectEncoding, warn } = require('../text');
const { catchSignals, deliverSignals } = require('./signals');

/**
 * Runs `$VISUAL`, `$EDITOR` or `vi` on the line.
 * @param {string} line
 * @param {number} terminal
 * @returns {Promise<string | null>} null when the editor fails or is left with an error, as by `:cq`
 */
async function editExternally(line, terminal) {
  let folder = '';
  const remove = () => folder && fs.rmSync(folder, { recursive: true, force: true });
  // Keys that signal the editor are not meant for this program.
  const stopCatching = catchSignals(() => {}, remove, ['SIGINT', 'SIGQUIT']);
  try {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'editd-'));
    const file = path.join(folder, 'line.txt');
    fs.writeFileSync(file, `${line}\n`, { mode: 0o600 });
    // The variable is shell text by custom, as in `code --wait`; the path is not.
    const script = `${process.env.VISUAL || process.env.EDITOR || 'vi'} "$1"`;
    const editor = spawn('/bin/sh', ['-c', script, 'sh', file], { stdio: [terminal, terminal, 'inherit'] });
    const [status] = await once(editor, 'exit');
    if (status !== 0) return null;
    const saved = fs.readFileSync(file);
    return decode(saved, detectEncoding(saved)).replace(/\r\n?/g, '\n').replace(/\n+$/, '');
  } catch (error) {
    warn(`cannot edit the line in an editor: ${messageOf(error)}`);
    return null;
  } finally {
    remove();
    await deliverSignals();
    stopCatching();
  }
}

module.exports = { editExternally };
