//! A line editor with completion, highlighting and a history that all terminals share. The editing happens in the
//! editd daemon, which the first read starts; without the `edclient` executable a read has only the terminal's own
//! line input.
//!
//! ```no_run
//! let mut editor = editd::Editor::builder().history("demo").build()?;
//! let line = editor.readline("> ")?;
//! # Ok::<(), editd::Error>(())
//! ```
//!
//! A REPL tells the ways that a read can end apart:
//!
//! ```no_run
//! use editd::{Editor, Error};
//!
//! let mut editor = Editor::builder().history("demo").completer(|_| ["select", "set"]).build()?;
//! loop {
//!     match editor.readline("> ") {
//!         Ok(line) => println!("{line}"),
//!         Err(Error::Interrupted) => continue,
//!         Err(Error::Eof) => break,
//!         Err(error) => return Err(error),
//!     }
//! }
//! # Ok::<(), Error>(())
//! ```
//!
//! [`Builder`] has the callbacks, [`ReadOptions`] what differs from read to read, [`Handle`] steers a read from another
//! thread, [`Reading`] serves an event loop, and [`History`] searches and changes the shared history.

mod builder;
mod callbacks;
mod completion;
pub mod connection;
pub mod daemon;
mod editor;
mod error;
mod handle;
pub mod history;
mod hooks;
#[doc(hidden)]
pub mod inputrc;
mod launch;
#[doc(hidden)]
pub mod location;
mod options;
mod piped;
mod reading;
pub mod session;
mod terminfo;

pub use builder::Builder;
pub use callbacks::Line;
pub use completion::{Completion, Completions, complete_file_name};
pub use editd_protocol::history::Choice;
pub use editd_protocol::{
    Candidate, Color, EditorState, ErrorKind, HistoryName, Keys, Matching, Mode, Outcome, Span, Start, Style,
};
pub use editd_tokenizer::{Status as TokenStatus, Tokens, tokenize};
pub use editor::{Backend, Editor};
pub use error::{Error, Result};
pub use handle::{Handle, Printer};
pub use history::History;
pub use hooks::Verdict;
pub use options::ReadOptions;
pub use reading::Reading;
