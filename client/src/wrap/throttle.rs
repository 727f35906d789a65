//! Hands lines over one by one, so that the program can prompt, turn echo off, or end before the next.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

const REACTION: Duration = Duration::from_millis(20);
/// After this many lines without a break they are data and not a dialogue, and get a shorter wait.
const DIALOGUE_LINES: usize = 50;
const DATA_REACTION: Duration = Duration::from_millis(1);

#[derive(Default)]
pub struct Throttle {
    /// The rows of an accepted text that the program has not had yet.
    rows: VecDeque<String>,
    pub wait_until: Option<Instant>,
    lines_in_a_row: usize,
}

impl Throttle {
    pub fn queue(&mut self, text: &str) {
        let mut rows = text.split('\n').map(|row| format!("{row}\n"));
        self.rows.extend(rows.by_ref().take(DIALOGUE_LINES));
        self.rows.extend(Some(rows.collect::<String>()).filter(|rest| !rest.is_empty()));
    }

    /// The program has just been given a line.
    pub fn wait(&mut self) {
        self.lines_in_a_row += 1;
        let reaction = if self.lines_in_a_row > DIALOGUE_LINES { DATA_REACTION } else { REACTION };
        self.wait_until = Some(Instant::now() + reaction);
    }

    /// Ends a wait that is over, and gives the row whose turn has come.
    pub fn next_row(&mut self, has_keys: impl FnOnce() -> bool) -> Option<String> {
        if self.wait_until.take_if(|time| *time <= Instant::now()).is_some() && self.rows.is_empty() && !has_keys() {
            self.lines_in_a_row = 0;
        }
        let row = self.wait_until.is_none().then(|| self.rows.pop_front())??;
        self.wait();
        Some(row)
    }
}
