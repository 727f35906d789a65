//! Threads that take jobs from the daemon's loop.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Instant;

use crate::lock::lock;
use crate::shared::Shared;

/// How many threads share one long job.
pub static THREADS: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from).min(4));

/// Tells when a thread has ended.
pub struct Ending(Receiver<()>);

impl Ending {
    pub fn wait(&self, deadline: Instant) {
        // Nothing is ever sent: the sender is dropped.
        let _ = self.0.recv_timeout(deadline.saturating_duration_since(Instant::now()));
    }
}

/// None if the system has no thread to give, in which case `work` is dropped.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Option<Ending> {
    let (running, ending) = mpsc::channel();
    let thread = std::thread::Builder::new().name(name.to_owned()).spawn(move || {
        work();
        drop(running);
    });
    thread.ok().map(|_| Ending(ending))
}

/// Runs one job. A panic ends that job alone.
pub fn contain<T>(shared: &Shared, job: impl FnOnce() -> T) -> Option<T> {
    // The panic's message may quote an entry, so it is left out.
    catch_unwind(AssertUnwindSafe(job)).inspect_err(|_| shared.log("a history job ended with an internal error")).ok()
}

type Job<Memory> = Box<dyn FnOnce(&Arc<Shared>, &mut Memory) + Send>;

/// Threads that start with the first job. Each has a `Memory` that lasts from job to job.
pub struct Pool<Memory> {
    name: &'static str,
    threads: usize,
    jobs: Option<Sender<Job<Memory>>>,
    endings: Vec<Ending>,
}

impl<Memory: Default + 'static> Pool<Memory> {
    pub fn new(name: &'static str, threads: usize) -> Self {
        Self { name, threads, jobs: None, endings: Vec::new() }
    }

    pub fn run(&mut self, shared: &Arc<Shared>, job: impl FnOnce(&Arc<Shared>, &mut Memory) + Send + 'static) {
        let jobs = self.jobs.take().unwrap_or_else(|| self.start(shared));
        // If no thread could start, the job is dropped, which answers it, and the next job tries again.
        self.jobs = jobs.send(Box::new(job)).is_ok().then_some(jobs);
    }

    fn start(&mut self, shared: &Arc<Shared>) -> Sender<Job<Memory>> {
        let (sender, receiver) = mpsc::channel::<Job<Memory>>();
        let receiver = Arc::new(Mutex::new(receiver));
        for _ in 0..self.threads {
            let (shared, receiver) = (shared.clone(), receiver.clone());
            self.endings.extend(spawn(self.name, move || {
                let mut memory = Memory::default();
                let next = || lock(&receiver).recv();
                while let Ok(job) = next() {
                    contain(&shared, || job(&shared, &mut memory));
                }
            }));
        }
        sender
    }

    /// Lets the queued jobs finish, until the deadline at the latest.
    pub fn finish(&mut self, deadline: Instant) {
        self.jobs = None;
        self.endings.drain(..).for_each(|ending| ending.wait(deadline));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notice::{Answer, Notice, Outbox};

    #[test]
    fn a_job_that_panics_is_answered_and_the_next_one_runs() {
        let shared = Arc::new(Shared::new(None, Outbox::new(Arc::new(|| ()))));
        let mut pool = Pool::<()>::new("test", 1);
        let (first, second) = (Answer::new(&shared.outbox, 1), Answer::new(&shared.outbox, 2));
        pool.run(&shared, move |_, ()| {
            let _held = first;
            panic!("on purpose");
        });
        pool.run(&shared, move |_, ()| second.send(Ok(editd_protocol::history::HistoryReply::Done)));
        pool.finish(Instant::now() + std::time::Duration::from_secs(60));
        assert!(matches!(shared.outbox.take(), Some(Notice::Reply { ticket: 1, reply: Err(_), .. })));
        assert!(matches!(shared.outbox.take(), Some(Notice::Log(_))));
        assert!(matches!(shared.outbox.take(), Some(Notice::Reply { ticket: 2, reply: Ok(_), .. })));
    }
}
