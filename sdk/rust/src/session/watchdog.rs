//! Notices a daemon that hangs during a read, when Ctrl-C is just another unread key.
//!
//! It costs nothing per key and has no timer while the prompt is idle: a second after the last sign of life it starts to
//! watch the terminal, and it questions the daemon only about keys that lie unread.

use std::time::{Duration, Instant};

use crate::connection::PATIENCE;

const QUIET: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Watchdog {
    LookAt(Instant),
    WatchingTerminal,
    ReplyDue(Instant),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Fine,
    /// Send a request that has a reply.
    Question,
    Hung,
}

impl Watchdog {
    pub fn heard(now: Instant) -> Self {
        Self::LookAt(now + QUIET)
    }

    pub fn asked(now: Instant) -> Self {
        Self::ReplyDue(now + PATIENCE)
    }

    pub fn deadline(self) -> Option<Instant> {
        match self {
            Self::LookAt(time) | Self::ReplyDue(time) => Some(time),
            Self::WatchingTerminal => None,
        }
    }

    /// `is_behind` says whether the daemon has left something undone.
    pub fn check(&mut self, now: Instant, is_behind: impl FnOnce() -> bool) -> Verdict {
        if self.deadline().is_some_and(|deadline| now < deadline) {
            return Verdict::Fine;
        }
        let (next, verdict) = match *self {
            Self::ReplyDue(_) => return Verdict::Hung,
            _ if !is_behind() => (Self::WatchingTerminal, Verdict::Fine),
            Self::WatchingTerminal => (Self::heard(now), Verdict::Fine),
            Self::LookAt(_) => (Self::asked(now), Verdict::Question),
        };
        *self = next;
        verdict
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_unread_keys_lead_to_a_question() {
        let start = Instant::now();
        let at = |seconds| start + Duration::from_secs(seconds);
        let mut watchdog = Watchdog::heard(start);
        assert_eq!(watchdog.check(at(1), || false), Verdict::Fine);
        assert_eq!(watchdog.deadline(), None);
        assert_eq!(watchdog.check(at(60), || true), Verdict::Fine);
        assert_eq!(watchdog.check(at(61), || true), Verdict::Question);
        assert_eq!(watchdog.check(at(62), || true), Verdict::Fine);
        assert_eq!(watchdog.check(at(64), || true), Verdict::Hung);
    }
}
