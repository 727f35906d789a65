//! Has the terminal mark pastes before the editor opens, so that a pasted Tab or newline is text from the first byte.

use editd_protocol::terminal_type::is_dumb;

const ON: &[u8] = b"\x1b[?2004h";
const OFF: &[u8] = b"\x1b[?2004l";
pub const START: &[u8] = b"\x1b[200~";
pub const END: &[u8] = b"\x1b[201~";

/// Who has asked the terminal for bracketed paste.
pub struct Marking {
    is_possible: bool,
    for_editor: bool,
    for_program: bool,
    /// Marks that the program did not ask for may be on their way.
    was_offered: bool,
}

impl Marking {
    pub fn from_env() -> Self {
        let is_possible = std::env::var_os("TERM").is_some_and(|name| !is_dumb(name));
        Self { is_possible, for_editor: false, for_program: false, was_offered: false }
    }

    /// What to tell the terminal, now that the next key would open the editor or would not.
    pub fn set(&mut self, for_editor: bool) -> &'static [u8] {
        if !self.is_possible || std::mem::replace(&mut self.for_editor, for_editor) == for_editor {
            return b"";
        }
        self.was_offered = true;
        if for_editor || self.for_program { ON } else { OFF }
    }

    /// The editor turns the marks off when it closes.
    pub fn editor_closed(&mut self) {
        self.for_editor = false;
    }

    pub fn follow_program(&mut self, output: &[u8]) {
        if let Some(request) = output.windows(ON.len()).rfind(|bytes| [ON, OFF].contains(bytes)) {
            (self.for_program, self.for_editor) = (request == ON, false);
        }
    }

    /// Echo can go off with no sign, and then a pasted password comes with marks that are no part of it.
    pub fn unmark(&self, keys: &mut Vec<u8>) {
        if !self.was_offered || self.for_program {
            return;
        }
        while let Some(at) = keys.windows(START.len()).position(|bytes| [START, END].contains(&bytes)) {
            keys.drain(at..at + START.len());
        }
    }
}
