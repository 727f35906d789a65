//! The program's prompt functions.

use std::ffi::c_void;

use libc::wchar_t;

use crate::text::{self, Unit, literal};

const HIDE: char = '\u{1}';
const SHOW: char = '\u{2}';

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Left,
    Right,
}

pub struct Prompt {
    pub function: *const c_void,
    is_wide: bool,
    /// It brackets text that takes no room on the screen; 0 for none.
    pub marker: wchar_t,
    /// What the function last gave, in the daemon's notation.
    pub text: String,
}

extern "C" fn default_left<U: Unit>(_: *const c_void) -> *const U {
    literal!(U, "? ")
}

extern "C" fn default_right<U: Unit>(_: *const c_void) -> *const U {
    literal!(U, "")
}

impl Prompt {
    /// NULL stands for the side's default.
    pub fn new<U: Unit>(side: Side, function: *const c_void, marker: wchar_t) -> Self {
        let default = if side == Side::Left { default_left::<U> } else { default_right::<U> } as *const c_void;
        let function = if function.is_null() { default } else { function };
        Self { function, is_wide: U::IS_WIDE, marker, text: String::new() }
    }

    /// # Safety
    /// `result` is what the function has just returned.
    pub unsafe fn take(&mut self, result: *const c_void) {
        // SAFETY: by the interface, it is a string of the width that the function was set with.
        let text = unsafe {
            if self.is_wide { text::string::<wchar_t>(result.cast()) } else { text::string::<u8>(result.cast()) }
        };
        let mut is_hidden = false;
        let translate = |character| {
            if wchar_t::from_char(character) != self.marker {
                return character;
            }
            is_hidden = !is_hidden;
            if is_hidden { HIDE } else { SHOW }
        };
        self.text = text.unwrap_or_default().chars().map(translate).collect();
    }

    /// For writing to the terminal directly.
    pub fn plain(&self) -> String {
        self.text.replace([HIDE, SHOW], "")
    }
}
