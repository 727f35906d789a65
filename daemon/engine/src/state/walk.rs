//! The user's place in history.

use std::sync::Arc;

use crate::line::Buffer;
use crate::{Place, Recalled};

#[derive(Clone, Debug)]
pub struct Entry {
    pub place: Place,
    /// `None` once the entry may have been deleted.
    pub text: Option<Arc<str>>,
}

impl From<Recalled> for Entry {
    /// libedit drops a final newline, and then a final space. One that is escaped has to stay.
    fn from(Recalled { place, text }: Recalled) -> Self {
        let text = text.strip_suffix('\n').unwrap_or(&text);
        let text = text.strip_suffix(' ').filter(|rest| !rest.ends_with('\\')).unwrap_or(text);
        Self { place, text: Some(text.into()) }
    }
}

#[derive(Default)]
pub struct Walk {
    /// `None` on the typed line.
    pub entry: Option<Entry>,
    /// The typed line, as it was when the walk left it.
    pub typed: String,
    /// The buffer's revision when an entry was last put in it.
    pub recalled_at: u64,
    /// How far a search had come when it had to wait.
    pub skipped_to: Option<Place>,
}

impl Walk {
    pub fn place(&self) -> Option<Place> {
        self.entry.as_ref().map(|entry| entry.place)
    }

    /// Whether the line is an entry that has not been edited.
    pub fn is_untouched(&self, buffer: &Buffer) -> bool {
        self.entry.is_some() && self.recalled_at == buffer.revision()
    }

    pub fn forget_text(&mut self) {
        self.entry.iter_mut().for_each(|entry| entry.text = None);
    }
}
