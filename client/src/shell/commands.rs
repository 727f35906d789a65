//! Turns what a shell says about its commands into history requests.

use std::collections::VecDeque;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, Instant, SystemTime};

use editd_protocol::history::{HistoryRequest, NewEntry};
use editd_sys::process;

use super::listing::Listed;
use super::merge::{DEPTH, Ran};

/// bash's status after a syntax error.
const SYNTAX_ERROR: i32 = 2;

pub fn is_comment(text: &str) -> bool {
    text.lines().all(|line| line.starts_with('#'))
}

/// What the fields so far say about the command.
#[derive(Default)]
pub struct Facts {
    pub clock: Option<Duration>,
    pub elapsed_ms: Option<u64>,
    pub directory: Option<String>,
    pub is_private: bool,
}

#[derive(Default)]
pub struct Commands {
    pub facts: Facts,
    /// The token and the start of the recorded command that has not ended.
    running: Option<(u64, Duration)>,
    /// The command that has not ended. It is empty if bash hid it.
    pub current: Option<String>,
    /// This shell's latest commands, recorded or not, newest first.
    pub ran: VecDeque<Ran>,
    listed: Option<Listed>,
    has_started_since_prompt: bool,
    pub requests: Vec<HistoryRequest>,
}

impl Commands {
    pub fn start(&mut self, text: &str) {
        let (now, text) = (self.now(), text.trim_end_matches('\n'));
        (self.running, self.current) = (None, Some(text.into()));
        if text.trim().is_empty() {
            return;
        }
        let time_ms = now.as_millis().try_into().unwrap_or_default();
        self.ran.truncate(DEPTH - 1);
        self.ran.push_front(Ran { time_ms, text: text.into() });
        if self.facts.is_private {
            return;
        }
        let token = RandomState::new().hash_one((std::process::id(), Instant::now()));
        // The daemon's defaults would be those of the moment at which the request reaches it.
        let entry = NewEntry {
            text: text.into(),
            time_ms: Some(time_ms),
            cwd: self.facts.directory.as_deref().map(real_path),
            host: process::host_name(),
            terminal: process::session_name(std::process::id()),
            ..NewEntry::default()
        };
        self.requests.push(HistoryRequest::Add { history: super::history_name(), entry, token: Some(token) });
        // After a comment, the shell's status is still that of an earlier command.
        self.running = (!is_comment(text)).then_some((token, now));
    }

    pub fn finish(&mut self, status: i32) {
        let elapsed_ms = self.facts.elapsed_ms.take();
        self.current = None;
        let Some((token, started)) = self.running.take() else { return };
        let duration_ms = elapsed_ms.or_else(|| self.now().checked_sub(started)?.as_millis().try_into().ok());
        self.requests.push(HistoryRequest::Finish { token, exit: Some(status), duration_ms });
    }

    /// If bash's newest entry is still the same, the command is either a repeat of it or one that bash hid.
    pub fn start_listed(&mut self, listed: Listed, may_hide: bool) {
        let is_shown = !may_hide || self.listed.as_ref().is_some_and(|before| *before != listed);
        self.start(if is_shown { &listed.text } else { "" });
        (self.listed, self.has_started_since_prompt) = (Some(listed), true);
    }

    /// These are heard of only once they have ended, so they have no duration. The status is that of the last.
    pub fn ran_listed(&mut self, listed: &[Listed], status: Option<i32>) {
        self.running = None;
        listed.iter().for_each(|entry| self.start(&entry.text));
        if let Some((token, _)) = self.running.take().filter(|_| status.is_some()) {
            self.requests.push(HistoryRequest::Finish { token, exit: status, duration_ms: None });
        }
        self.has_started_since_prompt = true;
    }

    /// bash runs no hook for a comment or a line that it cannot parse, though both are worth recalling. This gives a
    /// new entry that may be one, or that the user's prompt commands may have read from a file.
    pub fn prompt_listed(&mut self, listed: Listed, status: i32) -> Option<String> {
        let is_new = self.listed.as_ref().is_some_and(|before| before.text != listed.text);
        let could_not_start = status == SYNTAX_ERROR || is_comment(&listed.text);
        let has_started = std::mem::take(&mut self.has_started_since_prompt);
        let text = &self.listed.insert(listed).text;
        (!has_started && is_new && could_not_start).then(|| text.clone())
    }

    fn now(&self) -> Duration {
        self.facts.clock.or_else(|| SystemTime::UNIX_EPOCH.elapsed().ok()).unwrap_or_default()
    }
}

/// A directory has one name in the history, however the user got there.
fn real_path(directory: &str) -> String {
    let real = fs::canonicalize(directory).ok().and_then(|path| path.into_os_string().into_string().ok());
    real.unwrap_or_else(|| directory.into())
}
