//! `rl_save_state` and `rl_restore_state`, for a program that reads a line in the middle of another.

use std::ffi::{c_int, c_ulong};

use libc::FILE;

use super::completion::matches::{
    Completer, Generator, rl_attempted_completion_function, rl_completion_entry_function,
};
use super::completion::word::rl_completer_word_break_characters;
use super::editor::line::{self, rl_end, rl_line_buffer, rl_line_buffer_len, rl_mark, rl_point};
use super::editor::prompt::{rl_prompt, rl_set_prompt};
use super::editor::settings;
use super::editor::signals::{rl_catch_signals, rl_catch_sigwinch};
use super::memory::Str;
use super::variables::*;

macro_rules! snapshot {
    ($($variable:ident: $type:ty,)*) => {
        /// The start of `struct readline_state`.
        #[repr(C)]
        struct Snapshot {
            $($variable: $type,)*
            prompt: Str,
        }

        impl Snapshot {
            fn take(prompt: Str) -> Self {
                Self { $($variable: $variable.get(),)* prompt }
            }

            fn put_back(&self) {
                $($variable.set(self.$variable);)*
            }
        }
    };
}

snapshot! {
    rl_point: c_int,
    rl_end: c_int,
    rl_mark: c_int,
    rl_line_buffer_len: c_int,
    rl_line_buffer: Str,
    rl_readline_state: c_ulong,
    rl_done: c_int,
    rl_editing_mode: c_int,
    rl_catch_signals: c_int,
    rl_catch_sigwinch: c_int,
    rl_last_func: Option<Command>,
    rl_instream: *mut FILE,
    rl_outstream: *mut FILE,
    rl_completion_entry_function: Option<Generator>,
    rl_attempted_completion_function: Option<Completer>,
    rl_completer_word_break_characters: Str,
}

/// As in readline, the line's text is not copied.
#[unsafe(no_mangle)]
unsafe extern "C" fn rl_save_state(place: *mut Snapshot) -> c_int {
    line::reserve(0);
    let prompt = settings::keep(rl_prompt.get().get().map(crate::locale::decode));
    // SAFETY: by the interface.
    crate::boundary::status(unsafe { crate::boundary::store(place, Snapshot::take(prompt)) })
}

#[unsafe(no_mangle)]
extern "C" fn rl_restore_state(snapshot: Option<&Snapshot>) -> c_int {
    let Some(snapshot) = snapshot else { return -1 };
    // The buffer may have moved since, and the terminal is as it is.
    let (buffer, room, is_prepared) = (rl_line_buffer.get(), rl_line_buffer_len.get(), State::TerminalPrepared.is_on());
    snapshot.put_back();
    rl_line_buffer.set(buffer);
    rl_line_buffer_len.set(room);
    State::TerminalPrepared.set(is_prepared);
    rl_set_prompt(snapshot.prompt)
}
