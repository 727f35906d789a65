//! Asks the program for the completions of a word.

use std::ffi::c_int;

use super::files::{Folding, rl_filename_completion_desired, rl_filename_completion_function};
use super::word::{self, Word};
use crate::boundary::count;
use crate::readline::cells::variables;
use crate::readline::editor::{settings, signals};
use crate::readline::memory::{Owned, Str, Strings};
use crate::readline::variables::State;

pub type Generator = extern "C" fn(Str, c_int) -> Owned;
pub type Completer = extern "C" fn(Str, c_int, c_int) -> Strings;

variables! {
    rl_attempted_completion_function: Option<Completer> = None;
    rl_attempted_completion_over: c_int = 0;
    rl_completion_entry_function: Option<Generator> = None;
    rl_menu_completion_entry_function: Option<Generator> = None;
    rl_ignore_some_completions_function: Option<extern "C" fn(*mut Str) -> c_int> = None;
    rl_ignore_completion_duplicates: c_int = 1;
    rl_sort_completion_matches: c_int = 1;
    rl_completion_type: c_int = 0;
    rl_completion_invoking_key: c_int = 0;
    rl_completion_append_character: c_int = b' ' as c_int;
    rl_completion_suppress_append: c_int = 0;
    rl_completion_suppress_quote: c_int = 0;
    rl_completion_mark_symlink_dirs: c_int = 0;
    rl_filename_quoting_desired: c_int = 1;
}

/// readline's `what_to_do` for menu completion.
pub const MENU: u8 = b'%';

#[derive(Clone, Default)]
pub struct Matches {
    pub word: Word,
    /// What goes in the word's place: the only match, or what all have in common.
    pub common: Vec<u8>,
    /// Empty when there is only one.
    pub choices: Vec<Vec<u8>>,
}

impl Matches {
    /// `all` is in the interface's form, which starts with what they have in common.
    fn of(word: Word, mut all: Vec<Vec<u8>>) -> Option<Self> {
        let common = (!all.is_empty()).then(|| all.remove(0))?;
        Some(Self { word, common, choices: all })
    }

    pub fn to_array(&self) -> Strings {
        Strings::new([&self.common].into_iter().chain(&self.choices))
    }

    pub fn each(&self) -> &[Vec<u8>] {
        if self.choices.is_empty() { std::slice::from_ref(&self.common) } else { &self.choices }
    }
}

pub fn find(kind: u8) -> Option<Matches> {
    rl_completion_type.set(kind.into());
    rl_completion_append_character.set(b' '.into());
    rl_completion_mark_symlink_dirs.set(settings::is_on("mark-symlinked-directories").into());
    rl_filename_quoting_desired.set(1);
    for flag in [&rl_filename_completion_desired, &rl_completion_suppress_append, &rl_completion_suppress_quote] {
        flag.set(0);
    }
    State::Completing.set(true);
    let word = word::find();
    let all = ask(&word, kind);
    State::Completing.set(false);
    // What a completer has found by the time of Ctrl-C is not wanted.
    let mut matches = Matches::of(word, all).filter(|_| signals::rl_pending_signal() != libc::SIGINT)?;
    if rl_ignore_completion_duplicates.get() != 0 {
        sort(&mut matches.choices);
        matches.choices.dedup();
        if matches.choices == [&matches.common[..]] {
            matches.choices.clear();
        }
    }
    without_ignored(matches)
}

fn ask(word: &Word, kind: u8) -> Vec<Vec<u8>> {
    let text = Owned::new(&word.text);
    if let Some(attempt) = rl_attempted_completion_function.get() {
        let found = attempt(text.lend(), count(word.start), count(word.start + word.text.len()));
        if rl_attempted_completion_over.replace(0) != 0 || !found.lend().is_null() {
            return found.to_vec();
        }
    }
    let own = rl_menu_completion_entry_function.get().filter(|_| kind == MENU).or(rl_completion_entry_function.get());
    rl_completion_matches(text.lend(), own.or(Some(rl_filename_completion_function))).to_vec()
}

fn without_ignored(matches: Matches) -> Option<Matches> {
    let ignore = rl_ignore_some_completions_function.get().filter(|_| rl_filename_completion_desired.get() != 0);
    let Some(ignore) = ignore else { return Some(matches) };
    let array = matches.to_array();
    ignore(array.lend());
    let mut left = Matches::of(matches.word, array.to_vec())?;
    if !left.choices.is_empty() && left.choices.len() < matches.choices.len() {
        left.common = common_start(&mut left.choices, &left.common);
        left.choices.truncate(if left.choices.len() == 1 { 0 } else { usize::MAX });
    }
    Some(left)
}

/// In the locale's order, unless the program wants its own.
pub fn sort(matches: &mut [Vec<u8>]) {
    if rl_sort_completion_matches.get() != 0 {
        let mut strings: Vec<_> = matches.iter().map(|text| Owned::new(text)).collect();
        strings.sort_by(|one, other| _rl_qsort_string_compare(&one.lend(), &other.lend()).cmp(&0));
        matches.iter_mut().zip(strings).for_each(|(text, sorted)| *text = sorted.into_vec().unwrap_or_default());
    }
}

#[unsafe(no_mangle)]
extern "C" fn _rl_qsort_string_compare(one: &Str, other: &Str) -> c_int {
    // SAFETY: by the interface, both are strings.
    unsafe { libc::strcoll(one.0.cast(), other.0.cast()) }
}

/// What is typed stays if they have nothing in common. Where case is ignored, a match in the typed case sets it.
fn common_start(matches: &mut [Vec<u8>], typed: &[u8]) -> Vec<u8> {
    let folding = Folding::chosen();
    if folding.ignores_case {
        sort(matches);
    }
    let shared = |model: &[u8]| matches.iter().map(|other| folding.common_length(model, other)).min().unwrap_or(0);
    let start = &typed[..typed.len().min(shared(&matches[0]))];
    let model = matches.iter().find(|text| folding.ignores_case && text.starts_with(start)).unwrap_or(&matches[0]);
    match shared(model) {
        0 if matches.len() > 1 => typed.to_vec(),
        length => model[..length].to_vec(),
    }
}

#[unsafe(no_mangle)]
extern "C" fn rl_completion_matches(text: Str, generator: Option<Generator>) -> Strings {
    let mut all: Vec<_> = (0..).map_while(|state| generator?(text, state).into_vec()).collect();
    if all.len() > 1 {
        let common = common_start(&mut all, text.bytes());
        all.insert(0, common);
    }
    Strings::new(all)
}

#[unsafe(no_mangle)]
extern "C" fn completion_matches(text: Str, generator: Option<Generator>) -> Strings {
    rl_completion_matches(text, generator)
}
