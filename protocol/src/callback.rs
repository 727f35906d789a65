//! What the daemon asks a client during a read, and the answers. Offsets count bytes of UTF-8.

use serde::{Deserialize, Serialize};

use crate::InputrcFile;
use crate::frame::list;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Question {
    /// Tab was pressed. `word` is what is typed of `words[word_index]`, unquoted; it starts at `word_start`.
    Complete {
        line: String,
        cursor: u32,
        #[serde(deserialize_with = "list")]
        words: Vec<String>,
        word_index: u32,
        word_start: u32,
        word: String,
    },
    /// The line changed. Keys never wait for the answer, and only one such question is open at a time.
    Decorate { line: String, cursor: u32 },
    /// Enter was pressed: is the input whole, or does it need another row?
    IsComplete { line: String },
    /// A key bound to one of the client's functions was pressed. No key is read until the answer.
    Function { name: String, key: String, line: String, cursor: u32 },
    /// vi's `@` wants the text of an alias.
    Alias { name: String },
    /// The user wants the line in their editor. The read is paused; answer, then resume.
    ExternalEdit { line: String },
    /// readline's `re-read-init-file` wants the inputrc again.
    Inputrc,
    /// readline's `tilde-expand` wants a user's home folder; an empty name means the client's own user.
    Home { user: String },
    /// A `Choose` read wants `count` of the items that match the query, from the one at `offset` on.
    Items { query: String, offset: u64, count: u32 },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Answer {
    /// With `start`, a candidate replaces the text from there to the cursor as it is. Without, it replaces the word
    /// at the cursor and is quoted.
    Candidates {
        start: Option<u32>,
        #[serde(deserialize_with = "list")]
        candidates: Vec<Candidate>,
    },
    /// `hint` is shown after the line, and can be taken like a suggestion from history.
    Decoration {
        hint: Option<String>,
        #[serde(deserialize_with = "list")]
        spans: Vec<Span>,
    },
    IsComplete(bool),
    Function {
        line: String,
        cursor: u32,
        outcome: Outcome,
    },
    Alias(Option<String>),
    /// `None` keeps the line as it was.
    Edited(Option<String>),
    /// Why a completer has no candidates. It is shown below the line until the next key.
    Failed(String),
    Inputrc(#[serde(deserialize_with = "list")] Vec<InputrcFile>),
    Home(Option<String>),
    /// To `IsComplete`: the line stays open, with this message below it, and the cursor here if that is given.
    Invalid {
        message: String,
        cursor: Option<u32>,
    },
    /// `matching` counts all that match, and `total` all that there are.
    Items {
        #[serde(deserialize_with = "list")]
        items: Vec<Item>,
        matching: u64,
        total: u64,
    },
}

/// Something that a `Choose` read offers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Item {
    pub id: u64,
    pub text: String,
    /// The stretches of the text that matched, as start and end bytes.
    #[serde(deserialize_with = "list")]
    pub matched: Vec<(u32, u32)>,
}

/// One possible completion.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Candidate {
    pub text: String,
    pub description: Option<String>,
    /// More of the word may follow, so no space is added. A final `/` implies it.
    pub partial: bool,
}

impl Candidate {
    pub fn described(text: impl Into<String>, description: impl Into<String>) -> Self {
        Self { description: Some(description.into()), ..Self::from(text.into()) }
    }
}

impl From<String> for Candidate {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

impl From<&str> for Candidate {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

/// What a bound function tells the editor to do: libedit's `CC_*` values, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    /// Go on.
    Normal,
    /// Accept the line.
    Newline,
    /// End the read as end of input.
    EndOfFile,
    /// Go on, and keep the count for the next command.
    ArgHack,
    /// The line changed.
    Refresh,
    /// The cursor moved.
    Cursor,
    /// Ring the bell.
    Error,
    /// Empty the line and start again.
    Fatal,
    /// Draw the prompt and line anew, after the function has printed something.
    Redisplay,
    /// The line changed; ring the bell too.
    RefreshBeep,
}

/// A styled stretch of the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
    pub style: Style,
}

impl Span {
    pub fn new(bytes: std::ops::Range<usize>, style: Style) -> Self {
        Self { start: bytes.start as u32, end: bytes.end as u32, style }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Style {
    pub foreground: Option<Color>,
    pub background: Option<Color>,
    pub bold: bool,
    pub dim: bool,
    pub italic: bool,
    pub underline: bool,
    pub reverse: bool,
}

impl From<Color> for Style {
    fn from(foreground: Color) -> Self {
        Self { foreground: Some(foreground), ..Self::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Color {
    /// One of the terminal's 256 colours.
    Indexed(u8),
    Rgb(u8, u8, u8),
}

impl Color {
    pub const BLACK: Self = Self::Indexed(0);
    pub const RED: Self = Self::Indexed(1);
    pub const GREEN: Self = Self::Indexed(2);
    pub const YELLOW: Self = Self::Indexed(3);
    pub const BLUE: Self = Self::Indexed(4);
    pub const MAGENTA: Self = Self::Indexed(5);
    pub const CYAN: Self = Self::Indexed(6);
    pub const WHITE: Self = Self::Indexed(7);
}
