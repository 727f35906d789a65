//! Ctrl-R in a shell.

use std::io::{self, Write};
use std::process::ExitCode;

use editd::{Choice, Editor, ReadOptions, Start};
use editd_protocol::history::ENTRY_BYTES;
use editd_text::Charset;

use crate::failure::{Failure, NOTHING, Outcome};
use crate::words;

/// The status which tells a script to run the choice.
const RUN: u8 = 10;

/// Prints the choice exactly, with no newline. It signals nobody, for the shell would throw its line away.
pub fn run(below: bool, may_run: bool) -> Outcome {
    let (charset, query) = (Charset::from_env(), words::read_stdin(ENTRY_BYTES)?.unwrap_or_default());
    if super::connection::is_daemon_suspended() {
        return Err(Failure::new("the daemon is suspended; run `edclient daemon restart`"));
    }
    let mut editor = Editor::builder().history(super::history_name().as_str()).program("shell").tty(true).build()?;
    // There is no job that `fg` could continue, so Ctrl-Z becomes a plain key, which closes the picker.
    editor.command("setty -d susp= quit=")?;
    let options = ReadOptions::default().text(charset.decode(&query));
    let choice = editor.pick_choice(options.start(if below { Start::Below } else { Start::ThisRow }))?;
    let (choice, status) = match choice.ok_or_else(|| Failure::silent(NOTHING))? {
        Choice::Run(text) if may_run => (text, RUN),
        Choice::Run(text) | Choice::Edit(text) | Choice::Query(text) => (text, 0),
    };
    io::stdout().write_all(&charset.encode(&choice.replace('\0', "")))?;
    io::stdout().flush()?;
    Ok(ExitCode::from(status))
}
