//! vi's `.`: the command that began the last change, and the keys that followed it in insert mode.

use super::{Command, Operator, VI_DELETE_PREV_CHAR};
use crate::input::Piece;
use crate::limits::{MACRO_DEPTH, PUSHED_BYTES};
use crate::line::graphemes::previous;
use crate::read::{Context, Invocation, Step, Stop};

pub struct Repeat {
    invocation: Invocation,
    count: Option<usize>,
    operator: Option<Operator>,
    pieces: Vec<Piece>,
    /// Past the limit nothing more is kept, and the change cannot be repeated.
    bytes: usize,
}

impl Repeat {
    fn new(invocation: Invocation, count: Option<usize>, operator: Option<Operator>) -> Self {
        let mut repeat = Self { invocation, count, operator, pieces: Vec::new(), bytes: 0 };
        if let Some(argument) = invocation.argument {
            repeat.record(argument.encode_utf8(&mut [0; 4]));
        }
        repeat
    }

    /// A backspace takes back the character that was recorded before it.
    pub fn record_keys(&mut self, command: &Command, keys: &str) {
        match self.pieces.last_mut() {
            Some(Piece::Keys(typed)) if *command == VI_DELETE_PREV_CHAR && ends_in_text(typed) => {
                typed.truncate(previous(typed, typed.len()));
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

    fn has_room_for(&mut self, text: &str) -> bool {
        self.bytes += text.len().max(1);
        if self.bytes > PUSHED_BYTES {
            self.pieces = Vec::new();
        }
        self.bytes <= PUSHED_BYTES
    }
}

fn ends_in_text(keys: &str) -> bool {
    keys.chars().next_back().is_some_and(|last| !last.is_control())
}

impl Context<'_> {
    /// The change that keys typed now belong to.
    pub fn recording(&mut self) -> Option<&mut Repeat> {
        self.read.repeat.as_mut().filter(|_| !self.read.command_mode)
    }

    /// The running command is about to make a change that `u` takes back and `.` repeats.
    pub fn begin_change(&mut self) {
        let read = &mut *self.read;
        read.buffer.set_checkpoint();
        if read.current.from_command_mode && !read.options.secret {
            read.repeat = Some(Repeat::new(read.current, read.count, read.operator));
        }
    }
}

pub fn last_change(context: &mut Context<'_>) -> Step {
    let (read, depth) = (&mut *context.read, context.input.depth() + 1);
    let repeat = read.repeat.as_ref().filter(|repeat| repeat.bytes <= PUSHED_BYTES && depth <= MACRO_DEPTH);
    let repeat = repeat.ok_or(Stop::Bell)?;
    (read.count, read.operator) = (read.count.or(repeat.count), repeat.operator);
    read.current = Invocation { argument: None, ..repeat.invocation };
    let pieces = repeat.pieces.clone();
    // If the command fails here, its text must not run as commands.
    let flow = (read.current.command.run)(context)?;
    context.input.macros.prepend(&pieces, depth);
    Ok(flow)
}
