//! Reading a line: all at once with `readline`, or key by key through the callback interface.

use std::ffi::c_int;

use editd::session::edit_externally;
use editd_protocol::{Answer, Ending, Outcome, Question, Request};
use nix::errno::Errno;

use super::cells::{Var, variables};
use super::commands::{self, MARK_ACTIVE_FOR};
use super::editor::input::{self, rl_num_chars_to_read};
use super::editor::link::{self, IS_EDITING};
use super::editor::prompt::{rl_already_prompted, rl_set_prompt};
use super::editor::signals::{self, rl_persistent_signal_handlers};
use super::editor::{display, line, settings, terminal};
use super::history::{list, typed};
use super::keys::keymap::{BINDING, Keymap, rl_executing_keymap};
use super::keys::{init, mirror, names};
use super::library::is_gnu;
use super::memory::{Owned, Str};
use super::variables::*;
use crate::boundary::{contained, count};
use crate::locale;

variables! {
    rl_startup_hook: Hook = None;
    rl_pre_input_hook: Hook = None;
    rl_erase_empty_line: c_int = 0;
    rl_linefunc: Option<extern "C" fn(Owned)> = None;
}

/// How much of a plain line was there when its prompt was written.
static ECHOED: Var<usize> = Var::new(0);

#[unsafe(no_mangle)]
extern "C" fn rl_initialize() -> c_int {
    init::initialize();
    line::store(b"");
    list::using_history();
    commands::set_argument(None);
    rl_last_func.set(None);
    rl_done.set(0);
    rl_eof_found.set(0);
    [State::Done, State::EndOfFile].into_iter().for_each(|state| state.set(false));
    0
}

fn start_line(catches_signals: bool) {
    // A read is open only if the program has jumped out of it, or asks for a line in the middle of another.
    display::release();
    link::take_ending();
    rl_dispatching.set(0);
    rl_initialize();
    BINDING.set(None);
    input::start_timer();
    IS_EDITING.set(link::can_edit());
    if IS_EDITING.get() {
        display::prepare_terminal();
        if catches_signals {
            signals::rl_set_signals();
        }
    } else {
        terminal::leave_raw_mode();
    }
    display::rl_on_new_line();
    call(rl_startup_hook.get());
    mirror::push();
    if rl_already_prompted.get() != 0 {
        display::rl_on_new_line_with_prompt();
    }
    link::open();
    display::show_prompt();
    call(rl_pre_input_hook.get());
    mirror::push();
    ECHOED.set(line::length());
}

/// Takes a key, or several that came together.
fn step() {
    State::ReadingCommand.set(true);
    let key = input::next_byte();
    State::ReadingCommand.set(false);
    match key {
        Some(key) if IS_EDITING.get() && link::open() => {
            input::feed(key);
            MARK_ACTIVE_FOR.update(|commands| *commands = commands.saturating_sub(1));
            if rl_done.get() == 0 {
                display::follow_keys();
            }
        }
        _ if !IS_EDITING.get() => step_plainly(key),
        _ => rl_eof_found.set((rl_done.get() == 0).into()),
    }
    if rl_done.get() == 0 && (1..=count(line::length())).contains(&rl_num_chars_to_read.get()) {
        commands::rl_newline(1, b'\n'.into());
    }
}

/// With no terminal or no daemon, a line is taken as it comes.
fn step_plainly(key: Option<u8>) {
    match key {
        Some(b'\n') | None => {}
        Some(byte) => return line::append(byte),
    }
    let bytes = line::bytes();
    let text = bytes.strip_suffix(b"\r").unwrap_or(&bytes);
    if key.is_none() && text.is_empty() {
        return rl_eof_found.set((rl_done.get() == 0).into());
    }
    line::store(text);
    rl_done.set(1);
    // readline shows a piped line as if it had been typed.
    if is_gnu() && super::variables::input().terminal().is_none() && _rl_echoing_p.get() != 0 {
        output().write_bytes(&[text.get(ECHOED.get()..).unwrap_or_default(), b"\n"].concat());
    }
}

/// Answers the daemon until it needs a key or the line is over. Returns whether a key is known to be waiting.
fn serve() -> bool {
    loop {
        if let Some((id, question)) = link::with_read(|read| read.question.take()).flatten() {
            answer(id, question);
        } else if is_over() {
            return false;
        } else if link::with_read(|read| read.state.busy) != Some(true) {
            return input::has_queued();
        } else if input::wait_for_key(None) {
            return true;
        }
    }
}

fn is_over() -> bool {
    match link::take_ending() {
        // These keys reach the daemon only through an input function of the program's.
        Some(Ending::Interrupt) => signals::send(libc::SIGINT),
        Some(Ending::Quit) => signals::send(libc::SIGQUIT),
        Some(Ending::Line(line)) if line.is_empty() && rl_erase_empty_line.get() != 0 => {
            output().write(&settings::capability("up").unwrap_or_default());
            display::_rl_erase_entire_line();
        }
        Some(Ending::Line(_)) | None => {}
        Some(_) => rl_eof_found.set(1),
    }
    if !IS_EDITING.get() && rl_done.get() == 0 && rl_eof_found.get() == 0 {
        display::write_plainly();
    }
    rl_done.get() != 0 || rl_eof_found.get() != 0 || State::TimedOut.is_on()
}

fn answer(id: u64, question: Question) {
    let opened = link::OPENED.get();
    let answer = match question {
        Question::Function { name, key, .. } => {
            run_function(&name, &locale::encode(&key));
            let line = line::contents();
            Answer::Function { line: line.text, cursor: line.cursor, outcome: Outcome::Normal }
        }
        Question::ExternalEdit { line } => Answer::Edited(edit(&line)),
        // The read's options ask for none of the others.
        _ => return,
    };
    if rl_done.get() != 0 || !IS_EDITING.get() {
        return;
    }
    // The function may have ended that read, as by restoring the terminal.
    if link::OPENED.get() == opened {
        link::with_read(|read| read.in_function = false);
        link::send([Request::Answer { id, answer }, display::resumption()]);
    }
    link::open();
    display::resume();
    display::follow_keys();
}

fn run_function(name: &str, keys: &[u8]) {
    let state = link::with_read(|read| {
        read.in_function = true;
        (read.state.argument, read.state.previous.clone())
    });
    let (argument, previous) = state.unwrap_or_default();
    let key = keys.last().map_or(0, |&key| key.into());
    commands::set_argument(argument);
    rl_last_func.set(names::function(&previous));
    rl_executing_key.set(key);
    rl_executing_keyseq.set(settings::keep(Some(locale::decode(keys))));
    rl_key_sequence_length.set(count(keys.len()));
    rl_executing_keymap.set(Keymap::current().leading_to(keys));
    let set_dispatching = |on: bool| {
        rl_dispatching.set(on.into());
        State::Dispatching.set(on);
    };
    set_dispatching(true);
    let function = names::function(name).inspect(|function| _ = function(argument.unwrap_or(1), key));
    set_dispatching(false);
    rl_last_func.set(function);
    commands::set_argument(None);
    mirror::push();
    signals::rl_check_signals();
}

/// Runs the user's editor on the line.
fn edit(line: &str) -> Option<String> {
    let terminal = super::variables::input().terminal()?;
    terminal::leave_raw_mode();
    let edited = contained(None, || edit_externally(line, terminal));
    signals::forget_keyboard_signals();
    terminal::enter_raw_mode();
    link::with_read(|read| read.stop_after = None);
    edited
}

/// NULL at the end of input.
fn finish_line() -> Owned {
    let has_line = rl_eof_found.get() == 0 && !State::TimedOut.is_on();
    let line = line::bytes();
    if has_line && IS_EDITING.get() && _rl_echoing_p.get() != 0 {
        typed::note(&line);
    }
    display::note_end();
    State::Done.set(true);
    State::EndOfFile.set(rl_eof_found.get() != 0);
    rl_done.set(1);
    IS_EDITING.set(false);
    display::restore_terminal();
    signals::give_back();
    Owned::maybe(has_line.then_some(line))
}

#[unsafe(no_mangle)]
extern "C" fn readline(prompt: Str) -> Owned {
    // It may be called from a line handler, or from a function that is bound to a key.
    let (was_callback, is_nested) = (State::Callback.is_on(), link::with_read(|read| read.in_function) == Some(true));
    State::Callback.set(false);
    rl_set_prompt(prompt);
    start_line(true);
    loop {
        serve();
        if is_over() {
            break;
        }
        step();
    }
    let line = finish_line();
    State::Callback.set(was_callback);
    if is_nested && link::can_edit() {
        IS_EDITING.set(true);
        rl_done.set(0);
        State::Done.set(false);
        display::prepare_terminal();
    }
    // By this a program tells a signal from the end of input.
    if signals::WAS_TOLD_TO_END.replace(false) {
        Errno::EINTR.set();
    }
    line
}

#[unsafe(no_mangle)]
extern "C" fn rl_callback_handler_install(prompt: Str, handler: Option<extern "C" fn(Owned)>) {
    rl_set_prompt(prompt);
    rl_linefunc.set(handler);
    State::Callback.set(true);
    start_line(rl_persistent_signal_handlers.get() != 0);
}

#[unsafe(no_mangle)]
extern "C" fn rl_callback_read_char() {
    let persists = rl_persistent_signal_handlers.get() != 0;
    let mut has_key = true;
    while has_key && rl_linefunc.get().is_some() {
        // The handler did not return last time.
        if State::Done.is_on() {
            start_line(persists);
        }
        if IS_EDITING.get() && !persists {
            signals::rl_set_signals();
        }
        step();
        has_key = serve();
        if is_over() {
            let line = finish_line();
            if let Some(handler) = rl_linefunc.get() {
                handler(line);
            }
            if rl_linefunc.get().is_some() && State::Done.is_on() {
                start_line(persists);
            }
            has_key = input::has_queued();
        }
    }
    signals::rl_check_signals();
    if !persists {
        signals::give_back();
    }
}

#[unsafe(no_mangle)]
extern "C" fn rl_callback_handler_remove() {
    rl_linefunc.set(None);
    State::Callback.set(false);
    IS_EDITING.set(false);
    display::release();
    if State::TerminalPrepared.is_on() {
        display::restore_terminal();
    }
    signals::give_back();
}
