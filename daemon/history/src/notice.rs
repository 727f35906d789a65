//! What the workers tell the daemon's loop.

use std::collections::{HashMap, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use editd_protocol::ErrorKind;
use editd_protocol::history::{HistoryChange, HistoryReply};

use crate::lock::lock;

/// Names a submitted request.
pub type Ticket = u64;

#[derive(Debug)]
pub enum Notice {
    /// There is exactly one for each submitted request.
    Reply { ticket: Ticket, reply: Result<HistoryReply, Refusal>, warning: Option<String> },
    /// For watchers and open prompts.
    Changed(HistoryChange),
    /// Something that was still loading can be asked again.
    Ready,
    /// For the daemon's log. It never holds an entry's text.
    Log(String),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    pub kind: ErrorKind,
    pub message: String,
}

impl Refusal {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn failed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Failed, message)
    }
}

pub struct Outbox {
    notices: Mutex<VecDeque<Notice>>,
    /// Whether each request that has no reply yet was cancelled.
    cancelled: Mutex<HashMap<Ticket, Arc<AtomicBool>>>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Outbox {
    pub fn new(wake: Arc<dyn Fn() + Send + Sync>) -> Self {
        Self { notices: Mutex::default(), cancelled: Mutex::default(), wake }
    }

    pub fn post(&self, notice: Notice) {
        lock(&self.notices).push_back(notice);
        (self.wake)();
    }

    pub fn take(&self) -> Option<Notice> {
        lock(&self.notices).pop_front()
    }

    pub fn cancel(&self, ticket: Ticket) {
        if let Some(flag) = lock(&self.cancelled).get(&ticket) {
            flag.store(true, Ordering::Relaxed);
        }
    }
}

/// The duty to reply to one request. If it is dropped, as by a panic, the caller gets an error rather than silence.
pub struct Answer {
    outbox: Arc<Outbox>,
    ticket: Ticket,
    cancelled: Arc<AtomicBool>,
    reply: Option<Result<HistoryReply, Refusal>>,
    warning: Option<String>,
}

impl Answer {
    pub fn new(outbox: &Arc<Outbox>, ticket: Ticket) -> Self {
        let cancelled = Arc::<AtomicBool>::default();
        lock(&outbox.cancelled).insert(ticket, cancelled.clone());
        Self { outbox: outbox.clone(), ticket, cancelled, reply: None, warning: None }
    }

    pub fn cancelled(&self) -> &AtomicBool {
        &self.cancelled
    }

    pub fn warn(&mut self, warning: &str) {
        self.warning =
            Some(self.warning.take().map_or_else(|| warning.to_owned(), |first| format!("{first}; {warning}")));
    }

    pub fn send(mut self, reply: Result<HistoryReply, Refusal>) {
        self.reply = Some(reply);
    }

    /// For a task of the writer: sends `reply` if the task was saved.
    pub fn once_saved(self, reply: HistoryReply) -> impl FnOnce(Result<(), String>) + Send + 'static {
        move |outcome| self.send(outcome.map(|()| reply).map_err(Refusal::failed))
    }
}

impl Drop for Answer {
    fn drop(&mut self) {
        lock(&self.outbox.cancelled).remove(&self.ticket);
        let abandoned = || Err(Refusal::failed("the history request was abandoned: the daemon's log may say why"));
        let reply = self.reply.take().unwrap_or_else(abandoned);
        self.outbox.post(Notice::Reply { ticket: self.ticket, reply, warning: self.warning.take() });
    }
}
