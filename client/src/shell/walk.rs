//! One prompt's way through the shared history with Up and Down.

use editd::history::{Page, SearchOption};

const PAGE_ENTRIES: u32 = 32;

/// What the shell does about a key.
#[derive(Debug, PartialEq, Eq)]
pub enum Step {
    Line(String),
    Stay,
    /// It uses its own history.
    Own,
}

#[derive(Default)]
pub struct Walk {
    /// The typed line, and then the entries from the newest, each with the changes that were made to it.
    lines: Vec<String>,
    position: usize,
    /// The last line as it was fetched. A run of equal entries is one step.
    oldest: String,
    /// Where the entries go on. The daemon leaves out of later pages what was added after the first.
    next: Option<Vec<u8>>,
    /// The shell's own history has taken over, for the rest of this prompt.
    is_own: bool,
}

impl Walk {
    /// `search` gives `None` when the daemon does not answer.
    pub fn older(&mut self, shown: String, mut search: impl FnMut(Vec<SearchOption>) -> Option<Page>) -> Step {
        if self.is_own {
            return Step::Own;
        }
        let mut fetch = |typed: &str, after: Option<Vec<u8>>| {
            let options = [SearchOption::Recall(typed.into()), SearchOption::Limit(PAGE_ENTRIES)];
            search(options.into_iter().chain(after.map(SearchOption::After)).collect())
        };
        if self.position == 0 {
            *self = Self { lines: vec![shown.clone()], oldest: shown.clone(), ..Self::default() };
            let first = fetch(&shown, None);
            let has_entries = |page: &Page| !page.matches.is_empty();
            // With Up set to search by prefix, no match does not mean that the history is empty.
            let is_usable = |page: &Page| has_entries(page) || fetch("", None).as_ref().is_some_and(has_entries);
            self.is_own = !first.as_ref().is_some_and(is_usable);
            match first.filter(|_| !self.is_own) {
                Some(page) => self.extend(page),
                None => return Step::Own,
            }
        }
        self.lines[self.position] = shown;
        while self.position + 1 == self.lines.len() {
            match self.next.clone().and_then(|next| fetch(&self.lines[0], Some(next))) {
                Some(page) => self.extend(page),
                None => return Step::Stay,
            }
        }
        self.position += 1;
        Step::Line(self.lines[self.position].clone())
    }

    pub fn newer(&mut self, shown: String) -> Step {
        // The shell may be on a walk of its own, begun with Ctrl-P.
        let Some(position) = self.position.checked_sub(1) else { return Step::Own };
        self.lines[self.position] = shown;
        self.position = position;
        Step::Line(self.lines[position].clone())
    }

    fn extend(&mut self, page: Page) {
        for text in page.matches.into_iter().map(|found| found.entry.text) {
            if text != self.oldest {
                self.oldest.clone_from(&text);
                self.lines.push(text);
            }
        }
        self.next = page.next;
    }
}
