//! `HIST_ENTRY`.

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::readline::cells::{Var, variables};
use crate::readline::library::is_gnu;
use crate::readline::memory::{Owned, Str, allocate};

variables! {
    history_comment_char: u8 = 0;
    history_write_timestamps: c_int = 0;
}

/// libedit's has the program's data right after the line, and ends there. So its time is kept after that.
#[repr(C)]
pub struct Fields {
    line: Var<Str>,
    others: [Var<*mut c_void>; 2],
}

/// It lasts until it is freed, by the library or by the program.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Entry(&'static Fields);

impl Entry {
    pub fn new(line: &[u8], time: Option<&[u8]>, data: *mut c_void) -> Self {
        // SAFETY: zeros are valid for every field.
        let entry = Self(unsafe { &*allocate::<Fields>(1) });
        entry.0.line.set(Owned::new(line).leak());
        entry.set_time(time);
        entry.data().set(data);
        entry
    }

    /// Stamped with the present time.
    pub fn now(line: &[u8]) -> Self {
        let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        Self::new(line, Some(&[&[history_comment_char.get()], seconds.to_string().as_bytes()].concat()), null_mut())
    }

    pub fn line<'a>(self) -> &'a [u8] {
        self.0.line.get().bytes()
    }

    fn data(self) -> &'static Var<*mut c_void> {
        &self.0.others[usize::from(is_gnu())]
    }

    pub fn time<'a>(self) -> Option<&'a [u8]> {
        Str(self.0.others[usize::from(!is_gnu())].get().cast()).get()
    }

    pub fn set_time(self, time: Option<&[u8]>) {
        let old = self.0.others[usize::from(!is_gnu())].replace(Owned::maybe(time).leak().0.cast());
        // SAFETY: the entry owned it.
        unsafe { libc::free(old) };
    }
}

/// Returns the program's data.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn free_history_entry(entry: Option<Entry>) -> *mut c_void {
    let Some(entry) = entry else { return null_mut() };
    let data = entry.data().get();
    entry.set_time(None);
    // SAFETY: by the interface, the entry and its line are `malloc`'s, and are not used again.
    unsafe {
        drop(entry.0.line.get().adopt());
        libc::free(std::ptr::from_ref(entry.0).cast_mut().cast());
    }
    data
}

/// The entry takes `time` over.
#[unsafe(no_mangle)]
extern "C" fn alloc_history_entry(line: Str, time: Owned) -> Entry {
    Entry::new(line.bytes(), time.lend().get(), null_mut())
}

#[unsafe(no_mangle)]
extern "C" fn copy_history_entry(entry: Option<Entry>) -> Option<Entry> {
    entry.map(|entry| Entry::new(entry.line(), entry.time(), entry.data().get()))
}

#[unsafe(no_mangle)]
extern "C" fn history_get_time(entry: Option<Entry>) -> libc::time_t {
    let digits = entry.and_then(|entry| entry.time()?.strip_prefix(&[history_comment_char.get()]));
    digits.and_then(|digits| std::str::from_utf8(digits).ok()?.parse().ok()).unwrap_or(0)
}
