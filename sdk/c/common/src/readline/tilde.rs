//! `~` and `~user` at the start of a file name.

use std::os::unix::ffi::OsStringExt;
use std::ptr::null;

use nix::unistd::{User, getuid};

use super::cells::variables;
use super::memory::{Owned, Str};

type TildeHook = Option<extern "C" fn(Str) -> Owned>;

variables! {
    tilde_expansion_preexpansion_hook: TildeHook = None;
    tilde_expansion_failure_hook: TildeHook = None;
    tilde_additional_prefixes: *const Str = null();
    tilde_additional_suffixes: *const Str = null();
}

/// The folder of a user, or of this one for no name.
fn home(name: &[u8]) -> Option<Vec<u8>> {
    let folder = |user: nix::Result<Option<User>>| Some(user.ok()??.dir.into_os_string().into_vec());
    if name.is_empty() {
        return std::env::var_os("HOME").map(OsStringExt::into_vec).or_else(|| folder(User::from_uid(getuid())));
    }
    let ask = |hook: TildeHook| hook?(Owned::new(name).lend()).into_vec();
    ask(tilde_expansion_preexpansion_hook.get())
        .or_else(|| folder(User::from_name(std::str::from_utf8(name).ok()?)))
        .or_else(|| ask(tilde_expansion_failure_hook.get()))
}

/// The word as it is, unless it starts with a tilde and a known user.
pub fn expand_word(word: &[u8]) -> Vec<u8> {
    let expanded = word.strip_prefix(b"~").and_then(|rest| {
        let (name, rest) = rest.split_at(rest.iter().position(|&byte| byte == b'/').unwrap_or(rest.len()));
        Some([&home(name)?, rest].concat())
    });
    expanded.unwrap_or_else(|| word.to_vec())
}

fn strings_of(array: *const Str, usual: [&[u8]; 2]) -> Vec<&[u8]> {
    // SAFETY: by the interface, the array ends in NULL.
    if array.is_null() { usual.into() } else { (0..).map_while(|index| unsafe { *array.add(index) }.get()).collect() }
}

#[unsafe(no_mangle)]
extern "C" fn tilde_expand_word(word: Str) -> Owned {
    Owned::maybe(word.get().map(expand_word))
}

#[unsafe(no_mangle)]
extern "C" fn tilde_expand(text: Str) -> Owned {
    let prefixes = strings_of(tilde_additional_prefixes.get(), [b" ~", b"\t~"]);
    let suffixes = strings_of(tilde_additional_suffixes.get(), [b" ", b"\n"]);
    let (text, mut expanded, mut at) = (text.bytes(), Vec::new(), 0);
    while at < text.len() {
        let starts = text[at] == b'~' && (at == 0 || prefixes.iter().any(|prefix| text[..=at].ends_with(prefix)));
        let ends = |&end: &usize| !starts || text[end] == b'/' || suffixes.iter().any(|it| text[end..].starts_with(it));
        let end = (at + 1..text.len()).find(ends).unwrap_or(text.len());
        expanded.extend(if starts { expand_word(&text[at..end]) } else { vec![text[at]] });
        at = end;
    }
    Owned::new(&expanded)
}
