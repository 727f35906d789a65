//! Turns what a shell says about its commands into history requests.

use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, Instant, SystemTime};

use editd_protocol::history::{HistoryRequest, NewEntry};
use editd_sys::process;

/// bash's status after a syntax error.
const SYNTAX_ERROR: i32 = 2;

/// The newest entry of bash's own history.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listed {
    number: String,
    text: String,
}

impl Listed {
    /// Reads the output of `history 1`: a number, a mark or a space, a space, a time stamp and the text.
    pub fn parse(listing: &str, stamp: &str) -> Self {
        let listing = listing.trim_start();
        let (number, rest) = listing.split_at(listing.bytes().take_while(u8::is_ascii_digit).count());
        let text: String = rest.chars().skip(2 + stamp.chars().count()).collect();
        Self { number: number.into(), text: text.trim_end_matches('\n').into() }
    }
}

fn is_comment(text: &str) -> bool {
    text.lines().all(|line| line.starts_with('#'))
}

/// What the fields so far say about the command.
#[derive(Default)]
pub struct Facts {
    pub clock: Option<Duration>,
    pub elapsed_ms: Option<u64>,
    pub directory: Option<String>,
}

#[derive(Default)]
pub struct Commands {
    pub facts: Facts,
    /// The token and the start of the command that has not ended.
    running: Option<(u64, Duration)>,
    listed: Option<Listed>,
    has_started_since_prompt: bool,
    pub requests: Vec<HistoryRequest>,
}

impl Commands {
    pub fn start(&mut self, text: &str) {
        let (now, text) = (self.now(), text.trim_end_matches('\n'));
        self.running = None;
        if text.trim().is_empty() {
            return;
        }
        let token = RandomState::new().hash_one((std::process::id(), Instant::now()));
        // The daemon's defaults would be those of the moment at which the request reaches it.
        let entry = NewEntry {
            text: text.into(),
            time_ms: now.as_millis().try_into().ok(),
            cwd: self.facts.directory.clone(),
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
        let Some((token, started)) = self.running.take() else { return };
        let duration_ms = elapsed_ms.or_else(|| self.now().checked_sub(started)?.as_millis().try_into().ok());
        self.requests.push(HistoryRequest::Finish { token, exit: Some(status), duration_ms });
    }

    /// If bash's newest entry is still the same, the command is either a repeat of it or one that bash hid.
    pub fn start_listed(&mut self, listed: Listed, may_hide: bool) {
        if !may_hide || self.listed.as_ref().is_some_and(|before| *before != listed) {
            self.start(&listed.text);
        }
        (self.listed, self.has_started_since_prompt) = (Some(listed), true);
    }

    /// bash runs no hook for a comment or a line that it cannot parse, though both are worth recalling.
    pub fn prompt_listed(&mut self, listed: Listed, status: i32) {
        let is_new = self.listed.as_ref().is_some_and(|before| before.text != listed.text);
        let could_not_start = status == SYNTAX_ERROR || is_comment(&listed.text);
        if !std::mem::take(&mut self.has_started_since_prompt) && is_new && could_not_start {
            self.start(&listed.text);
            self.finish(status);
        }
        self.listed = Some(listed);
    }

    fn now(&self) -> Duration {
        self.facts.clock.or_else(|| SystemTime::UNIX_EPOCH.elapsed().ok()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::Listed;

    #[test]
    fn a_listing_gives_the_text_as_typed() {
        let text = |listing, stamp| Listed::parse(listing, stamp).text;
        assert_eq!(text("    7  ls\n", ""), "ls");
        assert_eq!(text("123456*  7 up\n", ""), " 7 up");
        assert_eq!(text("    7  cat <<E\n 1\nE\n\n", ""), "cat <<E\n 1\nE");
        assert_eq!(text("    7  09:15 ls\n", "10:00 "), "ls");
        assert_eq!(text("", ""), "");
    }
}
