//! A list that `EL_HIST` has attached to an editor: the editor recalls from it, and its new entries are shared.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use editd::HistoryName;
use editd::history::Added;
use editd_protocol::limits::LIST_ITEMS;
use libc::wchar_t;

use super::event::{Event, H_CURR, H_FIRST, H_NEXT, H_SET};
use super::store::Store;
use crate::boundary::shielded;
use crate::locale;
use crate::sharing::{self, Update};
use crate::text::Unit;

static ATTACHMENTS: Mutex<Vec<Weak<Attachment>>> = Mutex::new(Vec::new());

pub type HistoryFunction = unsafe extern "C" fn(*mut c_void, *mut c_void, c_int, ...) -> c_int;

unsafe extern "C" {
    fn history(list: *mut c_void, event: *mut c_void, operation: c_int, ...) -> c_int;
    fn history_w(list: *mut c_void, event: *mut c_void, operation: c_int, ...) -> c_int;
}

/// The way to a program's list. It is `Copy`, so that the program's function is called with nothing held.
#[derive(Clone, Copy)]
pub struct Source {
    pub function: HistoryFunction,
    pub list: *mut c_void,
    pub is_wide: bool,
}

// SAFETY: the list is the program's, and is reached only on a thread that the program has called us from.
unsafe impl Send for Source {}

impl Source {
    /// Runs an operation that takes a number.
    pub fn set(self, operation: c_int, value: c_int) {
        self.call::<u8>(operation, value);
    }

    /// The numbers and texts of the entries, oldest first. The list's cursor is put back.
    pub fn entries(self) -> Vec<(c_int, String)> {
        if self.is_wide { self.entries_of::<wchar_t>() } else { self.entries_of::<u8>() }
    }

    fn entries_of<U: Unit>(self) -> Vec<(c_int, String)> {
        let current = self.call::<U>(H_CURR, 0).map_or(-1, |event| event.number);
        let operations = std::iter::once(H_FIRST).chain(std::iter::repeat(H_NEXT)).take(LIST_ITEMS);
        let events = operations.map_while(|operation| self.call::<U>(operation, 0));
        let mut entries: Vec<_> = events.map(|event| (event.number, line_of(event.units()))).collect();
        self.set(H_SET, current);
        entries.reverse();
        entries
    }

    fn call<U: Unit>(self, operation: c_int, value: c_int) -> Option<Event<U>> {
        let mut event = Event::fine();
        // SAFETY: by the interface, the function is like `history`, which ignores an argument that it does not need.
        let result = unsafe { (self.function)(self.list, (&raw mut event).cast(), operation, value) };
        (result != -1).then_some(event)
    }
}

fn line_of<U: Unit>(units: &[U]) -> String {
    if U::IS_WIDE {
        let text = U::decode(units);
        if !text.contains(|character| locale::stray_byte(character).is_some()) {
            return text.strip_suffix('\n').unwrap_or(&text).to_owned();
        }
    }
    sharing::line_of(&U::to_bytes(units))
}

struct State {
    /// `None` once the list has been freed.
    source: Option<Source>,
    /// `None` while entries are not shared.
    shared: Option<editd::History>,
    /// The list's number and the shared id of the last entry that was shared.
    published: Option<(c_int, u64)>,
}

/// It lasts as long as the editor holds it.
pub struct Attachment {
    state: Mutex<State>,
    /// Tells it from others, from 1 up.
    number: u64,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Attachment {
    pub fn new(source: Source) -> Arc<Self> {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let state = Mutex::new(State { source: Some(source), shared: None, published: None });
        let attachment = Arc::new(Self { state, number: MADE.fetch_add(1, Ordering::Relaxed) + 1 });
        let mut all = locked(&ATTACHMENTS);
        all.retain(|known| known.strong_count() > 0);
        all.push(Arc::downgrade(&attachment));
        attachment
    }

    pub fn source(&self) -> Option<Source> {
        locked(&self.state).source
    }

    /// What has changed since the last call, with the lines that were added. `None` when only a walk over the whole list
    /// can tell: the first time, after another editor has asked, and for a list of the program's own making.
    pub fn take_changes(&self) -> Option<(Update, Vec<String>)> {
        let source = self.source()?;
        if source.is_wide { self.changes_of::<wchar_t>(source) } else { self.changes_of::<u8>(source) }
    }

    fn changes_of<U: Unit>(&self, source: Source) -> Option<(Update, Vec<String>)> {
        let ours: HistoryFunction = if U::IS_WIDE { history_w } else { history };
        // SAFETY: by the interface, the list that goes with our function is one of ours.
        let store = std::ptr::fn_addr_eq(source.function, ours).then(|| unsafe { &*source.list.cast::<Store<U>>() })?;
        let mut list = store.own_list().ok()?;
        let length = list.len();
        let update = list.changes.take(length);
        let is_known = std::mem::replace(&mut list.last_reader, self.number) == self.number;
        let added = is_known.then(|| list.texts(update.add.clone()).map(line_of).collect())?;
        Some((update, added))
    }

    /// Names the history that entries go to from now on, if any.
    pub fn share_as(&self, name: Option<HistoryName>) {
        let shared = &mut locked(&self.state).shared;
        if shared.as_ref().and_then(editd::History::name) != name.as_ref() {
            *shared = name.map(editd::History::named);
        }
    }
}

fn for_each_attachment(list: *const c_void, mut action: impl FnMut(&mut State)) {
    shielded((), || {
        let all: Vec<_> = locked(&ATTACHMENTS).iter().filter_map(Weak::upgrade).collect();
        for mut state in all.iter().map(|attachment| locked(&attachment.state)) {
            if state.source.is_some_and(|source| source.list.cast_const() == list) {
                action(&mut state);
            }
        }
    });
}

/// The list is about to be freed.
pub fn detach(list: *const c_void) {
    for_each_attachment(list, |state| state.source = None);
}

/// How an entry of the list came to have its text.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Entered,
    /// It has grown, as by a continuation line, and so does its shared copy.
    Extended,
}

pub fn publish<U: Unit>(list: *const c_void, change: Change, number: c_int, text: &[U]) {
    let mut served = Vec::new();
    for_each_attachment(list, |state| {
        let Some(shared) = state.shared.as_mut().filter(|shared| !served.contains(&shared.name().cloned())) else {
            return;
        };
        served.push(shared.name().cloned());
        let added = match (change, state.published) {
            (Change::Entered, _) => shared.add(&line_of(text)).map(Some),
            (Change::Extended, Some((published, id))) if published == number => shared.amend(id, &line_of(text)),
            (Change::Extended, _) => return,
        };
        state.published = if let Ok(Some(Added::Stored(id))) = added { Some((number, id)) } else { None };
        // The list still has the entry. The next read reports a daemon that is gone, or starts sharing again.
        if added.is_err() {
            state.shared = None;
        }
    });
}
