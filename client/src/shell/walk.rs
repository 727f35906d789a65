//! One prompt's way through the merged history, for the shells that cannot be lent a list: bash and fish.

use std::collections::{HashMap, HashSet};

/// Which lines a key stops at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matching {
    Any,
    /// readline's searches, for the text before the cursor.
    Prefix,
    Substring,
    /// fish's searches, for the whole line. They show a line once, and go back to the typed one.
    FishPrefix,
    FishSubstring,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Older(Matching),
    Newer(Matching),
    /// Back to the typed line.
    End,
    /// The line is about to run, and the next prompt will ask for the one that follows it.
    Operate {
        keeps_repeat: bool,
    },
    GetNext,
}

impl Motion {
    /// By readline's names, and by fish's after `fish-`.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "previous-history" => Self::Older(Matching::Any),
            "next-history" => Self::Newer(Matching::Any),
            "history-search-backward" => Self::Older(Matching::Prefix),
            "history-search-forward" => Self::Newer(Matching::Prefix),
            "history-substring-search-backward" => Self::Older(Matching::Substring),
            "history-substring-search-forward" => Self::Newer(Matching::Substring),
            "fish-history-prefix-search-backward" => Self::Older(Matching::FishPrefix),
            "fish-history-prefix-search-forward" => Self::Newer(Matching::FishPrefix),
            "fish-history-search-backward" => Self::Older(Matching::FishSubstring),
            "fish-history-search-forward" => Self::Newer(Matching::FishSubstring),
            "end-of-history" => Self::End,
            "operate" => Self::Operate { keeps_repeat: true },
            "operate-ignoring-repeat" => Self::Operate { keeps_repeat: false },
            "get-next" => Self::GetNext,
            _ => return None,
        })
    }
}

/// The line being edited.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EditedLine {
    pub text: String,
    pub before_cursor: String,
}

impl EditedLine {
    fn at_end(text: &str) -> Self {
        Self { text: text.into(), before_cursor: text.into() }
    }
}

/// readline's search goes on while the line stays as it left it. It has a position of its own, and what it finds is
/// an edit of the line at the walk's.
struct Search {
    wanted: String,
    position: usize,
    left: EditedLine,
}

pub struct Walk {
    /// The typed line, and then the entries from the newest.
    lines: Vec<String>,
    /// The changes that were made to them at this prompt.
    edits: HashMap<usize, String>,
    position: usize,
    search: Option<Search>,
    pub awaits_next_prompt: bool,
}

impl Walk {
    /// An earlier walk of this prompt hands on its edits, unless the entries have changed.
    pub fn new(typed: &str, entries: Vec<String>, earlier: Option<Self>) -> Self {
        let edits = earlier.filter(|walk| walk.lines[1..] == entries).map(|walk| walk.edits).unwrap_or_default();
        let lines = [typed.into()].into_iter().chain(entries).collect();
        Self { lines, edits, position: 0, search: None, awaits_next_prompt: false }
    }

    pub fn is_at_start(&self) -> bool {
        self.position == 0 && self.search.as_ref().is_none_or(|search| search.position == 0)
    }

    /// The line after the key, if it changes. A negative count goes the other way.
    pub fn go(&mut self, motion: Motion, count: i64, shown: &EditedLine) -> Option<EditedLine> {
        let search = self.search.take().filter(|search| search.left == *shown);
        if !std::mem::take(&mut self.awaits_next_prompt) {
            self.edits.insert(self.position, shown.text.clone());
        }
        let (older, matching) = match motion {
            Motion::Older(matching) => (count >= 0, matching),
            Motion::Newer(matching) => (count < 0, matching),
            Motion::End => return (self.position > 0).then(|| self.move_to(0)),
            Motion::Operate { keeps_repeat } => {
                self.operate(&shown.text, keeps_repeat);
                return None;
            }
            Motion::GetNext => return Some(self.move_to(self.position)),
        };
        let count = usize::try_from(count.unsigned_abs()).unwrap_or(usize::MAX);
        match matching {
            Matching::Any => self.step(older, count),
            Matching::Prefix | Matching::Substring => {
                let wanted = shown.before_cursor.clone();
                let mut search = search.unwrap_or(Search { wanted, position: self.position, left: shown.clone() });
                let line = self.search(&mut search, older, matching == Matching::Prefix, count);
                search.left = line.clone().unwrap_or(search.left);
                self.search = Some(search);
                line
            }
            Matching::FishPrefix | Matching::FishSubstring => self.search_as_fish(older, matching),
        }
    }

    fn beyond(&self, position: usize, older: bool) -> Box<dyn Iterator<Item = usize>> {
        if older { Box::new(position + 1..self.lines.len()) } else { Box::new((0..position).rev()) }
    }

    fn step(&mut self, older: bool, count: usize) -> Option<EditedLine> {
        self.beyond(self.position, older).take(count).last().map(|position| self.move_to(position))
    }

    fn line(&self, position: usize) -> &str {
        self.edits.get(&position).unwrap_or(&self.lines[position])
    }

    fn move_to(&mut self, position: usize) -> EditedLine {
        self.position = position;
        EditedLine::at_end(self.line(position))
    }

    fn operate(&mut self, text: &str, keeps_repeat: bool) {
        self.edits.clear();
        self.lines[0].clear();
        if !text.is_empty() && (keeps_repeat || self.lines.get(1).is_none_or(|newest| newest != text)) {
            self.lines.insert(1, text.into());
        } else {
            self.position = self.position.saturating_sub(1);
        }
        self.awaits_next_prompt = true;
    }

    fn search(&mut self, search: &mut Search, older: bool, is_anchored: bool, count: usize) -> Option<EditedLine> {
        let wanted = &search.wanted;
        if wanted.is_empty() {
            let line = self.step(older, count);
            search.position = self.position;
            return line;
        }
        let matches = |line: &str| if is_anchored { line.starts_with(wanted) } else { line.contains(wanted) };
        let mut previous = (search.position != self.position).then(|| self.line(search.position));
        let found =
            self.beyond(search.position, older).filter(|&position| position > 0 && matches(self.line(position)));
        let distinct = found.filter(|&position| previous.replace(self.line(position)) != Some(self.line(position)));
        search.position = distinct.take(count).last()?;
        let text = self.line(search.position);
        Some(EditedLine { text: text.into(), before_cursor: if is_anchored { wanted } else { text }.into() })
    }

    /// Case matters only if the typed text has a capital letter.
    fn search_as_fish(&mut self, older: bool, matching: Matching) -> Option<EditedLine> {
        let typed = &self.lines[0];
        let ignores_case = *typed == typed.to_lowercase();
        let matches = |line: &str| {
            let line = if ignores_case { line.to_lowercase() } else { line.into() };
            if matching == Matching::FishPrefix { line.starts_with(typed) } else { line.contains(typed) }
        };
        let mut seen = HashSet::new();
        let is_first: Vec<_> = self.lines.iter().map(|line| seen.insert(line)).collect();
        let found =
            self.beyond(self.position, older).find(|&position| is_first[position] && matches(&self.lines[position]));
        found.map(|position| self.move_to(position))
    }
}
