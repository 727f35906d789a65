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
    Operate,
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
            "operate" => Self::Operate,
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

pub struct Walk {
    /// The typed line, and then the entries from the newest.
    lines: Vec<String>,
    /// The changes that were made to them at this prompt.
    edits: HashMap<usize, String>,
    position: usize,
    /// What readline's last search looked for, and how it left the line. It goes on while the line stays so.
    search: Option<(String, EditedLine)>,
    pub awaits_next_prompt: bool,
}

impl Walk {
    pub fn new(typed: &str, entries: Vec<String>) -> Self {
        let lines = [typed.into()].into_iter().chain(entries).collect();
        Self { lines, edits: HashMap::new(), position: 0, search: None, awaits_next_prompt: false }
    }

    pub fn is_at_start(&self) -> bool {
        self.position == 0
    }

    pub fn has_returned(&self) -> bool {
        self.is_at_start() && !self.edits.is_empty()
    }

    /// The line after the key, if it changes. A negative count goes the other way.
    pub fn go(&mut self, motion: Motion, count: i64, shown: &EditedLine) -> Option<EditedLine> {
        let search = self.search.take().filter(|(_, left)| left == shown).map(|(wanted, _)| wanted);
        self.edits.insert(self.position, shown.text.clone());
        let (older, matching) = match motion {
            Motion::Older(matching) => (count >= 0, matching),
            Motion::Newer(matching) => (count < 0, matching),
            Motion::End => return Some(self.move_to(0)),
            Motion::Operate => {
                self.operate(&shown.text);
                return None;
            }
            Motion::GetNext => return Some(self.move_to(self.position)),
        };
        let count = usize::try_from(count.unsigned_abs()).unwrap_or(usize::MAX);
        match matching {
            Matching::Any => self.beyond(older).take(count).last().map(|position| self.move_to(position)),
            Matching::Prefix | Matching::Substring => self.search(older, matching, count, search, shown),
            Matching::FishPrefix | Matching::FishSubstring => self.search_as_fish(older, matching),
        }
    }

    fn beyond(&self, older: bool) -> Box<dyn Iterator<Item = usize>> {
        if older { Box::new(self.position + 1..self.lines.len()) } else { Box::new((0..self.position).rev()) }
    }

    fn line(&self, position: usize) -> &str {
        self.edits.get(&position).unwrap_or(&self.lines[position])
    }

    fn move_to(&mut self, position: usize) -> EditedLine {
        self.position = position;
        EditedLine::at_end(self.line(position))
    }

    fn operate(&mut self, text: &str) {
        self.edits.clear();
        self.lines[0].clear();
        self.position = self.position.saturating_sub(1);
        self.lines.insert(1, text.into());
        self.position += usize::from(self.position > 0);
        self.awaits_next_prompt = true;
    }

    fn search(
        &mut self,
        older: bool,
        matching: Matching,
        count: usize,
        continued: Option<String>,
        shown: &EditedLine,
    ) -> Option<EditedLine> {
        let mut previous = continued.is_some().then_some(shown.text.as_str());
        let wanted = continued.unwrap_or_else(|| shown.before_cursor.clone());
        let is_anchored = matching == Matching::Prefix;
        let matches = |line: &str| if is_anchored { line.starts_with(&wanted) } else { line.contains(&wanted) };
        let found = self.beyond(older).filter(|&position| position > 0 && matches(self.line(position)));
        let distinct = found.filter(|&position| previous.replace(self.line(position)) != Some(self.line(position)));
        let mut line = distinct.take(count).last().map(|position| self.move_to(position));
        if let Some(line) = line.as_mut().filter(|_| is_anchored && !wanted.is_empty()) {
            line.before_cursor.clone_from(&wanted);
        }
        self.search = Some((wanted, line.clone().unwrap_or_else(|| shown.clone())));
        line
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
        let found = self.beyond(older).find(|&position| is_first[position] && matches(&self.lines[position]));
        found.map(|position| self.move_to(position))
    }
}
