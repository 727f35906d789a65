//! The exported variables that several parts of the library look at.

use std::ffi::{c_int, c_ulong, c_void};
use std::ptr::null_mut;

use libc::FILE;

use super::cells::variables;
use super::memory::Str;
use crate::streams::Stream;

/// `rl_command_func_t`: it takes a count and a key.
pub type Command = extern "C" fn(c_int, c_int) -> c_int;
pub type Hook = Option<extern "C" fn() -> c_int>;

variables! {
    rl_readline_name: Str = Str::of(c"other");
    rl_instream: *mut FILE = null_mut();
    rl_outstream: *mut FILE = null_mut();
    rl_readline_state: c_ulong = 0;
    rl_done: c_int = 0;
    rl_eof_found: c_int = 0;
    _rl_echoing_p: c_int = 1;

    rl_editing_mode: c_int = 1;
    rl_insert_mode: c_int = 1;
    rl_last_func: Option<Command> = None;
    rl_dispatching: c_int = 0;
    rl_explicit_arg: c_int = 0;
    rl_numeric_arg: c_int = 1;
    rl_arg_sign: c_int = 1;
    rl_executing_key: c_int = 0;
    rl_executing_keyseq: Str = Str::NULL;
    rl_key_sequence_length: c_int = 0;
    // The daemon has the macros and the undo list, so these two stay NULL.
    rl_executing_macro: Str = Str::NULL;
    rl_undo_list: *mut c_void = null_mut();

    // Each of these is also an inputrc variable.
    rl_completion_query_items: c_int = 100;
    rl_inhibit_completion: c_int = 0;
    rl_visible_stats: c_int = 0;
    rl_complete_with_tilde_expansion: c_int = 0;
    rl_blink_matching_paren: c_int = 0;
    _rl_complete_mark_directories: c_int = 1;
    _rl_completion_prefix_display_length: c_int = 0;
    _rl_print_completions_horizontally: c_int = 0;
    _rl_horizontal_scroll_mode: c_int = 0;
    _rl_mark_modified_lines: c_int = 0;
}

/// The bits of `rl_readline_state` that the library keeps.
#[derive(Clone, Copy)]
pub enum State {
    Initialized = 0x2,
    TerminalPrepared = 0x4,
    ReadingCommand = 0x8,
    Dispatching = 0x20,
    NumericArgument = 0x400,
    Overwriting = 0x2000,
    Completing = 0x4000,
    HandlingSignal = 0x8000,
    InputPending = 0x2_0000,
    Callback = 0x8_0000,
    Done = 0x200_0000,
    TimedOut = 0x400_0000,
    EndOfFile = 0x800_0000,
}

impl State {
    pub fn is_on(self) -> bool {
        rl_readline_state.get() & self as c_ulong != 0
    }

    pub fn set(self, on: bool) {
        rl_readline_state.update(|bits| *bits = *bits & !(self as c_ulong) | if on { self as c_ulong } else { 0 });
    }
}

unsafe extern "C" {
    static stdin: *mut FILE;
    static stdout: *mut FILE;
    static stderr: *mut FILE;
}

pub fn input() -> Stream {
    // SAFETY: by the interface, the stream is open.
    unsafe { Stream::of(Some(rl_instream.get()).filter(|file| !file.is_null()).unwrap_or(stdin)) }
}

pub fn output() -> Stream {
    // SAFETY: by the interface, the stream is open.
    unsafe { Stream::of(Some(rl_outstream.get()).filter(|file| !file.is_null()).unwrap_or(stdout)) }
}

pub fn errors() -> Stream {
    // SAFETY: the C library's own stream.
    unsafe { Stream::of(stderr) }
}

pub fn call(hook: Hook) {
    if let Some(hook) = hook {
        hook();
    }
}
