//! Which of the lines that a program adds to its list are shared: only those that were just typed at its prompt. So old
//! lines that it loads are not shared again, and one that it withholds, as with a password, is not shared at all.

use std::collections::VecDeque;
use std::path::Path;

use editd::HistoryName;

use crate::readline::cells::{Global, Var};
use crate::sharing::{self, line_of};

/// The most lines that one entry is looked for in.
const LINES: usize = 1000;

#[derive(Default)]
struct Typed {
    /// Without white space, which programs trim and change when they join lines.
    lines: VecDeque<Vec<u8>>,
    /// How many of the last lines made up each entry that has been shared since the last one was typed.
    shared: Vec<usize>,
    /// The connection, and the process that made it.
    history: Option<(u32, editd::History)>,
}

static TYPED: Global<Typed> = Global::new();
/// Lets a program load a long list at full speed.
static HAS_PROMPTED: Var<bool> = Var::new(false);

/// The history is named after the program, as it was started.
pub fn history_name() -> Option<HistoryName> {
    let program = std::env::args_os().next().unwrap_or_default();
    sharing::history_name(&Path::new(&program).file_name().unwrap_or_default().to_string_lossy())
}

fn without_space(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

pub fn note(line: &[u8]) {
    HAS_PROMPTED.set(true);
    let line = without_space(line);
    TYPED.with(|typed| {
        if !line.is_empty() {
            typed.lines.drain(..typed.lines.len().saturating_sub(LINES - 1));
            typed.lines.push_back(line);
            typed.shared.clear();
        }
    });
}

/// What a typed `!!` stands for counts as typed.
pub(super) fn note_expansion(line: &[u8], expanded: &[u8]) {
    TYPED.with(|typed| {
        if let Some(last) = typed.lines.back_mut().filter(|last| **last == without_space(line)) {
            *last = without_space(expanded);
        }
    });
}

pub(super) fn share(entry: &[u8]) {
    if !HAS_PROMPTED.get() {
        return;
    }
    TYPED.with(|typed| {
        let lines = typed.lines_in(&without_space(entry)).filter(|lines| !typed.shared.contains(lines))?;
        typed.shared.push(lines);
        let process = std::process::id();
        typed.history.take_if(|(owner, _)| *owner != process);
        let name = history_name()?;
        let (_, history) = typed.history.get_or_insert_with(|| (process, editd::History::named(name)));
        // The list still has the entry, and the next read reports a daemon that is gone.
        history.add(&line_of(entry)).ok()
    });
}

impl Typed {
    /// How many of the last lines the entry is made of, if it is made of nothing else.
    fn lines_in(&self, mut entry: &[u8]) -> Option<usize> {
        for (index, line) in self.lines.iter().rev().enumerate() {
            entry = entry.strip_suffix(&line[..])?;
            if entry.is_empty() {
                return Some(index + 1);
            }
        }
        None
    }
}
