//! Searches, small prompts and menus: what a command opens to take keys before the keymap sees them.

use editd_protocol::Size;

use super::{Command, CommandResult, Context, Effect};
use crate::input::Key;
use crate::screen::{Look, Row};

/// What a key means to any of the small prompts and lists, whatever the keymap says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModalKey {
    Text(String),
    Backspace,
    EraseWord,
    EraseAll,
    Enter,
    /// Ctrl-G.
    Cancel,
    Escape,
    /// An Esc with more keys right behind it.
    Meta,
    Named(&'static str),
    Control(char),
    Unknown,
}

/// What a modal has done with a key or a command.
pub enum Response {
    /// Nothing: the keymap decides.
    Pass,
    Stay(CommandResult),
    Close(CommandResult),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModalKind {
    /// It rests on the line's text, and leaves the line whole after each key.
    Menu,
    /// It rests on the line's text.
    Search,
    /// It has a text of its own, which the cursor is in. Esc can end the read from it.
    Query,
    /// It is the first part of a command, so the count stays.
    Prefix,
}

/// What a modal shows in the usual drawing's place.
pub enum Overlay {
    /// For the prompt's last row.
    Prompt(String),
    /// For the line, with the cursor at its end.
    Line(String),
}

pub trait Modal: Send {
    fn kind(&self) -> ModalKind;

    fn key(&mut self, context: &mut Context<'_>, key: &Key, meaning: ModalKey) -> Response;

    /// A key that it passed is bound to `command`. If it passes again, it closes and the command runs.
    fn command(&mut self, _: &mut Context<'_>, _: &Command) -> Response {
        Response::Pass
    }

    /// What it shows below the line.
    fn rows(&mut self, _: Size, _: Look) -> Vec<Row> {
        Vec::new()
    }

    fn overlay(&self) -> Option<Overlay> {
        None
    }

    /// Any entry of the history may have been deleted.
    fn forget_entries(&mut self) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AwaitedKind {
    Argument,
    /// No key has its usual meaning, not even Esc or the interrupt character.
    Quoted,
    /// Any character may end the read.
    Alias,
}

type Continuation = dyn FnOnce(&mut Context<'_>, char) -> CommandResult + Send;

/// The rest of a command that needs one more character.
pub struct Awaited {
    pub kind: AwaitedKind,
    pub then: Box<Continuation>,
}

pub fn await_character(
    kind: AwaitedKind,
    then: impl FnOnce(&mut Context<'_>, char) -> CommandResult + Send + 'static,
) -> CommandResult {
    Effect::Await(Awaited { kind, then: Box::new(then) }).into()
}
