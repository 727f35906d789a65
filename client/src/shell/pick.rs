//! Ctrl-R in a shell.

use std::io::{self, Read, Write};
use std::process::ExitCode;

use editd::{Editor, ReadOptions, Start};
use editd_text::Charset;

use crate::failure::{Failure, NOTHING, Outcome};

/// Prints the choice exactly, with no newline. It signals nobody, for the shell would throw its line away.
pub fn run(below: bool) -> Outcome {
    let (charset, mut query) = (Charset::from_env(), Vec::new());
    io::stdin().read_to_end(&mut query)?;
    if super::connection::is_daemon_suspended() {
        return Err(Failure::new("the daemon is suspended; run `edclient daemon restart`"));
    }
    let mut editor = Editor::builder().history(super::history_name().as_str()).program("shell").tty(true).build()?;
    // There is no job that `fg` could continue, so Ctrl-Z becomes a plain key, which closes the picker.
    editor.command("setty -d susp= quit=")?;
    let options = ReadOptions::default().text(charset.decode(&query));
    let choice = editor.pick(options.start(if below { Start::Below } else { Start::ThisRow }))?;
    let choice = choice.ok_or_else(|| Failure::silent(NOTHING))?;
    io::stdout().write_all(&charset.encode(&choice.replace('\0', "")))?;
    io::stdout().flush()?;
    Ok(ExitCode::SUCCESS)
}
