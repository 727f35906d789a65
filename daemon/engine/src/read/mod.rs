//! One open read: its state, and the stages that take a key through it.

mod context;
mod dispatch;
mod display;
mod questions;
mod turn;

use std::time::Instant;

pub use context::{Context, Events, Flow, Memory, Step, Stop};
pub use display::Display;
use editd_protocol::{Answer, ControlChars};
pub use questions::{Wait, Waiting};
use zeroize::Zeroizing;

use crate::commands::{self, Command, Inserted, Operator, Repeat, Walk};
use crate::focus::Focus;
use crate::input::Key;
use crate::line::Buffer;
use crate::settings::Settings;
use crate::{ReadOptions, TooLarge, Tty};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Editing,
    /// The owner has been asked to pause.
    Suspending,
    Paused,
    /// The last drawing is still to be made, with this mark after the line.
    Finished(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overwrite {
    Off,
    On,
    /// vi's `r`: one character, and then back to command mode.
    Once,
}

/// A command, and the last character of the key that ran it.
#[derive(Clone, Copy, Debug)]
pub struct Invocation {
    pub command: &'static Command,
    pub key: char,
    /// The character that it went on to ask for, as `f` does.
    pub argument: Option<char>,
    pub from_command_mode: bool,
}

/// What to try again, since the history was busy or the work was long.
pub enum Retry {
    Key(Key),
    Command(Invocation),
}

/// Each is set when its wait begins, and cleared when that ends.
#[derive(Default)]
pub struct Timers {
    pub ambiguous_key: Option<Instant>,
    pub held_keys: Option<Instant>,
    pub held_escape: Option<Instant>,
}

pub struct Read {
    /// Without the prompts and text, which have moved to `display` and `buffer`.
    pub options: ReadOptions,
    pub chars: ControlChars,
    pub phase: Phase,
    pub buffer: Buffer,
    pub display: Display,
    pub focus: Focus,

    /// The start of a longer key.
    pub pending: Zeroizing<String>,
    pub current: Invocation,
    pub previous: &'static Command,
    pub count: Option<usize>,
    pub operator: Option<Operator>,
    pub command_mode: bool,
    pub overwrite: Overwrite,
    /// In characters from the start: as in libedit, edits do not move it.
    pub mark: usize,
    pub repeat: Option<Repeat>,
    pub walk: Walk,
    pub inserted: Option<Inserted>,

    pub waiting: Option<Waiting>,
    pub answer: Option<Answer>,
    pub retry: Option<Retry>,
    /// The retry is for a command that let others have a turn, so it is due at once.
    pub yielded: bool,
    pub timers: Timers,
    pub deadline: Option<Instant>,
    /// False while an Enter is held: what follows it may be for the next reader.
    pub listening: bool,
}

impl Read {
    pub fn new(mut options: ReadOptions, tty: Tty, settings: &Settings) -> Result<Self, TooLarge> {
        let mut text = std::mem::take(&mut options.text);
        let focus = if options.picker { Focus::picker(&std::mem::take(&mut text), &options) } else { Focus::Line };
        let mut display = Display::new(&mut options, tty.size, settings.look())?;
        let mut command_mode = false;
        if let Some(draft) = options.recover.take().filter(|_| !options.picker) {
            (text, options.cursor) = (draft.text, Some(draft.cursor as usize));
            command_mode = draft.vi_command_mode && settings.is_vi();
            // Nothing on the screen would show that what was typed is gone.
            display.message = options.secret.then(|| "the editor was restarted; type it again from the start".into());
        }
        let idle = Invocation { command: &commands::ED_IGNORE, key: '\0', argument: None, from_command_mode: false };
        Ok(Self {
            buffer: Buffer::new(text, options.cursor, options.secret)?,
            repeat: None,
            options,
            chars: settings.tty.editing_chars(tty.chars),
            phase: Phase::Editing,
            display,
            focus,
            pending: Zeroizing::new(String::with_capacity(16)),
            current: idle,
            previous: idle.command,
            count: None,
            operator: None,
            command_mode,
            overwrite: Overwrite::Off,
            mark: 0,
            walk: Walk::default(),
            inserted: None,
            waiting: None,
            answer: None,
            retry: None,
            yielded: false,
            timers: Timers::default(),
            deadline: None,
            listening: true,
        })
    }

    pub fn is_finished(&self) -> bool {
        matches!(self.phase, Phase::Finished(_))
    }

    /// The text and cursor that may leave the editor before the line is accepted.
    pub fn public_line(&self) -> (&str, usize) {
        if self.options.secret { ("", 0) } else { (self.buffer.text(), self.buffer.cursor()) }
    }

    /// Takes text from the client. What was under way on the old text ends.
    pub fn set_line(&mut self, text: &str, cursor: usize) -> Result<(), TooLarge> {
        self.buffer.end_undo_step();
        self.buffer.set_text(text)?;
        self.buffer.end_undo_step();
        self.buffer.move_to(cursor);
        self.inserted = None;
        if matches!(self.focus, Focus::Menu(_) | Focus::Search(_)) {
            self.focus = Focus::Line;
        }
        Ok(())
    }
}
