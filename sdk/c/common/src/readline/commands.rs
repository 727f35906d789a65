//! The editor's commands, as functions that a program can call or bind.

use std::ffi::c_int;
use std::time::{Duration, Instant};

use editd_engine::{Editor, Event, ReadOptions, Tty};
use editd_protocol::readline::{Line, ReadlineEvent, ReadlineRequest, Undo};
use editd_protocol::{Ending, Request};

use super::cells::Var;
use super::editor::line::{self, rl_mark, rl_point};
use super::editor::{display, input, link, settings};
use super::memory::{Owned, offset};
use super::variables::*;
use crate::boundary::count;

static BLINK: Var<Duration> = Var::new(Duration::from_millis(500));
/// How many more commands the mark stays active for.
pub static MARK_ACTIVE_FOR: Var<u8> = Var::new(0);

/// 0, or 1 if the command rang the bell.
pub fn run(command: &str, count: c_int, key: c_int) -> c_int {
    // A character that is not ASCII comes a byte at a time.
    if command == "self-insert" && !(key as u8).is_ascii() {
        line::replace(line::point()..line::point(), &vec![key as u8; offset(count)]);
        return 0;
    }
    let argument = (count != 1 || rl_explicit_arg.get() != 0).then_some(count);
    let request = ReadlineRequest::Run { command: command.into(), argument, key: char::from(key as u8) };
    if link::open() {
        link::send([Request::Readline(request)]);
        return link::with_read(|read| read.has_failed).unwrap_or(false).into();
    }
    match command.strip_suffix("-editing-mode") {
        Some(mode) => (!settings::set_variable("editing-mode", mode)).into(),
        None => settings::with_engine(|engine| run_here(engine, request)).unwrap_or(true).into(),
    }
}

/// With no read in the daemon, the engine in this process does it. Returns whether it failed.
fn run_here(engine: &mut Editor, request: ReadlineRequest) -> Option<bool> {
    let (line, mut failed): (Line, _) = (line::contents(), false);
    engine.start(ReadOptions::default(), Tty::default()).ok()?;
    engine.readline(ReadlineRequest::SetLine { line, undo: Undo::Forget });
    engine.readline(request);
    engine.run(Instant::now(), &mut Vec::<String>::new());
    while let Some(event) = engine.next_event() {
        match event {
            Event::Readline(ReadlineEvent::State(state)) => line::load(&state.line),
            Event::Readline(ReadlineEvent::Done { failed: result }) => failed = result,
            Event::Finished(Ending::Line(_)) => rl_done.set(1),
            _ => {}
        }
    }
    engine.cancel(true, &mut Vec::new());
    Some(failed)
}

macro_rules! commands {
    ($($function:ident $name:literal)*) => {
        $(
            #[unsafe(no_mangle)]
            #[allow(non_snake_case)]
            pub extern "C" fn $function(count: c_int, key: c_int) -> c_int {
                run($name, count, key)
            }
        )*
        /// Where two functions have one name, it stands for the first.
        pub static ALL: &[(&str, Command)] = &[$(($name, $function)),*];
    };
}

commands! {
    rl_abort "abort"  rl_newline "accept-line"  rl_arrow_keys "arrow-key-prefix"  rl_backward_byte "backward-byte"
    rl_backward_char "backward-char"  rl_rubout "backward-delete-char"  rl_backward_kill_line "backward-kill-line"
    rl_backward_kill_word "backward-kill-word"  rl_backward_word "backward-word"
    rl_beginning_of_history "beginning-of-history"  rl_beg_of_line "beginning-of-line"
    rl_bracketed_paste_begin "bracketed-paste-begin"  rl_call_last_kbd_macro "call-last-kbd-macro"
    rl_capitalize_word "capitalize-word"  rl_char_search "character-search"
    rl_backward_char_search "character-search-backward"  rl_clear_display "clear-display"
    rl_clear_screen "clear-screen"  rl_copy_backward_word "copy-backward-word"
    rl_copy_forward_word "copy-forward-word"  rl_copy_region_to_kill "copy-region-as-kill"  rl_delete "delete-char"
    rl_delete_horizontal_space "delete-horizontal-space"  rl_digit_argument "digit-argument"
    rl_do_lowercase_version "do-lowercase-version"  rl_downcase_word "downcase-word"
    rl_emacs_editing_mode "emacs-editing-mode"  rl_end_kbd_macro "end-kbd-macro"  rl_end_of_history "end-of-history"
    rl_end_of_line "end-of-line"  rl_exchange_point_and_mark "exchange-point-and-mark"
    rl_fetch_history "fetch-history"  rl_rubout_or_delete "forward-backward-delete-char"
    rl_forward_byte "forward-byte"  rl_forward_char "forward-char"  rl_forward_search_history "forward-search-history"
    rl_forward_word "forward-word"  rl_history_search_backward "history-search-backward"
    rl_history_search_forward "history-search-forward"
    rl_history_substr_search_backward "history-substring-search-backward"
    rl_history_substr_search_forward "history-substring-search-forward"  rl_insert_comment "insert-comment"
    rl_kill_line "kill-line"  rl_kill_region "kill-region"  rl_kill_full_line "kill-whole-line"
    rl_kill_word "kill-word"  rl_get_next_history "next-history"  rl_next_screen_line "next-screen-line"
    rl_noninc_forward_search "non-incremental-forward-search-history"
    rl_noninc_forward_search_again "non-incremental-forward-search-history-again"
    rl_noninc_reverse_search "non-incremental-reverse-search-history"
    rl_noninc_reverse_search_again "non-incremental-reverse-search-history-again"
    rl_operate_and_get_next "operate-and-get-next"  rl_overwrite_mode "overwrite-mode"
    rl_get_previous_history "previous-history"  rl_previous_screen_line "previous-screen-line"
    rl_print_last_kbd_macro "print-last-kbd-macro"  rl_quoted_insert "quoted-insert"
    rl_refresh_line "redraw-current-line"  rl_reverse_search_history "reverse-search-history"
    rl_revert_line "revert-line"  rl_insert "self-insert"  rl_set_mark "set-mark"
    rl_skip_csi_sequence "skip-csi-sequence"  rl_start_kbd_macro "start-kbd-macro"  rl_tab_insert "tab-insert"
    rl_transpose_chars "transpose-chars"  rl_transpose_words "transpose-words"  rl_tty_status "tty-status"
    rl_undo_command "undo"  rl_universal_argument "universal-argument"  rl_unix_filename_rubout "unix-filename-rubout"
    rl_unix_line_discard "unix-line-discard"  rl_unix_word_rubout "unix-word-rubout"  rl_upcase_word "upcase-word"
    rl_vi_append_eol "vi-append-eol"  rl_vi_append_mode "vi-append-mode"  rl_vi_arg_digit "vi-arg-digit"
    rl_vi_back_to_indent "vi-back-to-indent"  rl_vi_bWord "vi-backward-bigword"  rl_vi_bword "vi-backward-word"
    rl_vi_change_case "vi-change-case"  rl_vi_change_char "vi-change-char"  rl_vi_change_to "vi-change-to"
    rl_vi_char_search "vi-char-search"  rl_vi_column "vi-column"  rl_vi_delete "vi-delete"
    rl_vi_delete_to "vi-delete-to"  rl_vi_editing_mode "vi-editing-mode"  rl_vi_eWord "vi-end-bigword"
    rl_vi_end_word "vi-end-word"  rl_vi_eof_maybe "vi-eof-maybe"  rl_vi_fetch_history "vi-fetch-history"
    rl_vi_first_print "vi-first-print"  rl_vi_fWord "vi-forward-bigword"  rl_vi_fword "vi-forward-word"
    rl_vi_goto_mark "vi-goto-mark"  rl_vi_insert_beg "vi-insert-beg"  rl_vi_insert_mode "vi-insertion-mode"
    rl_vi_match "vi-match"  rl_vi_movement_mode "vi-movement-mode"  rl_vi_next_word "vi-next-word"
    rl_vi_overstrike "vi-overstrike"  rl_vi_overstrike_delete "vi-overstrike-delete"  rl_vi_prev_word "vi-prev-word"
    rl_vi_put "vi-put"  rl_vi_redo "vi-redo"  rl_vi_replace "vi-replace"  rl_vi_rubout "vi-rubout"
    rl_vi_search "vi-search"  rl_vi_search_again "vi-search-again"  rl_vi_set_mark "vi-set-mark"
    rl_vi_subst "vi-subst"  rl_vi_undo "vi-undo"  rl_vi_unix_word_rubout "vi-unix-word-rubout"
    rl_vi_yank_arg "vi-yank-arg"  rl_vi_yank_pop "vi-yank-pop"  rl_vi_yank_to "vi-yank-to"  rl_yank "yank"
    rl_yank_last_arg "yank-last-arg"  rl_yank_nth_arg "yank-nth-arg"  rl_yank_pop "yank-pop"
    rl_backward "backward-char"  rl_forward "forward-char"  rl_vi_insertion_mode "vi-insertion-mode"
    rl_vi_eword "vi-end-word"
}

#[unsafe(no_mangle)]
extern "C" fn rl_kill_text(from: c_int, to: c_int) -> c_int {
    let (point, mark) = (rl_point.replace(from), rl_mark.replace(to));
    rl_kill_region(1, 0);
    rl_point.set(point.min(count(line::length())));
    rl_mark.set(mark.min(count(line::length())));
    0
}

/// Inserts a closing bracket, and shows its partner for a moment.
#[unsafe(no_mangle)]
extern "C" fn rl_insert_close(count: c_int, key: c_int) -> c_int {
    let failed = rl_insert(count, key);
    let opening = [*b"()", *b"[]", *b"{}"].into_iter().find(|pair| pair[1] == key as u8).map_or(0, |pair| pair[0]);
    let (point, mut depth) = (line::point(), 0);
    let partner = line::bytes()[..point].iter().rposition(|&byte| {
        depth += i32::from(byte == key as u8) - i32::from(byte == opening);
        depth == 0
    });
    if let Some(partner) = partner.filter(|_| rl_blink_matching_paren.get() != 0 && link::IS_EDITING.get()) {
        line::set_point(partner);
        display::update();
        let until = Instant::now() + BLINK.get();
        while Instant::now() < until && !input::wait_for_key(Some(until)) {}
        line::set_point(point);
    }
    failed
}

#[unsafe(no_mangle)]
extern "C" fn rl_set_paren_blink_timeout(microseconds: c_int) -> c_int {
    let old = BLINK.get();
    BLINK.set(if microseconds > 0 { Duration::from_micros(microseconds as u64) } else { old });
    old.as_micros() as c_int
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_discard_argument() -> c_int {
    set_argument(None);
    0
}

pub fn set_argument(argument: Option<c_int>) {
    rl_explicit_arg.set(argument.is_some().into());
    rl_numeric_arg.set(argument.unwrap_or(1).saturating_abs());
    rl_arg_sign.set(if argument.unwrap_or(1) < 0 { -1 } else { 1 });
}

#[unsafe(no_mangle)]
extern "C" fn rl_alphabetic(character: c_int) -> c_int {
    u8::try_from(character).is_ok_and(|byte| byte.is_ascii_alphanumeric()).into()
}

// The daemon finds out for itself how to undo a change. All that the program has changed since the daemon last saw
// the line is one step, so these end a step by showing it the line.

static UNDO_DEPTH: Var<u32> = Var::new(0);

pub fn end_undo_step() -> c_int {
    if UNDO_DEPTH.get() == 0 {
        link::send([link::barrier()]);
    }
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_begin_undo_group() -> c_int {
    end_undo_step();
    UNDO_DEPTH.update(|depth| *depth += 1);
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_end_undo_group() -> c_int {
    UNDO_DEPTH.update(|depth| *depth = depth.saturating_sub(1));
    end_undo_step()
}

#[unsafe(no_mangle)]
extern "C" fn rl_modifying(_from: c_int, _to: c_int) -> c_int {
    end_undo_step()
}

#[unsafe(no_mangle)]
extern "C" fn rl_add_undo(_kind: c_int, _from: c_int, _to: c_int, _text: Owned) {
    line::UNDO.set(Undo::Step);
}

#[unsafe(no_mangle)]
extern "C" fn rl_do_undo() -> c_int {
    (rl_undo_command(1, 0) == 0).into()
}

#[unsafe(no_mangle)]
extern "C" fn rl_activate_mark() {
    MARK_ACTIVE_FOR.set(2);
}

#[unsafe(no_mangle)]
extern "C" fn rl_keep_mark_active() {
    MARK_ACTIVE_FOR.update(|commands| *commands = if *commands > 0 { 2 } else { 0 });
}

#[unsafe(no_mangle)]
extern "C" fn rl_deactivate_mark() {
    MARK_ACTIVE_FOR.set(0);
}

#[unsafe(no_mangle)]
extern "C" fn rl_mark_active_p() -> c_int {
    (MARK_ACTIVE_FOR.get() > 0).into()
}
