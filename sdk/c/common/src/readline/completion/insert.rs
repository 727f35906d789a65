//! Puts a match in the line, with its quotes and what follows it.

use std::ffi::c_int;

use super::files::{self, rl_filename_completion_desired};
use super::matches::*;
use super::word::{Word, rl_completer_quote_characters};
use crate::readline::cells::variables;
use crate::readline::commands;
use crate::readline::editor::{line, settings};
use crate::readline::memory::{Owned, Str};
use crate::readline::variables::_rl_complete_mark_directories;

/// Whether a text is a whole match, as the quoting function is told.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Whole = 1,
    Start = 2,
}

variables! {
    rl_filename_quote_characters: Str = Str::NULL;
    rl_filename_quoting_function: Option<extern "C" fn(Str, c_int, &mut u8) -> Str> = Some(open_quote);
}

/// The closing quote comes when the name is whole.
extern "C" fn open_quote(name: Str, _extent: c_int, quote: &mut u8) -> Str {
    *quote = rl_completer_quote_characters.get().bytes().first().copied().unwrap_or(b'"');
    Owned::new(&[&[*quote], name.bytes()].concat()).leak()
}

fn quoted(text: &[u8], extent: Extent, quote: &mut u8) -> Vec<u8> {
    let is_due = rl_completer_quote_characters.get() != Str::NULL
        && rl_filename_completion_desired.get() != 0
        && rl_filename_quoting_desired.get() != 0
        && text.iter().any(|&byte| rl_filename_quote_characters.get().has(byte));
    let given = Owned::new(text);
    let result =
        rl_filename_quoting_function.get().filter(|_| is_due).map(|it| it(given.lend(), extent as c_int, quote));
    // SAFETY: by the interface, a result that is not the argument is ours to free.
    let own = result.filter(|&result| result != given.lend()).and_then(|result| unsafe { result.adopt() }.into_vec());
    own.unwrap_or_else(|| text.to_vec())
}

/// Replaces the text from the word's start to the point.
pub fn replace(word: &mut Word, text: &[u8], extent: Extent) {
    let typed_quote = word.quote;
    let text = quoted(text, extent, &mut word.quote);
    let (line, mut range) = (line::bytes(), word.start.min(line::point())..line::point());
    let follows = |quote| quote != 0 && line[..range.start].ends_with(&[quote]);
    // The text brings its own opening quote, or has been quoted in another way.
    let has_own = follows(word.quote) && text.starts_with(&[word.quote]);
    if has_own || word.quote != typed_quote && follows(typed_quote) && !text.starts_with(&[typed_quote]) {
        range.start -= 1;
    }
    if word.quote != 0 && line.get(range.end) == Some(&word.quote) && text.ends_with(&[word.quote]) {
        range.end += 1;
    }
    if settings::is_on("skip-completed-text") {
        let same = line[range.start..].iter().zip(&text).take_while(|(old, new)| old == new).count();
        range.end = range.end.max(range.start + same);
    }
    line::replace(range, &text);
}

/// Adds what follows a whole match: a slash for a folder, or else at the end of the line a quote and a space.
pub fn finish(word: &Word, text: &[u8]) {
    let (line, point) = (line::bytes(), line::point());
    let is_folder = |follows_links| {
        rl_filename_completion_desired.get() != 0 && files::metadata(text, follows_links).is_some_and(|it| it.is_dir())
    };
    let mut ending = Vec::new();
    // A link to a folder gets its slash at a second Tab, since the link itself may be meant.
    if is_folder(rl_completion_mark_symlink_dirs.get() != 0 || text == word.text) {
        let has_slash = line.get(point).map_or(line.ends_with(b"/"), |&next| next == b'/');
        ending.extend((_rl_complete_mark_directories.get() != 0 && !has_slash).then_some(b'/'));
    } else if point == line.len() && !is_folder(true) {
        let closes = rl_completion_suppress_quote.get() == 0 && !line.ends_with(&[word.quote]);
        let append =
            if rl_completion_suppress_append.get() == 0 { rl_completion_append_character.get() as u8 } else { 0 };
        ending = vec![if closes { word.quote } else { 0 }, if word.delimiter != 0 { word.delimiter } else { append }];
        ending.retain(|&byte| byte != 0);
    }
    if !ending.is_empty() {
        commands::end_undo_step();
        line::replace(point..point, &ending);
    }
}

pub fn all(matches: &Matches) {
    let Word { start, mut quote, .. } = matches.word;
    let start = start - usize::from(quote != 0 && start > 0);
    let each = matches.each().iter().flat_map(|text| [quoted(text, Extent::Whole, &mut quote), b" ".to_vec()]);
    line::replace(start..line::point(), &each.flatten().collect::<Vec<_>>());
}
