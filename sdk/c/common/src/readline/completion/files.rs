//! File and user names as completions.

use std::ffi::c_int;
use std::fs::{self, Metadata};
use std::os::unix::ffi::OsStringExt;

use super::word::{rl_completion_found_quote, rl_completion_quote_character};
use crate::boundary::count;
use crate::locale;
use crate::readline::cells::{Global, variables};
use crate::readline::editor::settings;
use crate::readline::memory::{Owned, Str, path};
use crate::readline::tilde;
use crate::readline::variables::rl_complete_with_tilde_expansion;

/// It may free the name and put another in its place.
type NameHook = Option<extern "C" fn(&mut Owned) -> c_int>;

variables! {
    rl_filename_completion_desired: c_int = 0;
    rl_filename_dequoting_function: Option<extern "C" fn(Str, c_int) -> Owned> = None;
    rl_filename_rewrite_hook: Option<extern "C" fn(Str, c_int) -> Str> = None;
    rl_directory_completion_hook: NameHook = None;
    rl_directory_rewrite_hook: NameHook = None;
    rl_filename_stat_hook: NameHook = None;
}

/// What each generator has yet to give.
type Remaining = Global<std::vec::IntoIter<Vec<u8>>>;
static FILES: Remaining = Global::new();
static USERS: Remaining = Global::new();

/// How names are compared with what was typed.
#[derive(Clone, Copy)]
pub struct Folding {
    pub ignores_case: bool,
    joins_dashes: bool,
}

impl Folding {
    pub fn chosen() -> Self {
        let ignores_case = settings::is_on("completion-ignore-case");
        Self { ignores_case, joins_dashes: ignores_case && settings::is_on("completion-map-case") }
    }

    /// How many bytes at the start of `one` agree with `other`, in whole characters.
    pub fn common_length(self, one: &[u8], other: &[u8]) -> usize {
        let fold = |character: char| match character {
            '_' if self.joins_dashes => '-',
            _ if self.ignores_case => character.to_lowercase().next().unwrap_or(character),
            _ => character,
        };
        let (one, other) = (locale::decode(one), locale::decode(other));
        let same = one.chars().zip(other.chars()).take_while(|&(left, right)| fold(left) == fold(right));
        locale::encode(&same.map(|(character, _)| character).collect::<String>()).len()
    }
}

/// The hook's name for it, if it has another.
fn rewritten(hook: NameHook, name: &[u8]) -> Option<Vec<u8>> {
    let mut name = Owned::new(name);
    (hook?(&mut name) != 0).then(|| name.into_vec())?
}

fn dequoted(text: &[u8]) -> Vec<u8> {
    let dequote = rl_filename_dequoting_function.get().filter(|_| rl_completion_found_quote.get() != 0);
    let plain =
        dequote.and_then(|dequote| dequote(Owned::new(text).lend(), rl_completion_quote_character.get()).into_vec());
    plain.unwrap_or_else(|| text.to_vec())
}

/// Of the file that a match names.
pub fn metadata(name: &[u8], follows_links: bool) -> Option<Metadata> {
    let name = tilde::expand_word(name);
    let name = rewritten(rl_filename_stat_hook.get(), &name).unwrap_or(name);
    if follows_links { fs::metadata(path(&name)) } else { fs::symlink_metadata(path(&name)) }.ok()
}

fn file_names(text: &[u8]) -> Vec<Vec<u8>> {
    let (typed, start) = text.split_at(text.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1));
    let expanded = if typed.is_empty() { b".".to_vec() } else { tilde::expand_word(typed) };
    let (folder, shown) = if rl_directory_rewrite_hook.get().is_some() {
        (rewritten(rl_directory_rewrite_hook.get(), &expanded).unwrap_or(expanded), typed.to_vec())
    } else if let Some(folder) = rewritten(rl_directory_completion_hook.get(), &expanded) {
        (folder.clone(), if folder == b"." { Vec::new() } else { folder })
    } else {
        (dequoted(&expanded), dequoted(typed))
    };
    let shown = if rl_complete_with_tilde_expansion.get() != 0 { tilde::expand_word(&shown) } else { shown };
    let (start, folding, shows_hidden) = (dequoted(start), Folding::chosen(), settings::is_on("match-hidden-files"));
    let Ok(entries) = fs::read_dir(path(&folder)) else { return Vec::new() };
    let mut names: Vec<_> = entries.flatten().map(|entry| entry.file_name().into_vec()).collect();
    if !start.is_empty() {
        names.extend([b".".to_vec(), b"..".to_vec()]);
    }
    let fits = |name: &Vec<u8>| match start.len() {
        0 => shows_hidden || !name.starts_with(b"."),
        length => folding.common_length(&start, name) == length,
    };
    names.into_iter().map(converted).filter(fits).map(|name| [&shown[..], &name].concat()).collect()
}

fn converted(name: Vec<u8>) -> Vec<u8> {
    let Some(convert) = rl_filename_rewrite_hook.get() else { return name };
    let given = Owned::new(&name);
    match convert(given.lend(), count(name.len())) {
        same if same == given.lend() => name,
        // SAFETY: by the interface, any other result is ours to free.
        other => unsafe { other.adopt() }.into_vec().unwrap_or(name),
    }
}

fn user_names(text: &[u8]) -> Vec<Vec<u8>> {
    let (tilde, start) = text.split_at(text.starts_with(b"~").into());
    let mut names = Vec::new();
    // SAFETY: each record is copied before the next is asked for.
    unsafe {
        libc::setpwent();
        while let Some(user) = libc::getpwent().as_ref() {
            names.extend(Some(Str(user.pw_name.cast()).bytes()).filter(|name| name.starts_with(start)).map(Vec::from));
        }
        libc::endpwent();
    }
    if !tilde.is_empty() && !names.is_empty() {
        rl_filename_completion_desired.set(1);
    }
    names.into_iter().map(|name| [tilde, &name].concat()).collect()
}

fn generate(remaining: &Remaining, state: c_int, all: impl FnOnce() -> Vec<Vec<u8>>) -> Owned {
    if state == 0 {
        let all = all();
        remaining.with(|remaining| *remaining = all.into_iter());
    }
    Owned::maybe(remaining.with(Iterator::next))
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_filename_completion_function(text: Str, state: c_int) -> Owned {
    rl_filename_completion_desired.set(1);
    generate(&FILES, state, || file_names(text.bytes()))
}

#[unsafe(no_mangle)]
extern "C" fn rl_username_completion_function(text: Str, state: c_int) -> Owned {
    generate(&USERS, state, || user_names(text.bytes()))
}

#[unsafe(no_mangle)]
extern "C" fn filename_completion_function(text: Str, state: c_int) -> Owned {
    rl_filename_completion_function(text, state)
}

#[unsafe(no_mangle)]
extern "C" fn username_completion_function(text: Str, state: c_int) -> Owned {
    rl_username_completion_function(text, state)
}
