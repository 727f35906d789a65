//! The messages and framing of editd. `docs/protocol.md` describes the bytes.
//!
//! This crate is internal to editd: its interface can change in any release.
//!
//! Enums only grow at the end and structs never change, so that every released client keeps working.

mod callback;
mod entry;
mod event;
pub mod frame;
pub mod handshake;
pub mod history;
pub mod limits;
pub mod readline;
mod request;
mod search;
pub mod sync;
mod terminal;
pub mod terminal_type;

pub use callback::{Answer, Candidate, Color, Item, Outcome, Question, Span, Style};
pub use event::{
    Cause, DaemonStatus, Draft, EditorState, Ending, ErrorKind, Event, PauseReason, Stage, TokenStatus, Tokens,
};
pub use history::HistoryName;
pub use request::{InputrcFile, Keys, Matching, Mode, ReadOption, Request, Setting, Start, Until};
pub use terminal::{ControlChars, Device, Modes, Relay, Size, TtySetting};
