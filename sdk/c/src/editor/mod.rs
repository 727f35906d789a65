//! `EditLine`, and the functions on it.

mod backend;
mod call;
mod commands;
mod complete;
mod editing;
mod environment;
mod exports;
mod line;
mod options;
mod plain;
mod prompt;
mod questions;
mod read;
mod signals;
mod step;

use std::collections::{HashMap, VecDeque};
use std::ffi::{c_int, c_void};
use std::os::fd::BorrowedFd;
use std::ptr::{null, null_mut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use editd::{HistoryName, Mode};
use editd_protocol::Setting;
use editd_sys::modes::RawMode;
use libc::wchar_t;

use self::backend::Backend;
use self::line::Line;
pub use self::options::{get, set};
use self::prompt::{Prompt, Side};
use self::read::Read;
use crate::boundary::shielded;
use crate::history::{Attachment, Source};
use crate::streams::Streams;
use crate::text::Terminated;
use crate::{locale, sharing};

/// The lock is held only with signals blocked, and never across a callback or a wait for the user. So callbacks,
/// handlers and other threads may all call in during a read.
pub struct EditLine(Mutex<Editor>);

type ResizeFunction = unsafe extern "C" fn(*const c_void, *mut c_void);

pub struct Editor {
    handle: Weak<EditLine>,
    backend: Backend,
    streams: Streams,
    line: Line,
    read: Option<Read>,
    /// Editing modes that the library has set itself, outside a read.
    raw_mode: Option<RawMode<BorrowedFd<'static>>>,
    /// From `el_push`, until a read takes it.
    pushed: VecDeque<char>,
    /// What has been read without the daemon of the next line or character.
    partial: Vec<u8>,

    /// Indexed by [`Side`].
    prompts: [Prompt; 2],
    functions: HashMap<String, *const c_void>,
    character_source: *const c_void,
    alias: Option<(*const c_void, *mut c_void)>,
    on_move: Option<(ResizeFunction, *mut c_void)>,
    client_data: *mut c_void,
    getenv: Option<environment::Getenv>,
    history: Option<Arc<Attachment>>,

    /// `None` when sharing is turned off.
    history_name: Option<HistoryName>,
    terminal_type: String,
    locale: String,
    size_is_stale: bool,
    manages_signals: bool,
    is_unbuffered: bool,
    reads_safely: bool,
    /// Strings that the program has been given.
    kept: HashMap<String, Terminated<u8>>,
    wide_word_characters: Terminated<wchar_t>,
}

// SAFETY: the pointers are into the editor's own buffers, or the program's, which are only handed back to it.
unsafe impl Send for Editor {}

impl EditLine {
    fn new(program: &str, streams: Streams) -> Arc<Self> {
        Arc::new_cyclic(|handle| Self(Mutex::new(Editor::new(handle.clone(), program, streams))))
    }

    /// For a caller that has blocked signals.
    fn lock(&self) -> MutexGuard<'_, Editor> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with<T>(&self, failure: T, action: impl FnOnce(&mut Editor) -> T) -> T {
        shielded(failure, || action(&mut self.lock()))
    }

    /// As [`Self::with`], for an action after which the program must know where the line's buffer is.
    fn with_line<T: Copy>(&self, failure: T, action: impl FnOnce(&mut Line) -> T) -> T {
        let (result, to_tell) = self.with((failure, None), |editor| {
            let result = action(&mut editor.line);
            (result, editor.on_move.filter(|_| std::mem::take(&mut editor.line.has_moved)))
        });
        if let Some((function, data)) = to_tell {
            // SAFETY: by the interface; nothing is held.
            unsafe { function(std::ptr::from_ref(self).cast(), data) };
        }
        result
    }

    /// The attached list, oldest first. The lock is not held while the program's function runs.
    fn own_entries(&self) -> Vec<(c_int, String)> {
        let source = self.with(None, |editor| editor.history_source());
        shielded(Vec::new(), || source.map(Source::entries).unwrap_or_default())
    }

    /// Brings the daemon's copy of the attached list up to date.
    fn send_own_entries(&self) {
        let attachment = self.with(None, |editor| editor.history.clone());
        let changes = shielded(None, || attachment?.take_changes());
        let entries = if changes.is_none() { self.own_entries() } else { Vec::new() };
        // A list over the daemon's limit is not recalled; the shared entries still are.
        self.with((), |editor| {
            let session = &mut editor.backend.session;
            let _ = match changes {
                Some((update, added)) => session.change_local_history(update.drop_oldest, update.drop_newest, added),
                None => session.set_local_history(entries.into_iter().map(|(_, text)| text).collect()),
            };
        });
    }
}

impl Editor {
    fn new(handle: Weak<EditLine>, program: &str, streams: Streams) -> Self {
        let mut editor = Self {
            handle,
            backend: Backend::new(program),
            streams,
            line: Line::new(),
            read: None,
            raw_mode: None,
            pushed: VecDeque::new(),
            partial: Vec::new(),
            prompts: [Side::Left, Side::Right].map(|side| Prompt::new::<u8>(side, null(), 0)),
            functions: HashMap::new(),
            character_source: null(),
            alias: None,
            on_move: None,
            client_data: null_mut(),
            getenv: None,
            history: None,
            history_name: sharing::history_name(program),
            terminal_type: String::new(),
            locale: String::new(),
            size_is_stale: true,
            manages_signals: false,
            is_unbuffered: false,
            reads_safely: false,
            kept: HashMap::new(),
            wide_word_characters: Terminated::new([]),
        };
        editor.set_terminal_type(None);
        // libedit's default, which most programs change.
        editor.backend.configure(Setting::Mode(Mode::Vi));
        editor
    }

    /// `$TERM` for `None`. Returns whether the type is known.
    fn set_terminal_type(&mut self, name: Option<String>) -> bool {
        let name = name
            .or_else(|| environment::variable(self.getenv, "TERM")?.into_string().ok())
            .filter(|name| !name.is_empty());
        self.terminal_type = name.unwrap_or_else(|| "dumb".into());
        self.size_is_stale = true;
        self.backend.set_terminal_type(&self.terminal_type) || self.terminal_type == "dumb"
    }

    /// The program may call `setlocale` at any time.
    fn note_locale(&mut self) {
        let name = locale::name();
        if name != self.locale {
            self.backend.configure(Setting::Locale(name.clone()));
            self.locale = name;
        }
    }

    fn history_source(&self) -> Option<Source> {
        self.history.as_ref()?.source()
    }

    /// Entries are shared only from a terminal: a script's lines are nobody's history.
    fn update_sharing(&self) {
        let name = self.history_name.clone().filter(|_| self.backend.is_remote(&self.streams));
        self.history.iter().for_each(|attachment| attachment.share_as(name.clone()));
    }

    fn beep(&self) {
        self.streams.output.write("\x07");
    }
}
