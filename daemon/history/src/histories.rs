//! The face that the daemon's loop sees: takes requests, and hands each to the thread that can serve it.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use editd_protocol::ErrorKind;
use editd_protocol::history::{HistoryName, HistoryReply, HistoryRequest};

use crate::config::Config;
use crate::edits::Edits;
use crate::history_cache::Load;
use crate::import::Batch;
use crate::notice::{Answer, Notice, Outbox, Refusal, Ticket};
use crate::queue::{Change, Task};
use crate::search::{self, Asked, Narrowing};
use crate::shared::{Phase, Shared};
use crate::store::{DATABASE_FILE, run_writer};
use crate::workers::{Ending, Pool, spawn};
use crate::{add, amend, remove};

/// How long `close` waits for the workers, and then for the writer.
const CLOSING_TIMEOUT: Duration = Duration::from_secs(3);

pub struct Setup {
    /// It exists, and the daemon holds its lock. With an error's cause instead, history is kept in memory only.
    pub data_dir: Result<PathBuf, String>,
    /// Called from any thread when [`Histories::next_notice`] has something.
    pub wake: Arc<dyn Fn() + Send + Sync>,
}

/// Who sent a request.
#[derive(Clone, Debug, Default)]
pub struct Caller {
    pub client: u64,
    pub host: Option<String>,
    pub terminal: Option<String>,
    /// Its lines are recorded even if they start with a space.
    pub records_indented: bool,
}

/// All of a user's histories. Only [`close`](Self::close) waits for the database.
pub struct Histories {
    pub(crate) shared: Arc<Shared>,
    pub(crate) config: Arc<Config>,
    /// Requests that came before the database was ready for them, in order.
    pub(crate) early: VecDeque<(Caller, HistoryRequest, Answer)>,
    /// The same for prompts that opened, and for clients that left.
    early_prompts: Vec<HistoryName>,
    early_leavers: Vec<u64>,
    last_ticket: Ticket,
    edits: Edits,
    searchers: Pool<()>,
    narrowing: Arc<Narrowing>,
    writer: Option<Ending>,
}

impl Histories {
    /// Returns at once; the database is opened on a thread.
    pub fn open(setup: Setup) -> Self {
        let path = setup.data_dir.map(|folder| folder.join(DATABASE_FILE));
        let shared = Arc::new(Shared::new(path.clone().ok(), Outbox::new(setup.wake)));
        let writer = path.and_then(|path| {
            let shared = shared.clone();
            spawn("history-write", move || run_writer(&shared, &path)).ok_or("cannot start a thread".to_owned())
        });
        Self {
            writer: writer.inspect_err(|cause| shared.give_up(&format!("history is not saved: {cause}"))).ok(),
            shared,
            config: Arc::default(),
            early: VecDeque::new(),
            early_prompts: Vec::new(),
            early_leavers: Vec::new(),
            last_ticket: 0,
            edits: Edits::new(),
            searchers: Pool::new("history-search", 2),
            narrowing: Arc::default(),
        }
    }

    /// Applies to all later requests.
    pub fn configure(&mut self, config: Config) {
        self.config = Arc::new(config);
        self.edits.retention_changed();
    }

    /// Takes any request but `Watch`. An added entry is visible to every later call, although its reply waits until it
    /// is stored. If it cannot be stored, the reply is an error within about a second, and saving it is tried again.
    pub fn submit(&mut self, caller: &Caller, request: HistoryRequest) -> Ticket {
        self.shared.verify_file();
        self.last_ticket += 1;
        self.early.push_back((caller.clone(), request, Answer::new(&self.shared.outbox, self.last_ticket)));
        self.catch_up();
        self.last_ticket
    }

    /// Stops a search that nobody waits for. It still gets a reply, and writes still happen.
    pub fn cancel(&mut self, ticket: Ticket) {
        self.shared.outbox.cancel(ticket);
    }

    /// Ends the client's import, if it left one unfinished.
    pub fn forget_client(&mut self, client: u64) {
        self.early_leavers.push(client);
        self.catch_up();
    }

    pub fn next_notice(&mut self) -> Option<Notice> {
        self.catch_up();
        let mut notice = self.shared.outbox.take()?;
        match &mut notice {
            // What it announces may have happened since the call above.
            Notice::Ready => self.catch_up(),
            // The syncer has nobody to show a warning to, and a refusal has no room for one.
            Notice::Reply { reply: Ok(HistoryReply::Sync(_)) | Err(_), .. } => {}
            Notice::Reply { warning, .. } => {
                *warning =
                    warning.take().into_iter().chain(self.problems()).reduce(|all, next| format!("{all}; {next}"));
            }
            _ => {}
        }
        Some(notice)
    }

    /// A prompt has opened: starts to load its history.
    pub fn prepare(&mut self, history: &HistoryName) {
        self.shared.verify_file();
        if self.shared.start_loading(history).is_none() && !self.early_prompts.contains(history) {
            self.early_prompts.push(history.clone());
        }
        self.catch_up();
    }

    /// The greatest id so far, or `u64::MAX` while the stored ones are unknown.
    pub fn latest_id(&self) -> u64 {
        let state = self.shared.state();
        if state.phase == Phase::Opening || !self.early.is_empty() { u64::MAX } else { state.last_id }
    }

    /// What is wrong with the database, and what went wrong that nobody has been shown yet.
    pub fn problems(&self) -> Vec<String> {
        let (remarks, state) = (self.shared.remarks.unshown(), self.shared.state());
        let unread = state.caches.values().filter_map(|cache| cache.unread.as_ref());
        state.trouble.iter().chain(unread).cloned().chain(remarks).collect()
    }

    /// Warns every caller of this until a person has been shown it.
    pub fn remark(&self, remark: String) {
        self.shared.remark(&remark);
    }

    /// Saves what is queued, within a few seconds. Dropping does the same.
    pub fn close(self) {}

    /// Serves whatever had to wait and need not any longer.
    fn catch_up(&mut self) {
        if Some(self.shared.state()).is_some_and(|state| state.phase == Phase::Opening || state.verifying > 0) {
            return;
        }
        for history in self.early_prompts.drain(..) {
            self.shared.start_loading(&history);
        }
        self.edits.retain_if_due(&self.shared, &self.config);
        while self.early.front().is_some_and(|(_, request, _)| self.can_serve(request))
            && let Some((caller, request, answer)) = self.early.pop_front()
        {
            self.serve(caller, request, answer);
        }
        if self.early.is_empty() {
            self.early_leavers.drain(..).for_each(|client| self.edits.end_import(&self.shared, client));
        }
    }

    /// To know a duplicate takes the entry before it.
    fn can_serve(&self, request: &HistoryRequest) -> bool {
        match request {
            HistoryRequest::Add { history, .. } if self.config.skip_duplicates => {
                self.shared.start_loading(history).is_some_and(Load::has_newest)
            }
            _ => true,
        }
    }

    fn serve(&mut self, caller: Caller, request: HistoryRequest, answer: Answer) {
        let (shared, mut config) = (&self.shared, self.config.clone());
        if caller.records_indented && config.ignore_space {
            Arc::make_mut(&mut config).ignore_space = false;
        }
        let asked = |filters| Asked {
            filters,
            terminal: caller.terminal.clone(),
            host: caller.host.clone(),
            as_of: shared.state().last_id,
        };
        match request {
            HistoryRequest::Add { history, mut entry, token } => {
                entry.host = entry.host.or(caller.host);
                entry.terminal = entry.terminal.or(caller.terminal);
                add::add(shared, &config, &history, &entry, token, answer);
                self.edits.retain_if_over(shared, &config, &history);
            }
            HistoryRequest::Finish { token, exit, duration_ms } => {
                if let Some(unloaded) = add::finish(shared, token, exit, duration_ms, answer) {
                    self.edits.run(shared, unloaded);
                }
            }
            HistoryRequest::Import { history, entries, last } => {
                self.edits.import(shared, config, caller.client, Batch { history, entries, last }, answer);
            }
            HistoryRequest::Delete { filters, dry_run } => {
                let asked = asked(filters);
                self.edits.run(shared, move |shared| remove::delete(shared, asked, dry_run, answer));
            }
            HistoryRequest::Search { filters, options } => {
                let (asked, narrowing) = (asked(filters), self.narrowing.clone());
                self.read(answer, move |shared, answer| {
                    search::page(shared, &config, &narrowing, asked, options, answer.cancelled())
                });
            }
            HistoryRequest::Stats { filters, top, utc_offset_seconds } => {
                let asked = asked(filters);
                self.read(answer, move |shared, answer| {
                    search::stats(shared, asked, top, utc_offset_seconds, answer.cancelled())
                });
            }
            HistoryRequest::Summarize { filters, topic } => {
                let asked = asked(filters);
                self.read(answer, move |shared, answer| search::summarize(shared, asked, topic, answer.cancelled()));
            }
            HistoryRequest::Names => self.read(answer, |shared, _| Ok(search::names(shared))),
            HistoryRequest::Check => {
                self.searchers.run(shared, |shared, ()| answer.send(Ok(HistoryReply::Problems(shared.check()))));
            }
            HistoryRequest::Shown(warning) => {
                shared.remarks.note_shown(&warning);
                answer.send(Ok(HistoryReply::Done));
            }
            HistoryRequest::Amend { history, id, text } => {
                if let Some(slow) = amend::amend(shared, config, history, id, text, answer) {
                    self.edits.run(shared, slow);
                }
            }
            HistoryRequest::Flush => {
                shared.queue.push(Task::new(Change::Barrier, answer.once_saved(HistoryReply::Done)))
            }
            HistoryRequest::Restore { staged, undelete } => self.edits.restore(shared, staged, undelete, answer),
            HistoryRequest::Sync(request) => self.edits.sync(shared, config, request, answer),
            HistoryRequest::Watch(_) => {
                answer.send(Err(Refusal::new(ErrorKind::Invalid, "watching is up to the connection")));
            }
        }
    }

    fn read(
        &mut self,
        answer: Answer,
        job: impl FnOnce(&Arc<Shared>, &Answer) -> Result<HistoryReply, Refusal> + Send + 'static,
    ) {
        let refusal = Some(self.shared.state()).filter(|state| state.refused).and_then(|state| state.trouble.clone());
        if let Some(cause) = refusal {
            return answer.send(Err(Refusal::failed(cause)));
        }
        let job = move |shared: &Arc<Shared>| {
            let reply = job(shared, &answer);
            answer.send(reply);
        };
        // Queued behind the removal of expired entries, a search cannot show them.
        if self.edits.is_retaining() {
            self.edits.run(&self.shared, job);
        } else {
            self.searchers.run(&self.shared, move |shared, ()| job(shared));
        }
    }
}

impl Drop for Histories {
    fn drop(&mut self) {
        let deadline = Instant::now() + CLOSING_TIMEOUT;
        while !self.early.is_empty() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(1));
            self.catch_up();
        }
        self.edits.finish(&self.shared, deadline);
        self.shared.start_closing();
        self.shared.queue.close();
        if let Some(writer) = &self.writer {
            writer.wait(Instant::now() + CLOSING_TIMEOUT);
        }
    }
}
