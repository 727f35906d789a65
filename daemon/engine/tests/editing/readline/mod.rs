//! GNU readline's keys, and inputrc.

mod completion;
mod history;
mod inputrc;
mod keys;
mod recordings;

use editd_engine::ReadOptions;
use editd_protocol::{InputrcFile, Keys, Mode};

use crate::rig::{Rig, prompt};

pub fn file(name: &str, text: &str) -> InputrcFile {
    InputrcFile { name: name.into(), text: text.into(), error: None }
}

/// An editor with readline's keys and this inputrc, and no read yet.
#[track_caller]
pub fn rig(inputrc: &str) -> Rig {
    let mut rig = Rig::new(Mode::Emacs);
    rig.editor.set_keys(Keys::Readline);
    assert_eq!(rig.editor.source_inputrc(&[file("inputrc", inputrc)]).errors, [""; 0]);
    rig
}

pub const VI: &str = "set editing-mode vi\n";

/// An open read on `line`, in which `|` marks the cursor.
#[track_caller]
pub fn on(inputrc: &str, line: &str) -> Rig {
    let options = ReadOptions { text: line.replacen('|', "", 1), cursor: line.find('|'), complete: true, ..prompt() };
    rig(inputrc).start(options)
}

#[track_caller]
pub fn check(inputrc: &str, before: &str, keys: &str, after: &str) {
    assert_eq!(on(inputrc, before).keys(keys).line(), after, "{keys} on {before}");
}
