//! The editd line editor as a state machine with no I/O: it reads no clock, file or environment.
//!
//! This crate is internal to editd: its interface can change in any release.
//!
//! Bytes are decoded to keys, keys are looked up in a keymap, a command runs on the buffer, and the wanted screen is
//! compared with the shown one. Offsets count bytes of UTF-8.
//!
//! Each module uses only those before it: `line`, `input` and `screen`; `state`; `command` and `commands`; `keymap`,
//! `settings` and their languages; `dialects`; `read`; `dispatch`; `editor`; `remote`.
//!
//! ```
//! use editd_engine::{Editor, Event, ReadOptions, Tty};
//! use editd_protocol::Ending;
//!
//! let (mut editor, mut history, now) = (Editor::new(), vec!["make".to_owned()], std::time::Instant::now());
//! editor.start(ReadOptions::default(), Tty::default())?;
//! editor.feed(b"\x1b[A test\r", now);
//! editor.run(now, &mut history);
//! assert_eq!(editor.next_event(), Some(Event::Finished(Ending::Line("make test".into()))));
//! # Ok::<(), editd_engine::TooLarge>(())
//! ```

mod api;
mod chooser;
mod command;
mod commands;
mod completion;
mod dialects;
mod dispatch;
mod editor;
mod editrc;
mod history;
mod input;
mod inputrc;
mod key_names;
mod keymap;
pub mod limits;
mod line;
mod picker;
mod read;
mod remote;
mod screen;
mod settings;
mod state;

pub use api::{AutoIndent, Choose, CommandError, Event, Intake, Preferences, ReadOptions, Report, TooLarge, Tty};
pub use editor::Editor;
pub use history::{Busy, Direction, History, Pattern, Place, Recalled};
pub use picker::{PickerScope, PickerSettings};
