//! The program's input, output and error streams.

use std::ffi::c_int;
use std::io::IsTerminal;
use std::os::fd::BorrowedFd;
use std::sync::atomic::{AtomicBool, Ordering};

use editd_text::harmless;
use libc::FILE;

use crate::locale;

#[derive(Clone, Copy)]
pub struct Stream {
    pub file: *mut FILE,
    pub descriptor: c_int,
}

impl Stream {
    /// # Safety
    /// `file` is NULL, or stays open while an editor has it.
    pub unsafe fn of(file: *mut FILE) -> Self {
        // SAFETY: the caller's promise.
        Self { file, descriptor: if file.is_null() { -1 } else { unsafe { libc::fileno(file) } } }
    }

    /// The descriptor, if it is a terminal's.
    pub fn terminal(self) -> Option<BorrowedFd<'static>> {
        // SAFETY: by the interface, it stays open while an editor has it.
        (self.descriptor >= 0)
            .then(|| unsafe { BorrowedFd::borrow_raw(self.descriptor) })
            .filter(BorrowedFd::is_terminal)
    }

    /// Writes and flushes. As in libedit, a failure is left for the program to find on its stream.
    pub fn write(self, text: &str) {
        self.write_bytes(&locale::encode(text));
    }

    pub fn write_bytes(self, bytes: &[u8]) {
        if !self.file.is_null() && !bytes.is_empty() {
            // SAFETY: by the interface, the stream is open.
            unsafe { libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), self.file) };
        }
        self.flush();
    }

    pub fn flush(self) {
        if !self.file.is_null() {
            // SAFETY: by the interface, the stream is open.
            unsafe { libc::fflush(self.file) };
        }
    }

    pub fn complain(self, message: impl std::fmt::Display) {
        self.write(&format!("editd: {}\n", harmless(&message.to_string())));
    }

    /// A process says once that it has no daemon.
    pub fn complain_of_no_daemon(self, cause: &editd::Error) {
        static HAS_COMPLAINED: AtomicBool = AtomicBool::new(false);
        if !HAS_COMPLAINED.swap(true, Ordering::Relaxed) {
            self.complain(format_args!("reading plain lines, because {cause}"));
        }
    }
}

#[derive(Clone, Copy)]
pub struct Streams {
    pub input: Stream,
    pub output: Stream,
    pub errors: Stream,
}

impl Streams {
    pub fn numbered(&mut self, number: c_int) -> Option<&mut Stream> {
        [&mut self.input, &mut self.output, &mut self.errors].into_iter().nth(number.try_into().ok()?)
    }

    /// The terminal to edit on. As in libedit, both input and output must be one.
    pub fn terminal(&self) -> Option<BorrowedFd<'static>> {
        self.output.terminal().and(self.input.terminal())
    }
}
