//! A read that joins rows until the input is complete: from a pipe or a file, or from a terminal without the daemon.

use std::time::Instant;

use editd_protocol::limits::{LINE_BYTES, TOKENIZE_BYTES};
use editd_tokenizer::{Status, split_entered};

use super::plain::Plain;
use super::{Entered, Wanted};
use crate::error::warn;
use crate::hooks::Verdict;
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
    /// Set on a terminal.
    pub plain: Option<Plain>,
}

impl Rows {
    pub fn new(wanted: Wanted, options: &ReadOptions, record: bool, plain: Option<Plain>) -> Self {
        let deadline = options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self { so_far: None, status: Status::Complete, wanted, deadline, record, plain }
    }

    /// `None` while more has yet to arrive.
    pub fn take(&mut self, editor: &mut Editor) -> Result<Option<Entered>> {
        self.plain.iter_mut().try_for_each(Plain::take_signal)?;
        let line = loop {
            let text = match (self.take_row(editor)?, self.so_far.take()) {
                (Taken::Line(row), None) => row,
                (Taken::Line(row), Some(so_far)) => so_far + "\n" + &row,
                (Taken::End, so_far) if so_far.is_none() || self.plain.is_some() => return Err(Error::Eof),
                (Taken::End, _) if self.status != Status::Complete => return Err(Error::Incomplete),
                (Taken::End, so_far) => break so_far.unwrap_or_default(),
                (Taken::Pending, _) if self.is_late() => return Err(Error::Timeout),
                (Taken::Pending, so_far) => {
                    self.so_far = so_far;
                    return Ok(None);
                }
            };
            let is_whole = self.status == Status::Complete;
            match (if is_whole { editor.callbacks.validate(&text) } else { Verdict::Incomplete }, &self.plain) {
                (Verdict::Complete, _) => break text,
                (Verdict::Incomplete, _) => self.keep(text)?,
                (Verdict::Invalid { message, .. }, Some(plain)) => plain.ask_again(&message),
                // Nobody is there to correct it.
                (Verdict::Invalid { message, .. }, None) => {
                    return Err(Error::Refused { kind: ErrorKind::Invalid, message });
                }
            }
        };
        if let Some(history) = editor.settings.history.clone().filter(|_| self.record)
            && let Err(error) = editor.session.record(history, &line)
        {
            warn(&format!("the line was not recorded: {error}"));
        }
        let words = if self.wanted == Wanted::Words { split_entered(&line).argv } else { Vec::new() };
        Ok(Some(Entered { line, words, ..Entered::default() }))
    }

    fn take_row(&mut self, editor: &mut Editor) -> Result<Taken> {
        let mut piped = std::mem::take(&mut editor.piped);
        let is_character = self.wanted == Wanted::Key && self.plain.is_none();
        let taken = if is_character { piped.take_character(editor.input()) } else { piped.take(editor.input()) };
        editor.piped = piped;
        Ok(match (taken?, self.wanted) {
            // A terminal in line mode gives its keys only at Enter.
            (Taken::Line(row), Wanted::Key) => Taken::Line(row.chars().next().unwrap_or('\n').into()),
            (Taken::Line(row), Wanted::Words) => {
                self.follow_quotes(&row);
                Taken::Line(row)
            }
            (taken, _) => taken,
        })
    }

    fn keep(&mut self, text: String) -> Result<()> {
        let limit = if self.wanted == Wanted::Words { TOKENIZE_BYTES } else { LINE_BYTES };
        if text.len() > limit {
            let message = format!("the input has a statement longer than the limit of {limit} bytes");
            return Err(Error::Refused { kind: ErrorKind::TooLarge, message });
        }
        if text.len() > ARRIVED_BYTES && self.is_late() {
            return Err(Error::Timeout);
        }
        self.plain.iter().for_each(Plain::ask_for_more);
        self.so_far = Some(text);
        Ok(())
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
