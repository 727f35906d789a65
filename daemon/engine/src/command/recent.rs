//! The commands that ran last, for those that go on from them or repeat them.

use std::sync::Arc;

use super::{Command, Flow};
use crate::input::Piece;
use crate::limits::PUSHED_BYTES;
use crate::line::graphemes::erased;
use crate::state::Operator;

/// Stands for whatever was no command: the start of the line, a paste, or a client's function.
pub static NOTHING: Command = Command { name: "", help: "", run: |_| Ok(Flow::Done) };

/// A command, and the last character of the key that ran it.
#[derive(Clone, Copy, Debug)]
pub struct Invocation {
    pub command: &'static Command,
    pub key: char,
    /// The character that it went on to ask for, as `f` does.
    pub argument: Option<char>,
    pub from_command_mode: bool,
}

pub struct Recent {
    pub current: Invocation,
    pub previous: &'static Command,
    /// The client's function that ran last. It counts only while `previous` is [`NOTHING`].
    pub function: Option<Arc<str>>,
    pub repeat: Option<Repeat>,
}

impl Recent {
    /// The name of the command or function that ran last.
    pub fn previous_name(&self) -> &str {
        self.function.as_deref().filter(|_| *self.previous == NOTHING).unwrap_or(self.previous.name)
    }
}

impl Default for Recent {
    fn default() -> Self {
        let current = Invocation { command: &NOTHING, key: '\0', argument: None, from_command_mode: false };
        Self { current, previous: &NOTHING, function: None, repeat: None }
    }
}

/// For libedit's `.`: the command that began the last change, and the keys that followed it in insert mode.
pub struct Repeat {
    pub invocation: Invocation,
    pub count: Option<usize>,
    pub operator: Option<Operator>,
    pub pieces: Vec<Piece>,
    /// Past the limit nothing more is kept, and the change cannot be repeated.
    bytes: usize,
}

impl Repeat {
    pub fn new(invocation: Invocation, count: Option<usize>, operator: Option<Operator>) -> Self {
        let mut repeat = Self { invocation, count, operator, pieces: Vec::new(), bytes: 0 };
        if let Some(argument) = invocation.argument {
            repeat.record(argument.encode_utf8(&mut [0; 4]));
        }
        repeat
    }

    /// A backspace takes back the character that was recorded before it.
    pub fn record_keys(&mut self, keys: &str, is_backspace: bool) {
        match self.pieces.last_mut() {
            Some(Piece::Keys(typed)) if is_backspace && ends_in_text(typed) => {
                typed.truncate(erased(typed, typed.len()));
            }
            _ => self.record(keys),
        }
    }

    pub fn record(&mut self, keys: &str) {
        if self.has_room_for(keys) {
            match self.pieces.last_mut() {
                Some(Piece::Keys(typed)) => typed.push_str(keys),
                _ => self.pieces.push(Piece::Keys(keys.to_owned())),
            }
        }
        // An escape sequence is no text for a later backspace to take back.
        if keys.len() > 1 && keys.starts_with('\x1b') {
            self.pieces.push(Piece::Keys(String::new()));
        }
    }

    pub fn record_text(&mut self, text: &str) {
        if self.has_room_for(text) {
            self.pieces.push(Piece::Text(text.to_owned()));
        }
    }

    pub fn is_whole(&self) -> bool {
        self.bytes <= PUSHED_BYTES
    }

    fn has_room_for(&mut self, text: &str) -> bool {
        self.bytes += text.len().max(1);
        if self.bytes > PUSHED_BYTES {
            self.pieces = Vec::new();
        }
        self.is_whole()
    }
}

fn ends_in_text(keys: &str) -> bool {
    keys.chars().next_back().is_some_and(|last| !last.is_control())
}
