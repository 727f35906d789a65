//! The ways between a shell and its helper.
//!
//! They are descriptors of the helper, which the shell opens through `/proc` for each message. So the shell keeps no
//! descriptor that its commands could inherit, and no file is left behind.
//!
//! | number | what |
//! |---|---|
//! | 0 | a pipe for the shell's fields |
//! | 1 | a pipe for replies |
//! | 3 | a file in memory with warnings, which the shell prints and empties |
//! | 4 | a file in memory for the shell's own list, and for the merged one |
//! | 5 | a pipe for suggestions, which a subshell reads while the shell goes on |

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::time::{Duration, Instant};

use editd_sys as sys;
use editd_text::{Charset, harmless};
use nix::fcntl::OFlag;
use nix::unistd::dup2;
// glibc has had this call only since 2.27, and the wheel runs on older ones.
use rustix::fs::{MemfdFlags, memfd_create};

use super::message::{Decoder, Field, Question};

/// How long a shell may leave a long reply unread.
const READER_TIMEOUT: Duration = Duration::from_secs(1);

const WARNINGS_NAME: &str = "editd-warnings";

/// What the shell does about its question.
#[derive(Debug, PartialEq, Eq)]
pub enum Reply {
    /// It shows this, with the cursor at the end.
    Line(String),
    /// It shows this, and leaves the cursor where it is.
    Match(String),
    /// It shows this, and the walk is over.
    Typed(String),
    /// It walks these lines, which are newest first.
    List(Vec<String>),
    Stay,
    /// It uses its own history.
    Own,
}

pub struct Channel {
    requests: File,
    replies: File,
    warnings: File,
    list: File,
    suggestions: File,
    charset: Charset,
    decoder: Decoder,
}

/// Both ends at once, so that the pipe never closes between two messages.
pub fn open(process: u32, descriptor: u32) -> io::Result<File> {
    let path = format!("/proc/{process}/fd/{descriptor}");
    File::options().read(true).write(true).custom_flags(OFlag::O_NONBLOCK.bits()).open(path)
}

/// Sends a field to another process's helper.
pub fn tell(helper: u32, field: &str) -> io::Result<()> {
    open(helper, 0)?.write_all(format!("\0{field}\0").as_bytes())
}

/// False for a helper of the first release, and for any other process.
pub fn gives_reports(helper: u32) -> bool {
    std::fs::read_link(format!("/proc/{helper}/fd/3")).is_ok_and(|name| name.to_string_lossy().contains(WARNINGS_NAME))
}

impl Channel {
    /// Takes over this process's pipes, and writes the byte that says so. No other descriptor may be open yet.
    pub fn open() -> io::Result<Self> {
        let (charset, process) = (Charset::from_env(), std::process::id());
        let warnings = memfd_create(WARNINGS_NAME, MemfdFlags::CLOEXEC)?.into();
        let list = memfd_create("editd-list", MemfdFlags::CLOEXEC)?.into();
        let mut suggestions = OwnedFd::from(io::pipe()?.0);
        dup2(open(process, 5)?, &mut suggestions)?;
        let suggestions = suggestions.into();
        let (requests, mut replies) = (open(process, 0)?, open(process, 1)?);
        replies.write_all(b"\0")?;
        Ok(Self { requests, replies, warnings, list, suggestions, charset, decoder: Decoder::new(charset) })
    }

    /// The fields that have arrived.
    pub fn receive(&mut self) -> Vec<Field> {
        let (mut block, mut fields) = ([0; 16 << 10], Vec::new());
        while let Ok(count @ 1..) = self.requests.read(&mut block) {
            self.decoder.feed(&block[..count], &mut fields);
        }
        fields
    }

    /// Writes `NUMBER:KIND:TEXT` and a zero byte.
    pub fn reply(&mut self, question: Question, number: u64, reply: &Reply) {
        let (kind, text) = match reply {
            Reply::Line(text) => ("line", text.as_str()),
            Reply::Match(text) => ("match", text.as_str()),
            Reply::Typed(text) => ("typed", text.as_str()),
            Reply::List(lines) if self.write_list(lines).is_ok() => ("list", ""),
            Reply::Stay => ("stay", ""),
            Reply::List(_) | Reply::Own => ("own", ""),
        };
        let pipe = if question == Question::Suggest { &mut self.suggestions } else { &mut self.replies };
        // The shell has given up on whatever is still there.
        let _ = io::copy(pipe, &mut io::sink());
        write_patiently(pipe, &self.charset.encode(&format!("{number}:{kind}:{}\0", text.replace('\0', ""))));
    }

    /// Oldest first, each with a zero byte after it.
    fn write_list(&self, lines: &[String]) -> io::Result<()> {
        let text: String = lines.iter().rev().map(|line| line.replace('\0', "") + "\0").collect();
        self.list.set_len(0)?;
        self.list.write_all_at(&self.charset.encode(&text), 0)
    }

    /// What the shell has written there.
    pub fn take_list(&mut self) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.list.rewind()?;
        self.list.read_to_end(&mut bytes)?;
        self.list.set_len(0)?;
        Ok(self.charset.decode(&bytes).to_string())
    }

    /// Leaves lines for the shell to print before its next prompt.
    pub fn warn(&self, warnings: &[String]) -> io::Result<()> {
        let lines: String = warnings.iter().map(|warning| format!("editd: {}\n", harmless(warning))).collect();
        self.warnings.write_all_at(&self.charset.encode(&lines), 0)
    }
}

/// Gives up if the reader does.
pub fn write_patiently(pipe: &mut File, mut bytes: &[u8]) {
    let has_room = |pipe: &File| sys::wait_writable(pipe.as_fd(), Some(Instant::now() + READER_TIMEOUT));
    while !bytes.is_empty() {
        match pipe.write(bytes) {
            Ok(count) => bytes = &bytes[count..],
            Err(error) if error.kind() == ErrorKind::WouldBlock && has_room(pipe).unwrap_or(true) => {}
            Err(_) => return,
        }
    }
}

impl AsFd for Channel {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.requests.as_fd()
    }
}
