//! Editing the line in the user's own editor.

use std::ffi::OsString;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Write};
use std::os::fd::BorrowedFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::process::Command;

use editd_protocol::limits::LINE_BYTES;
use editd_sys::paths;
use editd_text::Charset;

use super::terminal::writable;
use crate::error::warn;

/// Runs `$VISUAL`, `$EDITOR` or `vi` on the line. `None` when the editor fails or is left with an error, as by `:cq`.
pub fn edit_externally(line: &str, terminal: BorrowedFd<'_>) -> Option<String> {
    edit_externally_by(users_editor(), line, terminal)
}

/// As [`edit_externally`], with this editor or else `vi`.
pub fn edit_externally_by(editor: Option<OsString>, line: &str, terminal: BorrowedFd<'_>) -> Option<String> {
    let edited =
        in_private_folder(|path| edit(editor, line, path, terminal, |command| Ok(command.status()?.success())));
    edited.inspect_err(|error| warn(&error.to_string())).unwrap_or_default()
}

/// As [`edit_externally`], for a caller that runs the editor its own way and says whether it succeeded.
pub fn edit_externally_with(
    line: &str,
    terminal: BorrowedFd<'_>,
    run: impl FnOnce(&mut Command) -> io::Result<bool>,
) -> io::Result<Option<String>> {
    in_private_folder(|path| edit(users_editor(), line, path, terminal, run))
}

fn users_editor() -> Option<OsString> {
    ["VISUAL", "EDITOR"].into_iter().find_map(paths::variable)
}

fn in_private_folder<T>(edit: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
    let data = paths::data_dir().ok_or_else(|| io::Error::other("cannot edit the line: set HOME or EDITD_DATA_DIR"))?;
    // A folder of its own takes the editor's swap and backup files with it when it goes.
    let folder = data.join(format!("edit-{:016x}", RandomState::new().hash_one(std::process::id())));
    let edited = paths::make_private_folder(&folder).and_then(|()| edit(&folder.join("line.txt")));
    let _ = fs::remove_dir_all(&folder);
    edited.map_err(|error| io::Error::new(error.kind(), format!("cannot edit the line in {}: {error}", data.display())))
}

fn edit(
    editor: Option<OsString>,
    line: &str,
    path: &Path,
    terminal: BorrowedFd<'_>,
    run: impl FnOnce(&mut Command) -> io::Result<bool>,
) -> io::Result<Option<String>> {
    let bytes = Charset::from_env().encode_exactly(line).unwrap_or(line.as_bytes().into());
    fs::File::options()
        .write(true)
        .create_new(true)
        .mode(0o600)
        .open(path)?
        .write_all(&[&bytes[..], b"\n"].concat())?;
    // The variable is shell text by custom, as in `code --wait`; the path is not.
    let mut script = editor.unwrap_or_else(|| "vi".into());
    script.push(" \"$1\"");
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(script).arg("sh").arg(path).stdin(terminal.try_clone_to_owned()?).stdout(writable(terminal)?);
    if !run(&mut command)? {
        return Ok(None);
    }
    let mut edited = Vec::new();
    if fs::File::open(path)?.take(LINE_BYTES as u64 + 1).read_to_end(&mut edited)? > LINE_BYTES {
        return Err(io::Error::other(format!("it is longer than the limit of {LINE_BYTES} bytes")));
    }
    Ok(Some(Charset::from_env().decode_file(&edited).trim_end_matches('\n').to_owned()))
}
