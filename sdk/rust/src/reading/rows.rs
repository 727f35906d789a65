//! A read from a pipe or a file, which joins rows until the input is complete.

use std::time::Instant;

use editd_tokenizer::{Status, split_entered};

use super::{Entered, Wanted};
use crate::error::warn;
use crate::piped::Taken;
use crate::{Editor, Error, ReadOptions, Result};

pub(super) struct Rows {
    so_far: Option<String>,
    wanted: Wanted,
    pub deadline: Option<Instant>,
    record: bool,
    secret: bool,
}

impl Rows {
    pub fn new(wanted: Wanted, options: &ReadOptions, record: bool) -> Self {
        let deadline = options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self { so_far: None, wanted, deadline, record, secret: options.secret }
    }

    /// `None` while more has yet to arrive.
    pub fn take(&mut self, editor: &mut Editor) -> Result<Option<Entered>> {
        let (line, words) = loop {
            let mut piped = std::mem::take(&mut editor.piped);
            let taken = if self.wanted == Wanted::Key {
                piped.take_character(editor.input())
            } else {
                piped.take(editor.input())
            };
            editor.piped = piped;
            let text = match (taken?, self.so_far.take()) {
                (Taken::Line(row), None) => row,
                (Taken::Line(row), Some(so_far)) => so_far + "\n" + &row,
                (Taken::End, None) => return Err(Error::Eof),
                (Taken::End, Some(_)) if self.wanted == Wanted::Words => return Err(Error::Incomplete),
                (Taken::End, Some(so_far)) => break (so_far, Vec::new()),
                (Taken::Pending, _) if self.deadline.is_some_and(|time| time <= Instant::now()) => {
                    return Err(Error::Timeout);
                }
                (Taken::Pending, so_far) => {
                    self.so_far = so_far;
                    return Ok(None);
                }
            };
            match self.wanted {
                Wanted::Words => match split_entered(&text) {
                    tokens if tokens.status == Status::Complete => break (text, tokens.argv),
                    _ => self.so_far = Some(text),
                },
                Wanted::Line if !self.secret && !editor.callbacks.is_complete(&text) => self.so_far = Some(text),
                _ => break (text, Vec::new()),
            }
        };
        if self.record
            && let Err(error) = editor.history().add(&line)
        {
            warn(&format!("the line was not recorded: {error}"));
        }
        Ok(Some(Entered { line, words, choice: None }))
    }
}
