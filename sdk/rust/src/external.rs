//! Editing the line in the user's own editor.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::os::fd::BorrowedFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use editd_sys::paths;
use editd_text::Charset;

use crate::error::warn;
use crate::session::writable;

/// Runs `$VISUAL`, `$EDITOR` or `vi` on the line. `None` when the editor fails or is left with an error, as by `:cq`.
pub fn edit_externally(line: &str, terminal: BorrowedFd<'_>) -> Option<String> {
    let path = env::temp_dir().join(format!("editd-{:016x}.txt", RandomState::new().hash_one(std::process::id())));
    let created = fs::File::options().write(true).create_new(true).mode(0o600).open(&path);
    let edited = created.and_then(|mut file| {
        let bytes = Charset::from_env().encode_exactly(line).unwrap_or(line.as_bytes().into());
        let edited = file.write_all(&[&bytes[..], b"\n"].concat()).and_then(|()| run_editor(&path, terminal));
        let _ = fs::remove_file(&path);
        edited
    });
    edited.unwrap_or_else(|error| {
        warn(&format!("cannot edit the line in {}: {error}", path.display()));
        None
    })
}

fn run_editor(path: &Path, terminal: BorrowedFd<'_>) -> io::Result<Option<String>> {
    let named = ["VISUAL", "EDITOR"].into_iter().find_map(paths::variable);
    // The variable is shell text by custom, as in `code --wait`; the path is not.
    let mut script = named.unwrap_or_else(|| "vi".into());
    script.push(" \"$1\"");
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(script).arg("sh").arg(path).stdin(terminal.try_clone_to_owned()?).stdout(writable(terminal)?);
    if !command.status()?.success() {
        return Ok(None);
    }
    Ok(Some(Charset::from_env().decode_file(&fs::read(path)?).trim_end_matches('\n').to_owned()))
}
