//! What only readline's commands remember.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Operator;
use crate::completion::Matches;
use crate::input::Piece;
use crate::limits::{EDITED_ENTRIES, UNDO_BYTES};
use crate::line::Version;
use crate::line::motion::{Find, Word};
use crate::line::text_object::Extent;
use crate::{Direction, Place};

/// For one line.
#[derive(Default)]
pub struct ReadlineLine {
    /// The typed line, while an entry stands in its place.
    pub typed: Option<Version>,
    /// All edits are one step of undo, as in vi's insert mode.
    pub in_undo_group: bool,
    pub kills: Kills,
    /// What the last command has left for its own next run.
    pub series: Series,
    /// The offset that `history-preserve-point` keeps.
    pub kept_cursor: Option<usize>,
    pub vi: ViLine,
}

/// Kills that follow each other make one entry of the kill ring.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kills {
    #[default]
    None,
    ByLastCommand,
    ByThisCommand,
}

#[derive(Default)]
pub enum Series {
    #[default]
    None,
    /// `history-search-backward` and its kin.
    Search { pattern: String, place: Option<Place>, found: Option<String> },
    /// `yank-last-arg`. The entry is `age` before the line.
    Argument { word: Option<isize>, age: usize, direction: Direction, inserted: bool },
    /// Text has been yanked, which `yank-pop` can swap.
    Yank,
    /// `complete` has found several matches, and had nothing to add.
    Ambiguous,
    /// `menu-complete`. Step 0 is what the matches have in common.
    Menu { matches: Box<Matches>, step: usize },
}

#[derive(Default)]
pub struct ViLine {
    pub has_left_insert_mode: bool,
    pub last_change: ViChange,
    /// Where the text of the present insertion is.
    pub insertion: Option<Range<usize>>,
    /// What `R` has typed over, for Backspace to bring back.
    pub overwritten: Vec<String>,
    pub marks: BTreeMap<char, usize>,
}

/// What `.` makes again.
#[derive(Clone, Debug)]
pub struct ViChange {
    pub action: ViAction,
    pub count: Option<usize>,
    pub text: String,
}

impl Default for ViChange {
    fn default() -> Self {
        Self { action: ViAction::Insert(None), count: None, text: String::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViAction {
    Insert(Option<ViMotion>),
    Overwrite,
    Operate(Operator, ViSpan),
    Delete { backward: bool },
    Put { after: bool },
    Replace(char),
    ToggleCase,
    AppendArgument,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViSpan {
    Motion(ViMotion),
    Object(Extent, char),
    Row,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViMotion {
    Left,
    Right,
    Start,
    FirstPrint,
    End,
    Column,
    NextWord(Word),
    PreviousWord(Word),
    WordEnd(Word),
    Find(Find, char),
    FindAgain { reversed: bool },
    Bracket,
    Mark(char),
}

/// From one line to the next.
#[derive(Default)]
pub struct ReadlineMemory {
    pub edited: EditedEntries,
    /// How many cuts old the entry is that `yank` takes.
    pub yank_age: usize,
    pub incremental_pattern: String,
    pub plain_pattern: String,
    /// Where the last plain search stopped.
    pub plain_place: Option<Place>,
    pub keyboard_macro: KeyboardMacro,
    /// What `operate-and-get-next` wants the next line to be: this many entries after a place, or after the start.
    pub next_line: Option<(Option<Place>, usize)>,
}

#[derive(Default)]
pub struct KeyboardMacro {
    /// One for each key.
    pub pieces: Vec<Piece>,
    pub bytes: usize,
    pub is_recording: bool,
}

/// Entries that were edited and then left. The history itself does not change.
#[derive(Default)]
pub struct EditedEntries(BTreeMap<Place, (String, Version)>);

impl EditedEntries {
    /// The oldest entries make room.
    pub fn keep(&mut self, place: Place, original: &str, edited: Version) {
        let weight = |entries: &BTreeMap<_, (String, Version)>| -> usize {
            entries.values().map(|(original, edited)| original.len() + edited.weight()).sum()
        };
        while self.0.len() >= EDITED_ENTRIES || !self.0.is_empty() && weight(&self.0) > UNDO_BYTES {
            self.0.pop_first();
        }
        self.0.insert(place, (original.to_owned(), edited));
    }

    /// A place in a program's own list may have come to mean another entry, so the text must agree too.
    pub fn take(&mut self, place: Place, original: &str) -> Option<Version> {
        self.0.remove(&place).filter(|(known, _)| known == original).map(|(_, edited)| edited)
    }

    pub fn text_of<'a>(&'a self, place: Place, original: &'a str) -> &'a str {
        self.0.get(&place).filter(|(known, _)| known == original).map_or(original, |(_, edited)| &edited.text)
    }

    /// Each one's place, first text and present text, oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Place, &str, &str)> {
        self.0.iter().map(|(&place, (original, edited))| (place, original.as_str(), edited.text.as_str()))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
