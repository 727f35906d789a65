//! Keys and variables. An engine in this process takes each change first, so that the program can make and read them
//! with no daemon. The daemon gets the same changes when a line is to be edited.

use std::collections::BTreeMap;
use std::ffi::c_int;

use editd::session::load_terminfo;
use editd_engine::Editor;
use editd_protocol::readline::Change;

use crate::locale;
use crate::readline::cells::{Global, Var, variables};
use crate::readline::history::list::{stifle_history, unstifle_history};
use crate::readline::library::is_gnu;
use crate::readline::memory::{Owned, Str};
use crate::readline::variables::*;

variables! {
    rl_terminal_name: Str = Str::NULL;
}

/// The inputrc variables that are C variables too, and their words for 0 and 1 unless they are numbers.
type Twin = (&'static str, &'static Var<c_int>, Option<[&'static str; 2]>);
const SWITCH: Option<[&str; 2]> = Some(["off", "on"]);
static TWINS: [Twin; 11] = [
    ("blink-matching-paren", &rl_blink_matching_paren, SWITCH),
    ("completion-prefix-display-length", &_rl_completion_prefix_display_length, None),
    ("completion-query-items", &rl_completion_query_items, None),
    ("disable-completion", &rl_inhibit_completion, SWITCH),
    ("editing-mode", &rl_editing_mode, Some(["vi", "emacs"])),
    ("expand-tilde", &rl_complete_with_tilde_expansion, SWITCH),
    ("horizontal-scroll-mode", &_rl_horizontal_scroll_mode, SWITCH),
    ("mark-directories", &_rl_complete_mark_directories, SWITCH),
    ("mark-modified-lines", &_rl_mark_modified_lines, SWITCH),
    ("print-completions-horizontally", &_rl_print_completions_horizontally, SWITCH),
    ("visible-stats", &rl_visible_stats, SWITCH),
];

struct Settings {
    engine: Editor,
    changes: Vec<Change>,
    /// How many of them the daemon has.
    sent: usize,
    terminal_type: Option<String>,
    /// Strings that the program has been given.
    kept: BTreeMap<String, Owned>,
}

static SETTINGS: Global<Settings> = Global::new();

impl Default for Settings {
    fn default() -> Self {
        let mut settings =
            Self { engine: Editor::new(), changes: Vec::new(), sent: 0, terminal_type: None, kept: BTreeMap::new() };
        if is_gnu() {
            settings.apply(Change::ReadlineKeys);
        }
        settings
    }
}

impl Settings {
    fn apply(&mut self, change: Change) -> Vec<String> {
        let mistakes = self.engine.apply_change(&change);
        self.changes.push(change);
        mistakes
    }

    /// Takes what the program has written to the C variables.
    fn follow_twins(&mut self) {
        for (name, variable, words) in &TWINS {
            let number = variable.get();
            let value = words.map_or_else(|| number.to_string(), |words| words[usize::from(number != 0)].into());
            if self.engine.variable(name).is_some_and(|old| old != value) {
                self.apply(Change::Variable { name: (*name).into(), value });
            }
        }
    }

    fn set_twins(&self) {
        for (name, variable, words) in &TWINS {
            let number = |value: String| words.map_or(value.parse().ok(), |words| Some((value == words[1]).into()));
            self.engine.variable(name).and_then(number).inspect(|&number| variable.set(number));
        }
    }

    fn follow_terminal(&mut self) -> String {
        let name = rl_terminal_name.get().get().map(locale::decode).or_else(|| std::env::var("TERM").ok());
        let name = name.filter(|name| !name.is_empty()).unwrap_or_else(|| "dumb".into());
        if self.terminal_type.replace(name.clone()).as_ref() != Some(&name) {
            self.engine.set_terminal(&name, &load_terminfo(&name));
        }
        name
    }
}

/// Returns the mistakes in it.
pub fn change(change: Change) -> Vec<String> {
    let old_size = variable("history-size");
    let mistakes = SETTINGS.with(|settings| {
        settings.follow_twins();
        if matches!(change, Change::Inputrc(_) | Change::InputrcLines(_) | Change::Editrc { .. }) {
            settings.follow_terminal();
            settings.engine.set_locale(&locale::name());
            settings.apply(Change::Program(rl_readline_name.get().text()));
        }
        let mistakes = settings.apply(change);
        settings.set_twins();
        mistakes
    });
    match variable("history-size").filter(|size| Some(size) != old_size.as_ref()).and_then(|size| size.parse().ok()) {
        Some(size @ 0..) => stifle_history(size),
        Some(_) => _ = unstifle_history(),
        None => {}
    }
    mistakes
}

/// For changes that no variable depends on.
pub fn change_keys(changes: impl IntoIterator<Item = Change>) {
    SETTINGS.with(|settings| changes.into_iter().for_each(|change| drop(settings.apply(change))));
}

pub fn take_unsent() -> Vec<Change> {
    SETTINGS.with(|settings| {
        settings.follow_twins();
        settings.changes[std::mem::replace(&mut settings.sent, settings.changes.len())..].to_vec()
    })
}

pub fn forget_sent() {
    SETTINGS.with(|settings| settings.sent = 0);
}

pub fn with_engine<R: Default>(action: impl FnOnce(&mut Editor) -> R) -> R {
    SETTINGS.with(|settings| {
        settings.follow_twins();
        action(&mut settings.engine)
    })
}

pub fn variable(name: &str) -> Option<String> {
    with_engine(|engine| engine.variable(name))
}

pub fn is_on(name: &str) -> bool {
    variable(name).is_some_and(|value| value == "on")
}

pub fn set_variable(name: &str, value: &str) -> bool {
    // Some programs set one again for each line, and every change is kept for the next daemon.
    let is_set = name != "keymap" && variable(name).is_some_and(|old| old == value);
    is_set || change(Change::Variable { name: name.into(), value: value.into() }).is_empty()
}

pub fn terminal_type() -> String {
    SETTINGS.with(Settings::follow_terminal)
}

/// By its termcap name.
pub fn capability(name: &str) -> Option<String> {
    terminal_type();
    with_engine(|engine| engine.command(&["gettc".into(), name.into()]).ok()).filter(|value| !value.is_empty())
}

/// A string that lasts as long as the process.
pub fn keep(text: Option<String>) -> Str {
    let Some(text) = text else { return Str::NULL };
    SETTINGS.with(|settings| settings.kept.entry(text).or_insert_with_key(|it| Owned::new(&locale::encode(it))).lend())
}

#[unsafe(no_mangle)]
extern "C" fn rl_variable_bind(name: Str, value: Str) -> c_int {
    set_variable(&name.text(), &value.text());
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_variable_value(name: Str) -> Str {
    keep(variable(&name.text()))
}

#[unsafe(no_mangle)]
extern "C" fn rl_get_termcap(name: Str) -> Str {
    keep(capability(&name.text()))
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_reset_terminal(name: Str) -> c_int {
    rl_terminal_name.set(keep(name.get().map(locale::decode).or_else(|| std::env::var("TERM").ok())));
    0
}
