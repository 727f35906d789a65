//! bash's file: lines, each entry after a `#1700000000` line when `HISTTIMEFORMAT` was set.
//!
//! Nothing is escaped, and shells with and without that setting append to the same file, so where an entry ends has
//! to be worked out.

use editd_protocol::history::{ENTRY_BYTES, Entry};

use super::shell::{Scanner, ends_here_document};
use super::{Kept, STAMP_DIGITS, Syntax, is_lossy_line, milliseconds, push_without_zeros, stamp_of};
use crate::found::Found;
use crate::lines::FileLine;

/// More whole commands than this under one stamp were appended by a shell that writes no stamps.
const COMMANDS_PER_STAMP: usize = 5;
/// With no stamps, a here-document that is still open after this many lines was abandoned.
const HERE_DOCUMENT_LINES: usize = 1000;

#[derive(Default)]
pub(crate) struct Bash {
    /// The last stamp.
    time_ms: Option<i64>,
    /// Set when the first line is a stamp of any length, as bash itself decides.
    short_stamps: Option<bool>,
    state: State,
    /// The lines of the entry in hand.
    held: Vec<String>,
    held_bytes: usize,
}

#[derive(Default)]
enum State {
    /// Each line is an entry.
    #[default]
    Unstamped,
    /// But these are one, if the terminator comes.
    HereDocument { terminator: String },
    /// The lines up to the next stamp are one entry.
    Stamped { scanner: Scanner, scanned: usize, commands: usize },
}

impl Syntax for Bash {
    fn read(&mut self, line: FileLine<'_>, found: &mut Found) {
        let any = any_stamp(line.bytes);
        let short_stamps = *self.short_stamps.get_or_insert(any.is_some() && stamp(line.bytes).is_none());
        let cut = !line.ended && self.time_ms.is_some() && (any.is_some() || line.bytes == b"#");
        if cut {
            self.flush(found);
            found.damaged();
        } else if is_numeral(line.bytes) && (short_stamps || line.bytes.trim_ascii_end().len() > STAMP_DIGITS) {
            self.flush(found);
            // Two stamps have run together.
            if any.is_none() {
                found.damaged();
            }
            self.time_ms = any.or(self.time_ms);
            self.state = State::Stamped { scanner: Scanner::default(), scanned: 0, commands: 0 };
        } else if let Some(text) = found.decode(line.bytes, line.ended) {
            self.take(text, found);
        }
    }

    fn flush(&mut self, found: &mut Found) {
        if matches!(std::mem::take(&mut self.state), State::Stamped { .. }) {
            self.release_as_one(found);
        } else {
            self.release_each(found);
        }
    }

    fn write(&self, entry: &Entry, output: &mut Vec<u8>) -> Kept {
        output.extend_from_slice(format!("#{}", stamp_of(entry)).as_bytes());
        let (mut altered, mut scanner, mut commands) = (false, Scanner::default(), 0);
        let several = entry.text.contains('\n');
        for line in entry.text.split('\n') {
            output.push(b'\n');
            // bash would take this line for a stamp.
            if matches!(line.as_bytes(), [b'#', b'0'..=b'9', ..]) {
                output.push(b' ');
                altered = true;
            }
            push_without_zeros(line, output);
            altered |= is_lossy_line(line);
            commands += usize::from(several && !is_blank(line) && scanner.completes(line));
        }
        let blank_edge =
            [entry.text.split('\n').next(), entry.text.rsplit('\n').next()].into_iter().flatten().any(is_blank);
        Kept::unless(altered || blank_edge || commands > COMMANDS_PER_STAMP)
    }
}

impl Bash {
    fn take(&mut self, line: String, found: &mut Found) {
        match &mut self.state {
            State::Unstamped => match here_document(&line) {
                Some(terminator) => {
                    self.state = State::HereDocument { terminator };
                    self.hold(line);
                }
                None => found.add(line, self.time_ms),
            },
            State::HereDocument { terminator } if ends_here_document(&line, terminator) => {
                self.hold(line);
                self.release_as_one(found);
                self.state = State::Unstamped;
            }
            State::HereDocument { terminator } => {
                // The same word opened anew shows that the first try was given up.
                if self.held.len() >= HERE_DOCUMENT_LINES || here_document(&line).as_ref() == Some(terminator) {
                    self.flush(found);
                    self.take(line, found);
                } else {
                    self.hold(line);
                }
            }
            State::Stamped { .. } if self.held.is_empty() && is_blank(&line) => {}
            // Nearly every entry is one line, and needs no scan.
            State::Stamped { .. } if self.held.is_empty() => self.hold(line),
            State::Stamped { scanner, scanned, commands } => {
                for line in self.held[*scanned..].iter().chain([&line]).filter(|line| !is_blank(line)) {
                    *commands += usize::from(scanner.completes(line));
                }
                *scanned = self.held.len() + 1;
                let unstamped = *commands > COMMANDS_PER_STAMP || self.held_bytes > 8 * ENTRY_BYTES;
                self.hold(line);
                if unstamped {
                    (self.state, self.held_bytes) = (State::Unstamped, 0);
                    std::mem::take(&mut self.held).into_iter().for_each(|line| self.take(line, found));
                }
            }
        }
    }

    fn hold(&mut self, line: String) {
        self.held_bytes += line.len() + 1;
        self.held.push(line);
    }

    fn release_as_one(&mut self, found: &mut Found) {
        // bash writes a blank line after a here-document.
        while self.held.pop_if(|line| is_blank(line)).is_some() {}
        if self.held.len() > 1 {
            self.held = vec![self.held.join("\n")];
        }
        self.release_each(found);
    }

    fn release_each(&mut self, found: &mut Found) {
        self.held.drain(..).for_each(|text| found.add(text, self.time_ms));
        self.held_bytes = 0;
    }
}

/// The time on a line that is a stamp, not a comment such as `#1`.
pub(crate) fn stamp(line: &[u8]) -> Option<i64> {
    any_stamp(line).filter(|_| line.trim_ascii_end().len() > STAMP_DIGITS)
}

pub(crate) fn any_stamp(line: &[u8]) -> Option<i64> {
    milliseconds(line.strip_prefix(b"#")?.trim_ascii_end())
}

fn is_numeral(line: &[u8]) -> bool {
    matches!(line.trim_ascii_end(), [b'#', digits @ ..] if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
}

pub(crate) fn may_open_here_document(line: &[u8]) -> bool {
    memchr::memchr_iter(b'<', line).any(|at| line.get(at + 1) == Some(&b'<'))
}

fn here_document(line: &str) -> Option<String> {
    may_open_here_document(line.as_bytes()).then(|| Scanner::terminator_of(line))?
}

fn is_blank(line: &str) -> bool {
    line.trim_start().is_empty()
}
