//! `_el_fn_complete`: completion of file names, as a function for `EL_ADDFN`.

use editd_protocol::Outcome;
use editd_sys::terminal;
use editd_text::harmless;
use editd_tokenizer::{Quote, escape, word_at_cursor};

use super::Editor;

/// Unquoted, these start a new word, as in `cat <file`.
const OPERATORS: &str = "`@$><=;|&{(";
/// A shell would act on these too.
const SPECIAL: &str = ")}*?[#";
const LISTED: usize = 500;

impl Editor {
    pub fn complete_file_name(&mut self) -> Outcome {
        let before = self.line.before_cursor();
        let word = word_at_cursor(&before[after_last_operator(&before)..]);
        let names: Vec<_> = editd::complete_file_name(&word.text).into_iter().map(|found| found.text).collect();
        let Some(first) = names.first().filter(|_| !word.escaping) else { return Outcome::Normal };
        let common = names.iter().fold(first.as_str(), |common, name| common_start(common, name));
        let mut addition = quoted(common.strip_prefix(&word.text).unwrap_or_default(), word.quote);
        if names.len() == 1 && !common.ends_with('/') {
            addition.extend([word.quote.mark(), " "]);
        }
        if addition.is_empty() {
            self.list(&names, word.text.rfind('/').map_or(0, |slash| slash + 1));
            self.read.iter_mut().for_each(|read| read.has_listed = true);
            return Outcome::Redisplay;
        }
        self.line.replace_before_cursor(0, &addition);
        Outcome::Refresh
    }

    /// Prints the names in columns, without the folder that they share.
    fn list(&self, names: &[String], folder_bytes: usize) {
        let shown: Vec<_> = names.iter().take(LISTED).map(|name| harmless(&name[folder_bytes..])).collect();
        let width = shown.iter().map(|name| name.chars().count()).max().unwrap_or(0) + 2;
        let window = self.streams.output.terminal().map_or(0, |output| terminal::size(output).columns);
        let rows = shown.len().div_ceil((usize::from(window) / width).max(1));
        let mut listing = String::from("\n");
        for row in 0..rows {
            let cells: String = shown[row..].iter().step_by(rows).map(|name| format!("{name:width$}")).collect();
            listing += cells.trim_end();
            listing.push('\n');
        }
        if names.len() > LISTED {
            listing += &format!("and {} more\n", names.len() - LISTED);
        }
        self.streams.output.write(&listing);
    }
}

fn after_last_operator(text: &str) -> usize {
    let is_unquoted = |&at: &usize| {
        let word = word_at_cursor(&text[..at]);
        word.quote == Quote::None && !word.escaping
    };
    let mut operators = text.rmatch_indices(|character| OPERATORS.contains(character)).map(|(at, _)| at);
    operators.find(is_unquoted).map_or(0, |at| at + 1)
}

fn common_start<'a>(one: &'a str, other: &str) -> &'a str {
    let same = one.chars().zip(other.chars()).take_while(|(left, right)| left == right);
    &one[..same.map(|(character, _)| character.len_utf8()).sum()]
}

fn quoted(text: &str, quote: Quote) -> String {
    let mut quoted = String::new();
    for character in escape(text, quote).chars() {
        let acts = match quote {
            Quote::None => OPERATORS.contains(character) || SPECIAL.contains(character),
            Quote::Double => matches!(character, '$' | '`'),
            Quote::Single => false,
        };
        quoted.extend(acts.then_some('\\').into_iter().chain([character]));
    }
    quoted
}
