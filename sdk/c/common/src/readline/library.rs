//! What differs between the two libraries.

use std::ffi::{c_int, c_void};

use super::cells::Var;

/// A `KEYMAP_ENTRY`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Slot {
    pub(super) kind: u8,
    pub(super) value: *mut c_void,
}

impl Slot {
    pub const EMPTY: Self = Self { kind: 0, value: std::ptr::null_mut() };
}

/// Defines the variables whose values or sizes are a library's own. Each library uses it once.
#[macro_export]
macro_rules! library {
    (is_gnu: $is_gnu:literal, version: $number:literal, $name:literal) => {
        $crate::library!(@define rl_gnu_readline_p: std::ffi::c_int = $is_gnu as _);
        $crate::library!(@define rl_readline_version: std::ffi::c_int = $number);
        $crate::library!(@define rl_library_version: *const std::ffi::c_char = $name.as_ptr());
        $crate::library!(@keymaps 256 + $is_gnu as usize;
            emacs_standard_keymap emacs_meta_keymap emacs_ctlx_keymap vi_insertion_keymap vi_movement_keymap);
    };
    (@keymaps $length:expr; $($name:ident)*) => {$(
        $crate::library!(@define $name: [$crate::readline::Slot; $length] = [$crate::readline::Slot::EMPTY; $length]);
    )*};
    (@define $name:ident: $type:ty = $value:expr) => {
        #[unsafe(no_mangle)]
        #[allow(non_upper_case_globals)]
        static $name: $crate::readline::Var<$type> = $crate::readline::Var::new($value);
    };
}

// Each keymap is declared as its first slot.
unsafe extern "C" {
    safe static rl_gnu_readline_p: Var<c_int>;
    pub safe static emacs_standard_keymap: Var<Slot>;
    pub safe static emacs_meta_keymap: Var<Slot>;
    pub safe static emacs_ctlx_keymap: Var<Slot>;
    pub safe static vi_insertion_keymap: Var<Slot>;
    pub safe static vi_movement_keymap: Var<Slot>;
}

/// Whether this is `libreadline`, and not the emulation in `libedit`, which has libedit's keys, files and layouts.
pub fn is_gnu() -> bool {
    rl_gnu_readline_p.get() != 0
}
