//! Turns the text of `config.toml` into settings. A mistake costs only the setting that it is in.

use std::path::Path;

use editd_engine::PickerScope;
use editd_protocol::Keys;
use editd_protocol::history::BadHistoryName;
use regex::{Regex, RegexBuilder};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Config;

/// The most memory that one compiled pattern may take.
const PATTERN_BYTES: usize = 4 << 20;
const DAY_MS: i64 = 24 * 60 * 60 * 1000;

type AddItem = fn(&mut Config, &str) -> Result<(), String>;

enum Kind {
    Switch(fn(&mut Config, bool)),
    /// One of two words, of which the first is the default. The function is told whether it is the second.
    Choice([&'static str; 2], fn(&mut Config, bool)),
    Scope,
    /// Above zero.
    Count(fn(&mut Config, i64)),
    /// Texts in quotes, of which the function may refuse some. These guard privacy, so they are rescued from bad syntax.
    List(AddItem),
}

/// Table, key and kind.
const SETTINGS: &[(&str, &str, Kind)] = &[
    ("history", "ignore", Kind::List(add_pattern)),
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
    ("sync", "skip", Kind::List(add_skipped)),
    ("sync", "up", Kind::Choice(["all", "this-host"], |config, own| config.history.this_host_only = own)),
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
        for (_, key, kind) in SETTINGS {
            if let Kind::List(add) = kind {
                parser.rescue_list(text, key, *add);
            }
        }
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
            Kind::List(add) => return self.set_list(key, value, *add),
        };
        self.mistakes.extend(outcome.err().map(|wanted| (offset, format!("`{key}` must be {wanted}"))));
    }

    fn set_list(&mut self, key: &str, value: &Spanned<DeValue<'_>>, add: AddItem) {
        let items = value.get_ref().as_array().map_or(std::slice::from_ref(value), |items| &items[..]);
        for item in items {
            let mistake = match item.get_ref().as_str() {
                None => Some(format!("`{key}` must be a list of texts in quotes")),
                Some(text) => add(&mut self.config, text).err(),
            };
            self.mistakes.extend(mistake.map(|mistake| (item.span().start, mistake)));
        }
    }

    /// Takes what stands in quotes from `key` up to the next setting, as written, for when TOML cannot make it out.
    fn rescue_list(&mut self, text: &str, key: &str, add: AddItem) {
        let starts_setting = |line: &str| SETTINGS.iter().any(|(_, key, _)| is_setting(line, key));
        let mut in_list = false;
        for line in text.lines().map(str::trim) {
            in_list = is_setting(line, key) || in_list && !starts_setting(line);
            let mut rest = line;
            while in_list
                && let Some((before, after)) = rest.split_once(['"', '\'', '#'])
                && let Some(quote) = rest[before.len()..].chars().next().filter(|&mark| mark != '#')
            {
                let pattern;
                (pattern, rest) = after.split_once(quote).unwrap_or((after.trim_end_matches([']', ',']), ""));
                // A stray quote makes the punctuation between two patterns look like one.
                if pattern.contains(char::is_alphanumeric) {
                    let _ = add(&mut self.config, pattern);
                }
            }
        }
    }
}

/// The message leaves the pattern out, since it goes to the log and may be the very text to be kept from it.
fn add_pattern(config: &mut Config, pattern: &str) -> Result<(), String> {
    if pattern.is_empty() {
        return Err("an empty ignore pattern would match every line, and is left out".to_owned());
    }
    let compiled = compile(pattern);
    config.history.ignore.extend(compiled.clone().or_else(|_| compile(&regex::escape(pattern))));
    compiled.map(drop).map_err(|error| {
        let error = error.to_string();
        let cause = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
        format!("this ignore pattern is not a regular expression ({cause}), and is matched as plain text")
    })
}

fn add_skipped(config: &mut Config, name: &str) -> Result<(), String> {
    name.parse().map(|name| config.history.sync_skip.push(name)).map_err(|error: BadHistoryName| error.to_string())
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
        format!("unknown setting `{key}`: settings go under [history], [editor], [picker] and [sync]")
    } else {
        format!("unknown setting `{key}`: [{table}] has {}", known.join(", "))
    }
}
