//! How the threads that watch the daemon and the store wake the syncer.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Segments that are pushed faster than they are applied are dropped past this, and fetched later.
const PUSHED_BYTES: usize = 4 << 20;

#[derive(Clone, Default)]
pub struct Wakeups(Arc<(Mutex<Pending>, Condvar)>);

#[derive(Default)]
struct Pending {
    news: News,
    pushed_bytes: usize,
    wants_round: bool,
}

/// What can be dealt with at once, with no look at the whole store.
#[derive(Default)]
pub(crate) struct News {
    /// An entry was added or finished on this machine.
    pub recorded: bool,
    /// Each segment's name, and its bytes.
    pub pushed: Vec<(String, Vec<u8>)>,
}

impl Wakeups {
    fn pending(&self) -> MutexGuard<'_, Pending> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wake(&self, change: impl FnOnce(&mut Pending)) {
        change(&mut self.pending());
        self.0.1.notify_one();
    }

    pub fn recorded(&self) {
        self.wake(|pending| pending.news.recorded = true);
    }

    pub fn pushed(&self, name: &str, sealed: &[u8]) {
        self.wake(|pending| {
            pending.pushed_bytes += name.len() + sealed.len();
            if pending.pushed_bytes <= PUSHED_BYTES {
                pending.news.pushed.push((name.to_owned(), sealed.to_vec()));
            } else {
                pending.wants_round = true;
            }
        });
    }

    pub fn want_round(&self) {
        self.wake(|pending| pending.wants_round = true);
    }

    pub(crate) fn take_news(&self) -> News {
        let mut pending = self.pending();
        pending.pushed_bytes = 0;
        std::mem::take(&mut pending.news)
    }

    pub(crate) fn take_wants_round(&self) -> bool {
        std::mem::take(&mut self.pending().wants_round)
    }

    /// False if nothing happened in that time.
    pub(crate) fn wait(&self, timeout: Duration) -> bool {
        let idle =
            |pending: &mut Pending| !pending.wants_round && !pending.news.recorded && pending.news.pushed.is_empty();
        let waited = self.0.1.wait_timeout_while(self.pending(), timeout, idle);
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }
}
