//! Turns the text of `config.toml` into settings. A mistake costs only the setting that it is in.

use std::path::Path;

use editd_engine::PickerScope;
use editd_protocol::Keys;
use regex::{Regex, RegexBuilder};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Config;

/// The most memory that one compiled pattern may take.
const PATTERN_BYTES: usize = 4 << 20;
const DAY_MS: i64 = 24 * 60 * 60 * 1000;

enum Kind {
    Switch(fn(&mut Config, bool)),
    /// One of two words, of which the first is the default. The function is told whether it is the second.
    Choice([&'static str; 2], fn(&mut Config, bool)),
    Scope,
    /// Above zero.
    Count(fn(&mut Config, i64)),
    Patterns,
}

/// Table, key and kind.
const SETTINGS: &[(&str, &str, Kind)] = &[
    ("history", "ignore", Kind::Patterns),
    ("history", "ignore_space", Kind::Switch(|config, on| config.history.ignore_space = on)),
    ("history", "ignore_secrets", Kind::Switch(|config, on| config.history.ignore_secrets = on)),
    ("history", "duplicates", Kind::Choice(["keep", "skip"], |config, skip| config.history.skip_duplicates = skip)),
    ("history", "recall", Kind::Choice(["merged", "own-first"], |config, own| config.history.own_first = own)),
    (
        "history",
        "max_entries",
        Kind::Count(|config, count| config.history.retention.max_entries = count.try_into().ok()),
    ),
    (
        "history",
        "max_age_days",
        Kind::Count(|config, days| config.history.retention.max_age_ms = days.checked_mul(DAY_MS)),
    ),
    (
        "editor",
        "prefix_up",
        Kind::Switch(|config, on| (config.editor.prefix_up, config.history.prefix_recall) = (on, on)),
    ),
    (
        "editor",
        "keys",
        Kind::Choice(["libedit", "readline"], |config, readline| {
            config.keys = Some(if readline { Keys::Readline } else { Keys::Libedit })
        }),
    ),
    ("editor", "suggestions", Kind::Switch(|config, on| config.editor.no_suggestions = !on)),
    ("editor", "widths", Kind::Choice(["grapheme", "character"], |config, each| config.editor.char_widths = each)),
    ("editor", "vi_cursor_shape", Kind::Switch(|config, on| config.editor.vi_cursor_shape = on)),
    ("editor", "vi_indicator", Kind::Switch(|config, on| config.editor.vi_indicator = on)),
    ("picker", "height", Kind::Count(|config, rows| config.editor.picker.height = rows.try_into().ok())),
    ("picker", "scope", Kind::Scope),
    ("picker", "only_successes", Kind::Switch(|config, on| config.editor.picker.only_successes = on)),
    ("picker", "preview", Kind::Switch(|config, on| config.editor.picker.no_preview = !on)),
    ("picker", "enter", Kind::Choice(["edit", "run"], |config, run| config.editor.picker.enter_runs = run)),
];

const SCOPES: [(&str, PickerScope); 6] = [
    ("history", PickerScope::History),
    ("terminal", PickerScope::Terminal),
    ("directory", PickerScope::Directory),
    ("repository", PickerScope::Repository),
    ("host", PickerScope::Host),
    ("all", PickerScope::All),
];

pub fn parse(path: &Path, text: &str) -> Config {
    let mut parser = Parser { config: Config::default(), mistakes: Vec::new() };
    let (document, errors) = DeTable::parse_recoverable(text);
    for (name, value) in document.get_ref() {
        match value.get_ref().as_table() {
            Some(table) => table.iter().for_each(|(key, value)| parser.set(name.get_ref(), key, value)),
            None => parser.set("", name, value),
        }
    }
    // After a slip of syntax, other complaints are mostly its echoes.
    if let Some(error) = errors.iter().min_by_key(|error| error.span().map_or(usize::MAX, |span| span.start)) {
        let hint = if error.message().contains("escape") { " (write a pattern in 'single quotes')" } else { "" };
        parser.mistakes = vec![(error.span().map_or(0, |span| span.start), format!("{}{hint}", error.message()))];
        parser.rescue_patterns(text);
    }
    let Parser { config, mut mistakes } = parser;
    mistakes.sort();
    let line = |offset| 1 + text.trim_end().bytes().take(offset).filter(|&byte| byte == b'\n').count();
    let described =
        mistakes.iter().take(100).map(|(offset, what)| format!("{}:{}: {what}", path.display(), line(*offset)));
    Config { mistakes: described.map(|mistake| mistake.replace(char::is_control, " ")).collect(), ..config }
}

struct Parser {
    config: Config,
    /// With their offsets in the text.
    mistakes: Vec<(usize, String)>,
}

impl Parser {
    fn set(&mut self, table: &str, key: &Spanned<impl AsRef<str>>, value: &Spanned<DeValue<'_>>) {
        let (offset, key) = (key.span().start, key.get_ref().as_ref());
        let Some((home, _, kind)) = SETTINGS.iter().find(|(_, name, _)| *name == key) else {
            return self.mistakes.push((offset, unknown(table, key)));
        };
        if *home != table {
            self.mistakes.push((offset, format!("`{key}` belongs under [{home}]")));
        }
        let (config, given) = (&mut self.config, value.get_ref());
        let outcome = match kind {
            Kind::Switch(set) => given.as_bool().map(|on| set(config, on)).ok_or("true or false".to_owned()),
            Kind::Choice([first, second], set) => {
                let word = given.as_str().filter(|word| word == first || word == second);
                word.map(|word| set(config, word == *second)).ok_or(format!("\"{first}\" or \"{second}\""))
            }
            Kind::Scope => {
                let scope = SCOPES.iter().find(|(word, _)| given.as_str() == Some(word));
                let words = SCOPES.map(|(word, _)| format!("\"{word}\"")).join(", ");
                scope.map(|&(_, scope)| config.editor.picker.scope = scope).ok_or(format!("one of {words}"))
            }
            Kind::Count(set) => {
                let count =
                    given.as_integer().and_then(|count| i64::from_str_radix(count.as_str(), count.radix()).ok());
                let wanted = "a whole number above 0; leave it out for no limit";
                count.filter(|&count| count > 0).map(|count| set(config, count)).ok_or(wanted.to_owned())
            }
            Kind::Patterns => return self.set_patterns(value),
        };
        self.mistakes.extend(outcome.err().map(|wanted| (offset, format!("`{key}` must be {wanted}"))));
    }

    fn set_patterns(&mut self, value: &Spanned<DeValue<'_>>) {
        let items = value.get_ref().as_array().map_or(std::slice::from_ref(value), |items| &items[..]);
        for item in items {
            let mistake = match item.get_ref().as_str() {
                None => Some("`ignore` must be a list of patterns in quotes".to_owned()),
                Some(pattern) => self.add_pattern(pattern).err(),
            };
            self.mistakes.extend(mistake.map(|mistake| (item.span().start, mistake)));
        }
    }

    /// The message leaves the pattern out, since it goes to the log and may be the very text to be kept from it.
    fn add_pattern(&mut self, pattern: &str) -> Result<(), String> {
        if pattern.is_empty() {
            return Err("an empty ignore pattern would match every line, and is left out".to_owned());
        }
        let compiled = compile(pattern);
        self.config.history.ignore.extend(compiled.clone().or_else(|_| compile(&regex::escape(pattern))));
        compiled.map(drop).map_err(|error| {
            let error = error.to_string();
            let cause = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
            format!("this ignore pattern is not a regular expression ({cause}), and is matched as plain text")
        })
    }

    /// Takes what stands in quotes from `ignore` up to the next setting, as written, for when TOML cannot make it out.
    fn rescue_patterns(&mut self, text: &str) {
        let starts_setting = |line: &str| SETTINGS.iter().any(|(_, key, _)| is_setting(line, key));
        let mut in_list = false;
        for line in text.lines().map(str::trim) {
            in_list = is_setting(line, "ignore") || in_list && !starts_setting(line);
            let mut rest = line;
            while in_list
                && let Some((before, after)) = rest.split_once(['"', '\'', '#'])
                && let Some(quote) = rest[before.len()..].chars().next().filter(|&mark| mark != '#')
            {
                let pattern;
                (pattern, rest) = after.split_once(quote).unwrap_or((after.trim_end_matches([']', ',']), ""));
                // A stray quote makes the punctuation between two patterns look like one.
                if pattern.contains(char::is_alphanumeric) {
                    let _ = self.add_pattern(pattern);
                }
            }
        }
    }
}

fn is_setting(line: &str, key: &str) -> bool {
    line.strip_prefix(key).is_some_and(|rest| rest.starts_with([' ', '\t', '=', ':']))
}

fn compile(pattern: &str) -> Result<Regex, regex::Error> {
    RegexBuilder::new(pattern).size_limit(PATTERN_BYTES).build()
}

fn unknown(table: &str, key: &str) -> String {
    let known: Vec<_> = SETTINGS.iter().filter(|(home, ..)| *home == table).map(|(_, name, _)| *name).collect();
    if known.is_empty() {
        format!("unknown setting `{key}`: settings go under [history], [editor] and [picker]")
    } else {
        format!("unknown setting `{key}`: [{table}] has {}", known.join(", "))
    }
}
