//! Steering a read from another thread.

use std::any::Any;
use std::collections::VecDeque;
use std::io::{self, IsTerminal, Write};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use editd_protocol::Request;
use editd_text as text;
use nix::fcntl::OFlag;

/// The reading thread answers at once, unless it is in a callback.
const TEXT_TIMEOUT: Duration = Duration::from_secs(1);

/// What another thread has for the reading one.
pub(crate) enum Mail {
    Send(Request),
    Cancel,
    /// Asks for the line and its cursor.
    Text(mpsc::Sender<Option<(String, usize)>>),
    /// A callback panicked on its thread.
    Panic(Box<dyn Any + Send>),
}

/// A queue whose descriptor is readable while it has mail.
pub(crate) struct Mailbox {
    /// `None` while no read is open.
    queue: Mutex<Option<VecDeque<Mail>>>,
    read_end: OwnedFd,
    write_end: OwnedFd,
}

impl Mailbox {
    pub fn new() -> io::Result<Arc<Self>> {
        let (read_end, write_end) = nix::unistd::pipe2(OFlag::O_CLOEXEC | OFlag::O_NONBLOCK)?;
        Ok(Arc::new(Self { queue: Mutex::new(None), read_end, write_end }))
    }

    fn queue(&self) -> MutexGuard<'_, Option<VecDeque<Mail>>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn open(&self) {
        *self.queue() = Some(VecDeque::new());
    }

    /// Text that is still waiting goes to stdout, before any that comes later.
    pub fn close(&self) {
        let mut queue = self.queue();
        while let Some(mail) = self.pop(&mut queue) {
            deliver_without_read(mail);
        }
        *queue = None;
    }

    /// Returns whether a read is open.
    pub fn post(&self, mail: Mail) -> bool {
        let mut queue = self.queue();
        let Some(waiting) = queue.as_mut() else {
            deliver_without_read(mail);
            return false;
        };
        if waiting.is_empty() {
            let _ = nix::unistd::write(&self.write_end, &[0]);
        }
        waiting.push_back(mail);
        true
    }

    pub fn take(&self) -> Option<Mail> {
        self.pop(&mut self.queue())
    }

    fn pop(&self, queue: &mut Option<VecDeque<Mail>>) -> Option<Mail> {
        let waiting = queue.as_mut()?;
        let mail = waiting.pop_front()?;
        if waiting.is_empty() {
            let _ = nix::unistd::read(&self.read_end, &mut [0]);
        }
        Some(mail)
    }
}

impl AsFd for Mailbox {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.read_end.as_fd()
    }
}

/// With no prompt on the screen, text goes to stdout and the rest has nothing to steer.
pub(crate) fn deliver_without_read(mail: Mail) {
    let mut stdout = io::stdout();
    let bytes = match mail {
        Mail::Send(Request::Print(text)) if stdout.is_terminal() => text::printable_lines(&text).into_bytes(),
        Mail::Send(Request::Print(text)) => format!("{}\n", text.strip_suffix('\n').unwrap_or(&text)).into_bytes(),
        Mail::Send(Request::Write(bytes)) => bytes,
        _ => return,
    };
    let _ = stdout.write_all(&bytes).and_then(|()| stdout.flush());
}

/// Steers an editor's reads from any thread. No method but [`Self::text`] waits for the read.
///
/// ```no_run
/// let mut editor = editd::Editor::new()?;
/// let handle = editor.handle();
/// std::thread::spawn(move || handle.print("the build has finished"));
/// editor.readline("> ")?;
/// # Ok::<(), editd::Error>(())
/// ```
#[derive(Clone)]
pub struct Handle(pub(crate) Arc<Mailbox>);

impl Handle {
    /// Shows a line of text above the prompt, or on stdout when no prompt is open. Colours are kept; other control
    /// characters are spelled out.
    pub fn print(&self, text: impl Into<String>) {
        self.0.post(Mail::Send(Request::Print(text.into())));
    }

    /// As [`Self::print`], but the bytes reach the terminal as they are.
    pub fn write(&self, bytes: impl Into<Vec<u8>>) {
        self.0.post(Mail::Send(Request::Write(bytes.into())));
    }

    /// Changes the prompt of the open read. This and the methods below return whether there is one.
    pub fn set_prompt(&self, text: impl Into<String>) -> bool {
        self.0.post(Mail::Send(Request::SetPrompt(text.into())))
    }

    pub fn set_right_prompt(&self, text: impl Into<String>) -> bool {
        self.0.post(Mail::Send(Request::SetRightPrompt(text.into())))
    }

    /// No text removes the toolbar.
    pub fn set_toolbar(&self, text: impl Into<String>) -> bool {
        self.0.post(Mail::Send(Request::SetToolbar(text.into())))
    }

    /// Replaces the line; `cursor` counts bytes.
    pub fn set_line(&self, text: impl Into<String>, cursor: usize) -> bool {
        self.0.post(Mail::Send(Request::SetLine { text: text.into(), cursor: cursor.try_into().unwrap_or(u32::MAX) }))
    }

    /// Feeds text to the open read as if it were typed.
    pub fn push(&self, text: impl Into<String>) -> bool {
        self.0.post(Mail::Send(Request::Push(text.into())))
    }

    /// The line of the open read, and its cursor. It asks the reading thread, and gives `None` if that is busy for a
    /// second. On that thread itself, use [`Reading::text`](crate::Reading::text).
    pub fn text(&self) -> Option<(String, usize)> {
        let (sender, reply) = mpsc::channel();
        self.0.post(Mail::Text(sender));
        reply.recv_timeout(TEXT_TIMEOUT).ok()?
    }

    /// A writer whose lines go where those of [`Self::print`] do, for `writeln!` or a logger.
    pub fn printer(&self) -> Printer {
        Printer { handle: self.clone(), pending: Vec::new() }
    }

    /// Ends the open read with [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn cancel(&self) -> bool {
        self.0.post(Mail::Cancel)
    }
}

/// Shows each line that is written to it above the prompt. Half a line waits for its end, a flush or the drop.
#[derive(Debug)]
pub struct Printer {
    handle: Handle,
    pending: Vec<u8>,
}

impl Printer {
    fn print_first(&mut self, count: usize) {
        if count > 0 {
            self.handle.print(String::from_utf8_lossy(self.pending.drain(..count).as_slice()));
        }
    }
}

impl Write for Printer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| self.pending.len() + last + 1);
        self.pending.extend(bytes);
        self.print_first(whole);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.print_first(self.pending.len());
        Ok(())
    }
}

impl Drop for Printer {
    fn drop(&mut self) {
        self.print_first(self.pending.len());
    }
}

impl std::fmt::Debug for Handle {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Handle").finish_non_exhaustive()
    }
}
