//! The editrc language. `docs/editrc.md` is its manual.

mod bind;
pub mod notation;
mod setty;

use std::fmt::Display;

use editd_protocol::Mode;
use editd_protocol::limits::EDITRC_BYTES;
use editd_tokenizer::{Status, tokenize};

use crate::limits::{PATTERN_BYTES, REPORT_BYTES, REPORTED_ERRORS};
use crate::line::motion::WordMarks;
use crate::line::pattern::Matcher;
use crate::settings::Settings;
use crate::{CommandError, Report, TooLarge};

/// Lines with this prefix are for every program. libedit takes it for another program's name, and skips them.
const OWN_PREFIX: &str = "editd";

/// A file's mistakes, as `FILE:LINE: cause`. Those past the limit are only counted.
#[derive(Default)]
pub struct Mistakes {
    reported: Vec<String>,
    unreported: usize,
    last_place: String,
}

impl Mistakes {
    pub fn add(&mut self, file_name: &str, line: usize, cause: impl Display) {
        self.last_place = format!("{}:{line}", editd_text::harmless(file_name));
        if self.reported.len() < REPORTED_ERRORS {
            self.reported.push(format!("{}: {cause}", self.last_place));
        } else {
            self.unreported += 1;
        }
    }

    pub fn into_report(self, output: String) -> Report {
        let Self { reported: mut errors, unreported, last_place } = self;
        errors.extend((unreported > 0).then(|| format!("{last_place}: {unreported} more mistakes, up to this line")));
        Report { output, errors }
    }
}

/// Runs a file. A mistake costs only its own line.
pub fn source(settings: &mut Settings, file_name: &str, text: &str) -> Report {
    let (mut output, mut mistakes) = (String::new(), Mistakes::default());
    if let Err(error) = TooLarge::check("the file", text.len(), EDITRC_BYTES) {
        mistakes.add(file_name, 1, error);
        return mistakes.into_report(output);
    }
    for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
        match split(line).and_then(|words| run(settings, &words, output.len() < REPORT_BYTES)) {
            Ok(printed) => output.push_str(&printed),
            Err(error) => mistakes.add(file_name, number, error),
        }
    }
    mistakes.into_report(output)
}

/// The words of a line; none for a comment.
pub fn split(line: &str) -> Result<Vec<String>, CommandError> {
    if line.trim_start().starts_with('#') {
        return Ok(Vec::new());
    }
    let tokens = tokenize(line, None, None);
    match tokens.status {
        Status::Complete => Ok(tokens.argv),
        _ => Err(CommandError::Failed("a quote is not closed".into())),
    }
}

/// Runs one command, and returns what it prints. Listings are not even made unless `printing`.
pub fn run(settings: &mut Settings, words: &[String], printing: bool) -> Result<String, CommandError> {
    let Some((first, arguments)) = words.split_first() else { return Ok(String::new()) };
    let name = match first.split_once(':') {
        Some((program, name)) if is_for(program, &settings.program) => name,
        Some(_) => return Ok(String::new()),
        None => first,
    };
    let plain: Vec<&str> = arguments.iter().map(String::as_str).take_while(|word| !word.starts_with('#')).collect();
    settings.generation += 1;
    let result = match (name, &plain[..]) {
        ("bind", _) => bind::run(settings, arguments, printing),
        ("edit", [switch @ ("on" | "off")]) => {
            settings.state.editing = *switch == "on";
            Ok(String::new())
        }
        ("edit", _) => Err("expected `on` or `off`".into()),
        ("history", _) => history(settings, &plain).map(|()| String::new()),
        ("echotc", _) => settings.terminal.echotc(&arguments[..plain.len()]),
        ("gettc", [capability]) => settings.terminal.gettc(capability),
        ("gettc", _) => Err("expected the name of a capability".into()),
        ("settc", [capability, value]) => settings.terminal.settc(capability, value),
        ("settc", _) => Err("expected a capability and a value".into()),
        ("setty", _) => setty::run(&mut settings.tty, &plain),
        ("wordchars", _) => word_marks(settings, arguments),
        ("telltc", _) => Ok(settings.terminal.telltc()),
        _ => {
            return Err(CommandError::Unknown(format!(
                "unknown command {}; editrc has bind, echotc, edit, history, settc, setty, telltc and wordchars",
                notation::quoted(name)
            )));
        }
    };
    match result {
        Ok(output) => Ok(if printing { output } else { String::new() }),
        Err(cause) if cause.starts_with(name) => Err(CommandError::Failed(cause)),
        Err(cause) => Err(CommandError::Failed(format!("{name}: {cause}"))),
    }
}

fn is_for(pattern: &str, program: &str) -> bool {
    pattern == OWN_PREFIX || !pattern.is_empty() && Matcher::new(pattern).pattern().matches(program)
}

/// `list` prints only at the `ed-command` prompt, which has a history to show.
fn history(settings: &mut Settings, arguments: &[&str]) -> Result<(), String> {
    match arguments {
        [] | ["list"] => {}
        ["size", size] => settings.state.history_size = Some(number(size)?),
        ["unique", unique] => settings.state.history_unique = number(unique)? != 0,
        _ => return Err("expected `list`, `size N` or `unique N`".into()),
    }
    Ok(())
}

fn word_marks(settings: &mut Settings, arguments: &[String]) -> Result<String, String> {
    let usual = if settings.state.mode == Mode::Vi { WordMarks::VI } else { WordMarks::EMACS };
    match arguments {
        [] => return Ok(settings.word_marks.as_deref().unwrap_or(usual).to_owned()),
        [marks] if marks.len() <= PATTERN_BYTES => settings.word_marks = Some(marks.clone()),
        _ => return Err("expected the marks that belong to a word, as one word".into()),
    }
    Ok(String::new())
}

/// A number as C writes it.
fn number(word: &str) -> Result<u64, String> {
    let parsed = match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => u64::from_str_radix(digits, 16),
        None => u64::from_str_radix(word, if word.starts_with('0') { 8 } else { 10 }),
    };
    parsed.map_err(|_| format!("{} is not a whole number", notation::quoted(word)))
}
