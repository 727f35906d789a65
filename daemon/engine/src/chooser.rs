//! The list of a `Choose` read. The line is its query, and the client holds the items and says which match.

use editd_protocol::{Color, Item, Question, Size, Style};

use crate::screen::{DIM, Look, PLAIN, Row};

const HEIGHT: u64 = 12;
/// How many items are fetched on each side of the selection.
const AROUND: u64 = 8 * HEIGHT;
const ACCENT: Style = Style { foreground: Some(Color::CYAN), ..PLAIN };

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    PageUp,
    PageDown,
}

/// Which items were asked for.
struct Place {
    query: String,
    offset: u64,
}

struct Page {
    place: Place,
    items: Vec<Item>,
    matching: u64,
    total: u64,
}

#[derive(Default)]
pub struct Chooser {
    multiple: bool,
    question: Option<(u64, Place)>,
    page: Option<Page>,
    selected: u64,
    /// The first item in view.
    top: u64,
    marked: Vec<Item>,
}

impl Chooser {
    pub fn new(multiple: bool) -> Self {
        Self { multiple, ..Self::default() }
    }

    /// Whether the items around the selection are at hand, for this query.
    pub fn is_settled(&self, query: &str) -> bool {
        self.page.as_ref().is_some_and(|Page { place, .. }| {
            let (low, high) = (self.selected.saturating_sub(HEIGHT), self.selected + HEIGHT);
            place.query == query && place.offset <= low && high < place.offset + 2 * AROUND
        })
    }

    /// Asks for the items that are needed, one question at a time.
    pub fn fetch(&mut self, query: &str, ask: impl FnOnce(Question) -> u64) {
        if self.question.is_none() && !self.is_settled(query) {
            let is_same = self.page.as_ref().is_some_and(|page| page.place.query == query);
            let offset = if is_same { self.selected.saturating_sub(AROUND) } else { 0 };
            let id = ask(Question::Items { query: query.into(), offset, count: 2 * AROUND as u32 });
            self.question = Some((id, Place { query: query.into(), offset }));
        }
    }

    pub fn take_answer(&mut self, id: u64, items: Vec<Item>, matching: u64, total: u64) {
        let Some((_, place)) = self.question.take_if(|(open, _)| *open == id) else { return };
        if self.page.as_ref().is_none_or(|page| page.place.query != place.query) {
            (self.selected, self.top) = (0, 0);
        }
        self.page = Some(Page { place, items, matching: matching.min(u32::MAX.into()), total });
    }

    pub fn withdraw_question(&mut self) -> Option<u64> {
        self.question.take().map(|(id, _)| id)
    }

    /// One step past an end goes to the other.
    pub fn go(&mut self, motion: Motion) {
        let last = self.page.as_ref().map_or(0, |page| page.matching.saturating_sub(1));
        self.selected = match motion {
            Motion::Up => self.selected.checked_sub(1).unwrap_or(last),
            Motion::Down => (self.selected + 1) % (last + 1),
            Motion::PageUp => self.selected.saturating_sub(HEIGHT),
            Motion::PageDown => last.min(self.selected + HEIGHT),
        };
    }

    /// Marks the selection or unmarks it, if several items may be chosen.
    pub fn toggle(&mut self) {
        let Some(item) = self.item(self.selected).filter(|_| self.multiple).cloned() else { return };
        match self.marked.iter().position(|marked| marked.id == item.id) {
            Some(index) => drop(self.marked.remove(index)),
            None => self.marked.push(item),
        }
    }

    /// The marked items, or else the selected one.
    pub fn choice(&self) -> Vec<&Item> {
        if self.marked.is_empty() {
            self.item(self.selected).into_iter().collect()
        } else {
            self.marked.iter().collect()
        }
    }

    fn item(&self, index: u64) -> Option<&Item> {
        let page = self.page.as_ref()?;
        page.items.get(usize::try_from(index.checked_sub(page.place.offset)?).ok()?)
    }

    pub fn rows(&mut self, size: Size, look: Look) -> Vec<Row> {
        let Some(&Page { matching, total, .. }) = self.page.as_ref() else { return Vec::new() };
        // The query and the count take a row each.
        let height = HEIGHT.min(u64::from(size.rows).saturating_sub(2).max(1));
        self.top = self.top.clamp((self.selected + 1).saturating_sub(height), self.selected);
        let shown = (self.top..self.top + height).filter_map(|index| Some((index, self.item(index)?)));
        let mut rows: Vec<_> = shown.map(|(index, item)| self.row(item, index == self.selected, look)).collect();
        let marks = match self.marked.len() {
            _ if !self.multiple => String::new(),
            0 => "  Tab marks".into(),
            count => format!("  {count} marked"),
        };
        rows.push(Row { pieces: vec![(format!("  {matching}/{total}{marks}"), DIM)] });
        rows
    }

    fn row(&self, item: &Item, is_selected: bool, look: Look) -> Row {
        let mut row = Row::default();
        row.push(if is_selected { "> " } else { "  " }, ACCENT);
        if self.multiple {
            let is_marked = self.marked.iter().any(|marked| marked.id == item.id);
            row.push(if is_marked { look.symbol("[✓] ", "[x] ") } else { "[ ] " }, PLAIN);
        }
        let mut start = 0;
        let is_match = |at: usize| item.matched.iter().any(|&(from, to)| (from as usize..to as usize).contains(&at));
        for (end, _) in item.text.char_indices().skip(1).chain([(item.text.len(), ' ')]) {
            if end == item.text.len() || is_match(end) != is_match(start) {
                let style = if is_match(start) { Style { underline: true, ..ACCENT } } else { PLAIN };
                row.push(&item.text[start..end], Style { bold: is_selected, ..style });
                start = end;
            }
        }
        row
    }
}
