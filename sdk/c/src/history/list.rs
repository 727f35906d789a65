//! The built-in list, which moves its cursor exactly as libedit's does.

use std::collections::VecDeque;
use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::ptr::null_mut;

use super::event::{Event, Failure, Reply, done};
use super::store::{Action, Move};
use crate::sharing::Changes;
use crate::text::{Terminated, Unit};

struct Entry<U> {
    number: c_int,
    text: Terminated<U>,
    data: *mut c_void,
}

#[derive(Default)]
pub struct List<U> {
    /// Oldest first.
    entries: VecDeque<Entry<U>>,
    cursor: Option<usize>,
    last_number: c_int,
    pub capacity: usize,
    pub unique: bool,
    /// The last text to leave the list. An event that the program holds may still point to it.
    retired: Option<Terminated<U>>,
    /// Since the attachment with this number last looked.
    pub changes: Changes,
    pub last_reader: u64,
}

impl<U: Unit> List<U> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn texts(&self, range: Range<usize>) -> impl Iterator<Item = &[U]> {
        self.entries.range(range).map(|entry| entry.text.units())
    }

    pub fn apply(&mut self, action: Action<'_, U>) -> Reply<U> {
        match action {
            Action::Move(to) => self.go(to),
            Action::Select(number) => self.select(number).and_then(|()| done()),
            Action::Clear => {
                *self = Self { capacity: self.capacity, unique: self.unique, ..Self::default() };
                done()
            }
            Action::Enter(text) => self.enter(text),
            Action::Add(text) => self.add(text),
            Action::Delete(number) => self.select(number).and_then(|()| self.remove_current()),
        }
    }

    fn go(&mut self, to: Move) -> Reply<U> {
        let newest = self.len().checked_sub(1);
        let unless_empty = |failure| if newest.is_some() { failure } else { Failure::Empty };
        let index = match to {
            Move::First => newest.ok_or(Failure::NoFirst),
            Move::Last => newest.map(|_| 0).ok_or(Failure::NoLast),
            Move::Current => self.cursor.ok_or(unless_empty(Failure::NoCurrent)),
            Move::Next => self.cursor.ok_or(Failure::Empty)?.checked_sub(1).ok_or(Failure::NoNext),
            Move::Previous if self.cursor.is_some() && self.cursor == newest => Err(Failure::NoPrevious),
            Move::Previous => self.cursor.map(|index| index + 1).ok_or(unless_empty(Failure::NoNext)),
        }?;
        self.cursor = Some(index);
        Ok((0, self.event(index)))
    }

    fn event(&self, index: usize) -> Event<U> {
        Event { number: self.entries[index].number, text: self.entries[index].text.as_ptr() }
    }

    fn select(&mut self, number: c_int) -> Result<(), Event<U>> {
        self.place_cursor(self.entries.iter().rposition(|entry| entry.number == number))
    }

    /// Counts from the oldest entry.
    pub fn select_position(&mut self, position: c_int) -> Result<(), Event<U>> {
        self.place_cursor(Some(usize::try_from(position).unwrap_or(0)).filter(|&index| index < self.len()))
    }

    fn place_cursor(&mut self, index: Option<usize>) -> Result<(), Event<U>> {
        self.cursor = index;
        index.map(drop).ok_or(if self.entries.is_empty() { Failure::Empty } else { Failure::NotFound }.into())
    }

    fn enter(&mut self, text: &[U]) -> Reply<U> {
        if self.unique && self.entries.back().is_some_and(|newest| newest.text.units() == text) {
            return done();
        }
        self.last_number = self.last_number.wrapping_add(1);
        let text = Terminated::new(text.iter().copied());
        self.entries.push_back(Entry { number: self.last_number, text, data: null_mut() });
        let event = self.event(self.len() - 1);
        while self.len() > self.capacity {
            self.retired = self.entries.pop_front().map(|oldest| oldest.text);
            self.changes.note_removed(0);
        }
        self.cursor = self.len().checked_sub(1);
        Ok((1, event))
    }

    fn add(&mut self, text: &[U]) -> Reply<U> {
        let Some(index) = self.cursor else { return self.enter(text) };
        self.set_text(index, Terminated::new(self.entries[index].text.units().iter().chain(text).copied()));
        Ok((0, self.event(index)))
    }

    fn set_text(&mut self, index: usize, text: Terminated<U>) {
        self.retired = Some(std::mem::replace(&mut self.entries[index].text, text));
        self.changes.note_changed(index);
    }

    pub fn replace_current(&mut self, text: &[U], data: *mut c_void) -> Reply<U> {
        let index = self.cursor.ok_or(Failure::NoCurrent)?;
        self.set_text(index, Terminated::new(text.iter().copied()));
        self.entries[index].data = data;
        done()
    }

    pub fn current_data(&self) -> *mut c_void {
        self.cursor.map_or(null_mut(), |index| self.entries[index].data)
    }

    /// The event's text is the program's to free.
    pub fn remove_current(&mut self) -> Reply<U> {
        let entry = self.cursor.and_then(|index| self.entries.remove(index)).ok_or(Failure::NoCurrent)?;
        self.cursor.inspect(|&index| self.changes.note_removed(index));
        self.cursor = self.cursor.min(self.len().checked_sub(1));
        Ok((0, Event { number: entry.number, text: entry.text.duplicate() }))
    }
}
