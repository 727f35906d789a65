//! The user's place in history, and the ways to find another.

use std::sync::Arc;

use crate::line::Buffer;
use crate::line::pattern::Matcher;
use crate::read::{Context, Flow, Step, Stop};
use crate::{Busy, Direction, Pattern, Place, Recalled};

/// How many entries equal to the line a search passes before others get their turn.
const SKIPS_PER_RUN: usize = 256;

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
    entry: Option<Entry>,
    /// The typed line, as it was when the walk left it.
    typed: String,
    /// The buffer's revision when an entry was last put in it.
    recalled_at: u64,
    /// How far a search had come when it had to wait.
    skipped_to: Option<Place>,
}

impl Walk {
    pub fn entry(&self) -> Option<&Entry> {
        self.entry.as_ref()
    }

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

impl Context<'_> {
    pub fn typed_line(&self) -> &str {
        if self.read.walk.entry.is_some() { &self.read.walk.typed } else { self.text() }
    }

    /// A secret read has no history.
    pub fn find_entry(
        &mut self,
        from: Option<Place>,
        direction: Direction,
        pattern: Pattern<'_>,
        count: usize,
    ) -> Result<Option<(Entry, usize)>, Busy> {
        if self.read.options.secret {
            return Ok(None);
        }
        if from.is_none() && self.read.walk.entry.is_none() {
            self.history.begin_walk();
        }
        Ok(self.history.find(from, direction, pattern, count)?.map(|(found, steps)| (found.into(), steps)))
    }

    /// The nearest entry that matches; going newer, the typed line (`Some(None)`) comes last.
    pub fn find_match(
        &mut self,
        mut from: Option<Place>,
        direction: Direction,
        matcher: &Matcher,
        unlike_line: bool,
    ) -> Result<Option<Option<Entry>>, Busy> {
        for _ in 0..SKIPS_PER_RUN {
            from = self.read.walk.skipped_to.or(from);
            let found = self.find_entry(from, direction, matcher.pattern(), 1)?.map(|(entry, _)| entry);
            let skipped = found.as_ref().filter(|entry| unlike_line && entry.text.as_deref() == Some(self.text()));
            self.read.walk.skipped_to = skipped.map(|entry| entry.place);
            if self.read.walk.skipped_to.is_none() {
                let ends_at_typed = || direction == Direction::Newer && matcher.pattern().matches(self.typed_line());
                return Ok(if found.is_some() || ends_at_typed() { Some(found) } else { None });
            }
        }
        self.read.yielded = true;
        Err(Busy)
    }

    /// As `find_match`, from the present place. Nothing is newer than the typed line.
    pub fn find_next_match(
        &mut self,
        direction: Direction,
        matcher: &Matcher,
        unlike_line: bool,
    ) -> Result<Option<Option<Entry>>, Busy> {
        match self.read.walk.place() {
            None if direction == Direction::Newer => Ok(None),
            from => self.find_match(from, direction, matcher, unlike_line),
        }
    }

    /// Puts an entry, or the typed line, in the buffer. Edits to a recalled entry are not kept.
    pub fn recall(&mut self, entry: Option<Entry>) -> Step {
        let (walk, buffer) = (&mut self.read.walk, &mut self.read.buffer);
        if walk.entry.is_none() && entry.is_some() {
            buffer.text().clone_into(&mut walk.typed);
        }
        match &entry {
            Some(entry) => buffer.set_text(entry.text.as_deref().ok_or(Stop::Bell)?)?,
            None => buffer.set_text(&walk.typed)?,
        }
        // In vi's insert mode the cursor goes where typing would go on.
        buffer.move_to(if self.read.command_mode { 0 } else { usize::MAX });
        (walk.entry, walk.recalled_at) = (entry, buffer.revision());
        Ok(Flow::Done)
    }

    /// vi's `n` and `N`, and the search behind `/` and `?`.
    pub fn repeat_search(&mut self, direction: Direction) -> Step {
        let matcher = Some(self.memory.pattern.clone()).filter(|matcher| !matcher.is_empty()).ok_or(Stop::Bell)?;
        let entry = self.find_next_match(direction, &matcher, false)?.ok_or(Stop::Bell)?;
        self.read.buffer.forget_checkpoint();
        self.recall(entry)
    }
}
