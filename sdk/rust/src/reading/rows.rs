//! A read from a pipe or a file, which joins rows until the input is complete.

use std::time::Instant;

use editd_protocol::limits::{LINE_BYTES, TOKENIZE_BYTES};
use editd_tokenizer::{Status, split_entered};

use super::{Entered, Wanted};
use crate::error::warn;
use crate::piped::Taken;
use crate::{Editor, Error, ErrorKind, ReadOptions, Result};

/// A timeout lets this much through that has already arrived.
const ARRIVED_BYTES: usize = 64 << 10;

pub(super) struct Rows {
    so_far: Option<String>,
    /// What splitting the rows so far comes to.
    status: Status,
    wanted: Wanted,
    pub deadline: Option<Instant>,
    record: bool,
    secret: bool,
}

impl Rows {
    pub fn new(wanted: Wanted, options: &ReadOptions, record: bool) -> Self {
        let deadline = options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self { so_far: None, status: Status::Complete, wanted, deadline, record, secret: options.secret }
    }

    /// `None` while more has yet to arrive.
    pub fn take(&mut self, editor: &mut Editor) -> Result<Option<Entered>> {
        let line = loop {
            let mut piped = std::mem::take(&mut editor.piped);
            let taken = if self.wanted == Wanted::Key {
                piped.take_character(editor.input())
            } else {
                piped.take(editor.input())
            };
            editor.piped = piped;
            let taken = taken?;
            if let (Taken::Line(row), Wanted::Words) = (&taken, self.wanted) {
                self.follow_quotes(row);
            }
            let text = match (taken, self.so_far.take()) {
                (Taken::Line(row), None) => row,
                (Taken::Line(row), Some(so_far)) => so_far + "\n" + &row,
                (Taken::End, None) => return Err(Error::Eof),
                (Taken::End, Some(_)) if self.status != Status::Complete => return Err(Error::Incomplete),
                (Taken::End, Some(so_far)) => break so_far,
                (Taken::Pending, _) if self.is_late() => return Err(Error::Timeout),
                (Taken::Pending, so_far) => {
                    self.so_far = so_far;
                    return Ok(None);
                }
            };
            let limit = if self.wanted == Wanted::Words { TOKENIZE_BYTES } else { LINE_BYTES };
            let is_unchecked = self.secret || self.wanted == Wanted::Key;
            if self.status == Status::Complete && (is_unchecked || editor.callbacks.is_complete(&text)) {
                break text;
            } else if text.len() > limit {
                let message = format!("the input has a statement longer than the limit of {limit} bytes");
                return Err(Error::Refused { kind: ErrorKind::TooLarge, message });
            } else if text.len() > ARRIVED_BYTES && self.is_late() {
                return Err(Error::Timeout);
            }
            self.so_far = Some(text);
        };
        if self.record
            && let Err(error) = editor.history().add(&line)
        {
            warn(&format!("the line was not recorded: {error}"));
        }
        let words = if self.wanted == Wanted::Words { split_entered(&line).argv } else { Vec::new() };
        Ok(Some(Entered { line, words, choice: None }))
    }

    /// Looks at the new row alone, which keeps the cost of a long quote linear.
    fn follow_quotes(&mut self, row: &str) {
        let open = match self.status {
            Status::OpenSingleQuote => "'",
            Status::OpenDoubleQuote => "\"",
            Status::Complete | Status::Continued => "",
        };
        self.status = split_entered(&format!("{open}{row}")).status;
    }

    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|time| time <= Instant::now())
    }
}
