//! Setting the library up, and the user's start-up file: an inputrc, or for `libedit` an editrc.

use std::ffi::c_int;
use std::io;
use std::path::{Path, PathBuf};

use editd::session::read_editrc;
use editd_protocol::readline::{Action, Change, KeymapName};

use super::keymap::Keymap;
use super::{dump, mirror, names};
use crate::boundary::is_privileged;
use crate::locale;
use crate::readline::cells::{Global, Var};
use crate::readline::completion::word::{rl_basic_word_break_characters, rl_completer_word_break_characters};
use crate::readline::completion::{commands as completion, menu};
use crate::readline::editor::settings::{self, rl_reset_terminal, rl_terminal_name};
use crate::readline::editor::{line, terminal};
use crate::readline::library::{Slot, is_gnu};
use crate::readline::memory::{Str, path};
use crate::readline::tilde;
use crate::readline::variables::*;

/// The commands that run in the program, in place of the daemon's.
const OWN_COMMANDS: [(&str, Command); 14] = [
    ("complete", completion::rl_complete),
    ("delete-char-or-list", completion::rl_delete_or_show_completions),
    ("dump-functions", dump::rl_dump_functions),
    ("dump-macros", dump::rl_dump_macros),
    ("dump-variables", dump::rl_dump_variables),
    ("insert-completions", completion::rl_insert_completions),
    ("menu-complete", menu::rl_menu_complete),
    ("menu-complete-backward", menu::rl_backward_menu_complete),
    ("old-menu-complete", menu::rl_old_menu_complete),
    ("possible-completions", completion::rl_possible_completions),
    ("re-read-init-file", rl_re_read_init_file),
    ("tilde-expand", completion::rl_tilde_expand),
    ("vi-complete", completion::rl_vi_complete),
    ("vi-tilde-expand", completion::rl_vi_tilde_expand),
];

static HAS_KEYMAPS: Var<bool> = Var::new(false);
/// The file that the program last named.
static LAST_FILE: Global<Option<PathBuf>> = Global::new();

/// Makes the names and keymaps ready for use.
#[unsafe(no_mangle)]
pub extern "C" fn rl_initialize_funmap() {
    if HAS_KEYMAPS.replace(true) {
        return;
    }
    names::add(&OWN_COMMANDS);
    mirror::start();
    if !is_gnu() {
        names::add(&[("rl_complete", completion::rl_complete)]);
        for name in [KeymapName::Emacs, KeymapName::ViInsert] {
            Keymap::of(name).bind(b"\t", Slot::of_function(Some(completion::rl_complete)));
        }
    }
}

/// What is done once, before the first line.
pub fn initialize() {
    rl_instream.set(input().file);
    rl_outstream.set(output().file);
    line::reserve(0);
    if State::Initialized.is_on() && HAS_KEYMAPS.get() {
        return;
    }
    State::Initialized.set(true);
    rl_reset_terminal(rl_terminal_name.get());
    terminal::publish_size();
    if rl_completer_word_break_characters.get() == Str::NULL {
        rl_completer_word_break_characters.set(rl_basic_word_break_characters.get());
    }
    rl_read_init_file(Str::NULL);
}

/// Returns the mistakes in it.
fn source(change: Change) -> Vec<String> {
    rl_initialize_funmap();
    mirror::push();
    let tab = |name| settings::with_engine(|engine| engine.bindings(name)).into_iter().find(|(keys, _)| keys == "\t");
    let mistakes = settings::change(change);
    mirror::pull();
    // editrc's `bind -e` and `bind -v` start again from libedit's keys, which have none of the program's.
    let is_reset = |name| tab(name).is_none_or(|(_, action)| action == Action::Named("ed-insert".into()));
    if !is_gnu() && is_reset(KeymapName::Emacs) && is_reset(KeymapName::ViInsert) {
        mirror::forget_sent();
    }
    mistakes
}

fn read(path: &Path) -> io::Result<Change> {
    // The readers' errors have a message in place of a number.
    std::fs::metadata(path)?;
    Ok(if is_gnu() {
        Change::Inputrc(editd::inputrc::read(path)?)
    } else {
        Change::Editrc {
            file_name: path.to_string_lossy().into(),
            text: locale::charset().decode_file(&read_editrc(path)?),
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn rl_read_init_file(name: Str) -> c_int {
    rl_initialize_funmap();
    let named = name.get().map(|name| path(&tilde::expand_word(name)).to_owned());
    let usual =
        || if is_gnu() { editd::inputrc::path() } else { editd_sys::paths::editrc_file() }.filter(|_| !is_privileged());
    let Some(path) = named.clone().or_else(|| LAST_FILE.with(|last| last.clone())).or_else(usual) else {
        return libc::ENOENT;
    };
    let mistakes = match read(&path) {
        Ok(change) => source(change),
        Err(error) => return error.raw_os_error().unwrap_or(libc::EIO),
    };
    LAST_FILE.with(|last| *last = named.or(last.take()));
    // A script's output is no place for them.
    mistakes.iter().filter(|_| input().terminal().is_some()).for_each(|mistake| errors().complain(mistake));
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_re_read_init_file(_count: c_int, _key: c_int) -> c_int {
    rl_read_init_file(Str::NULL)
}

/// Says nothing of a mistake, since programs try the syntax of both libraries.
#[unsafe(no_mangle)]
extern "C" fn rl_parse_and_bind(line: Str) -> c_int {
    let text = line.text();
    let change = if is_gnu() { Change::InputrcLines(text) } else { Change::Editrc { file_name: String::new(), text } };
    (!source(change).is_empty()).into()
}
