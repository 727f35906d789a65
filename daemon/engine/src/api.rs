//! The plain types that go into and come out of an [`Editor`](crate::Editor).

use editd_protocol::history::{HistoryRequest, Location};
use editd_protocol::readline::ReadlineEvent;
use editd_protocol::{ControlChars, Draft, Ending, HistoryName, Matching, Question, Size, Start, Until};

use crate::picker::PickerSettings;

/// Describes one read. The fields follow [`editd_protocol::ReadOption`].
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub prompt: String,
    pub right_prompt: String,
    pub continuation_prompt: Option<String>,
    pub text: String,
    pub cursor: Option<usize>,
    /// For the picker's requests.
    pub history: Option<HistoryName>,
    /// For the picker's requests.
    pub directory: Option<String>,
    /// For the picker's scopes.
    pub location: Location,
    pub suggest: bool,
    pub secret: bool,
    pub until: Until,
    /// Tab asks [`Question::Complete`], unless it has been given another job.
    pub complete: bool,
    pub decorate: bool,
    pub aliases: bool,
    pub unbuffered: bool,
    pub one_key: bool,
    pub picker: bool,
    pub reports_choice: bool,
    pub placeholder: String,
    pub toolbar: String,
    pub mask: Option<char>,
    pub final_prompt: Option<String>,
    pub auto_indent: Option<AutoIndent>,
    pub complete_while_typing: bool,
    pub matching: Matching,
    pub choose: Option<Choose>,
    pub named_key: bool,
    pub start: Start,
    pub recover: Option<Draft>,
}

/// A new row is indented as the one above, and by `unit` more if that ends in one of the characters of `after`.
#[derive(Clone, Debug)]
pub struct AutoIndent {
    pub unit: String,
    pub after: String,
}

/// How many of the client's items may be chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choose {
    One,
    Several,
}

/// The terminal that a read is on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tty {
    pub size: Size,
    /// The usual ones when `None`.
    pub chars: Option<ControlChars>,
    /// Carriage return and newline arrive as each other.
    pub newlines_swapped: bool,
}

/// The user's choices from `config.toml`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Preferences {
    /// Up recalls only lines that start with the typed text.
    pub prefix_up: bool,
    pub no_suggestions: bool,
    /// Widths add up per character, not per grapheme.
    pub char_widths: bool,
    pub vi_cursor_shape: bool,
    pub vi_indicator: bool,
    pub picker: PickerSettings,
}

/// What an editrc file printed, and its mistakes as `FILE:LINE: cause`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub output: String,
    pub errors: Vec<String>,
}

/// Why an editrc command did nothing. The text is the whole message.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CommandError {
    #[error("{0}")]
    Unknown(String),
    #[error("{0}")]
    Failed(String),
}

/// Something is over one of the [`limits`](crate::limits).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{thing} would take {size} bytes, and the limit is {limit}")]
pub struct TooLarge {
    pub thing: &'static str,
    pub size: usize,
    pub limit: usize,
}

impl TooLarge {
    pub(crate) fn check(thing: &'static str, size: usize, limit: usize) -> Result<(), Self> {
        if size > limit { Err(Self { thing, size, limit }) } else { Ok(()) }
    }
}

/// How much the editor wants read from the terminal now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intake {
    Nothing,
    /// One byte at a time, since whatever follows the line belongs to the next reader.
    Byte,
    /// Any amount: a bracketed paste is arriving.
    Bulk,
}

/// What the editor needs from its owner, or has to tell it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// Ids never repeat in one editor. For [`Question::ExternalEdit`]: pause, answer, then resume.
    Ask { id: u64, question: Question },
    /// That question's answer is no longer wanted.
    Withdraw { id: u64 },
    /// The picker wants to search or delete.
    History { id: u64, request: HistoryRequest },
    /// The suspend character was typed: pause, and later resume.
    Suspend,
    /// The character that `read_key` asked for.
    Key(String),
    /// An unbuffered read has run one command, and waits for `step`.
    Stepped { line: String, cursor: usize },
    /// For a client of readline's C interface.
    Readline(ReadlineEvent),
    /// The read is over. The next `draw` gives its last bytes.
    Finished(Ending),
}
