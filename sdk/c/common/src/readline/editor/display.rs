//! The screen. The daemon draws, and is told when the program has printed or wants to.

use std::ffi::c_int;

use editd_protocol::Request;
use editd_protocol::readline::Drawing;

use super::prompt::{self, rl_display_prompt, rl_prompt};
use super::signals::WAS_TOLD_TO_END;
use super::{line, link, settings, terminal};
use crate::locale;
use crate::readline::cells::{Var, variables};
use crate::readline::library::is_gnu;
use crate::readline::memory::Owned;
use crate::readline::variables::{_rl_echoing_p, State, input, output, rl_eof_found};

variables! {
    rl_redisplay_function: Option<extern "C" fn()> = Some(rl_redisplay);
    rl_prep_term_function: Option<extern "C" fn(c_int)> = Some(rl_prep_terminal);
    rl_deprep_term_function: Option<extern "C" fn()> = Some(rl_deprep_terminal);
}

/// With no read open: the prompt has yet to be written on the cursor's row.
static IS_ROW_BLANK: Var<bool> = Var::new(true);

/// The program has ended the line by `rl_done`, and the cursor is still after it, this many rows below its start.
static LEFT_ROWS: Var<Option<usize>> = Var::new(None);

/// The program's own way to draw, if it has one.
fn own_function() -> Option<extern "C" fn()> {
    rl_redisplay_function.get().filter(|&function| !std::ptr::fn_addr_eq(function, rl_redisplay as extern "C" fn()))
}

/// Brings the screen up to date, in the program's way.
pub fn update() {
    own_function().unwrap_or(rl_redisplay)();
}

/// Where nothing is echoed, the prompt still is.
pub fn show_prompt() {
    if _rl_echoing_p.get() == 0 && own_function().is_none() { write_plainly() } else { update() }
}

/// After keys, which the daemon has drawn unless the program does that.
pub fn follow_keys() {
    own_function().into_iter().for_each(|function| function());
}

/// What lets the daemon draw again, unless the program does that. Its reply also shows that the daemon has caught up.
pub fn resumption() -> Request {
    link::request(if own_function().is_some() { Drawing::Hold } else { Drawing::Update })
}

/// Makes the daemon ready for keys.
pub fn resume() {
    if link::with_read(|read| read.is_held).is_some_and(|is_held| is_held != own_function().is_some()) {
        link::send([resumption()]);
    }
}

fn is_drawn() -> bool {
    link::with_read(|read| !read.is_held || own_function().is_some()) == Some(true)
}

/// Ends the read with the cursor after the line, and nothing of ours left on the screen.
pub fn release() {
    link::draw(Drawing::Release);
    link::close();
}

/// Comes before a line is handed over. One that is still open can be changed and redisplayed by the line handler.
pub fn note_end() {
    let rows = || {
        let (text, columns) = (prompt::visible(&prompt::shown()) + &line::contents().text, terminal::window().columns);
        text.split('\n').map(|row| locale::width(row) / usize::from(columns) + 1).sum::<usize>() - 1
    };
    LEFT_ROWS.set(link::with_read(|_| ()).map(|()| rows()));
}

/// Writes the prompt and the line as plain text, once for each row.
pub fn write_plainly() {
    let prompts = || is_gnu() || input().terminal().and(output().terminal()).is_some();
    if IS_ROW_BLANK.replace(false) && prompts() {
        let text = if _rl_echoing_p.get() != 0 { line::contents().text } else { String::new() };
        output().write(&(prompt::plain() + &editd_text::harmless(&text)));
    }
}

pub fn prepare_terminal() {
    rl_prep_term_function.get().into_iter().for_each(|function| function(1));
}

pub fn restore_terminal() {
    release();
    rl_deprep_term_function.get().into_iter().for_each(|function| function());
}

#[unsafe(no_mangle)]
extern "C" fn rl_prep_terminal(_eight_bits: c_int) {
    terminal::enter_raw_mode();
}

#[unsafe(no_mangle)]
extern "C" fn rl_deprep_terminal() {
    release();
    // Programs know that readline ends the row at the end of input just when bracketed paste is on.
    let ends_row = || if is_gnu() { settings::is_on("enable-bracketed-paste") } else { !WAS_TOLD_TO_END.get() };
    if State::TerminalPrepared.is_on() && rl_eof_found.get() != 0 && ends_row() {
        output().write("\n");
    }
    terminal::leave_raw_mode();
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_redisplay() {
    if link::open() && link::send([link::request(Drawing::Update)]) {
        resume();
    } else if let Some(rows) = LEFT_ROWS.replace(None).filter(|_| _rl_echoing_p.get() != 0) {
        let [up, erase] = ["up", "cd"].map(|name| settings::capability(name).unwrap_or_default());
        output().write(&format!("\r{}{erase}", up.repeat(rows)));
        IS_ROW_BLANK.set(true);
        write_plainly();
    } else if !State::Done.is_on() && _rl_echoing_p.get() != 0 {
        write_plainly();
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_on_new_line() -> c_int {
    IS_ROW_BLANK.set(true);
    LEFT_ROWS.set(None);
    link::draw(Drawing::Forget);
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_on_new_line_with_prompt() -> c_int {
    IS_ROW_BLANK.set(false);
    link::open();
    link::draw(Drawing::Overwrite);
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_forced_update_display() -> c_int {
    rl_on_new_line();
    update();
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_reset_line_state() -> c_int {
    rl_display_prompt.set(rl_prompt.get());
    rl_on_new_line()
}

#[unsafe(no_mangle)]
extern "C" fn rl_clear_visible_line() -> c_int {
    if is_drawn() {
        link::draw(Drawing::Erase);
    } else {
        _rl_erase_entire_line();
    }
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn _rl_erase_entire_line() {
    let blanks = || " ".repeat(usize::from(terminal::window().columns) - 1) + "\r";
    output().write(&format!("\r{}", settings::capability("ce").unwrap_or_else(blanks)));
}

/// From the line that is being edited, it goes to the row below all of that.
#[unsafe(no_mangle)]
pub extern "C" fn rl_crlf() -> c_int {
    if link::with_read(|read| !read.is_held) == Some(true) && _rl_echoing_p.get() != 0 {
        link::draw(Drawing::Release);
    }
    LEFT_ROWS.set(None);
    output().write("\n");
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_ding() -> c_int {
    let sound = match settings::variable("bell-style").as_deref() {
        _ if _rl_echoing_p.get() == 0 => return -1,
        Some("none") => return 0,
        Some("visible") => settings::capability("vb"),
        _ => None,
    };
    output().write(sound.as_deref().unwrap_or("\x07"));
    0
}

/// Returns how many columns it took.
#[unsafe(no_mangle)]
pub extern "C" fn rl_show_char(character: c_int) -> c_int {
    let shown = match character as u8 {
        control if control.is_ascii_control() && control != b'\t' => vec![b'C', b'-', control ^ 0x40],
        byte => vec![byte],
    };
    output().write_bytes(&shown);
    shown.len() as c_int
}

crate::variadic! {
    rl_message: shim_rl_message => show_message;
}

extern "C" fn show_message(text: Owned) -> c_int {
    prompt::set_message(text);
    update();
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_clear_message() -> c_int {
    rl_display_prompt.set(rl_prompt.get());
    update();
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_resize_terminal() {
    terminal::publish_size();
    if is_drawn() {
        update();
    }
}
