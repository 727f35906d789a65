//! The inputrc language. `docs/inputrc.md` is its manual.

mod binding;
mod condition;
mod dump;
mod notation;
mod variables;

pub use binding::binding_named;
pub use dump::dump;
use editd_protocol::InputrcFile;
use editd_protocol::limits::EDITRC_BYTES;
pub use notation::show;
pub use variables::{set_variable, variable};

use crate::editrc::Mistakes;
use crate::editrc::notation::quoted;
use crate::limits::INCLUDE_DEPTH;
use crate::settings::Settings;
use crate::{Report, TooLarge};

/// Runs the first of `files`; the others are there to be included. A mistake costs only its own line.
pub fn source(settings: &mut Settings, files: &[InputrcFile]) -> Report {
    let mut reader = Reader::new(settings, files);
    if let Some(first) = files.first()
        && let Err(cause) = reader.include(&first.name)
    {
        reader.mistakes.add(&first.name, 1, cause);
    }
    let report = reader.mistakes.into_report(String::new());
    // A `set keymap` ends with the file.
    settings.binding_keymap = None;
    report
}

/// Runs lines that come from no file. A `set keymap` among them lasts.
pub fn run(settings: &mut Settings, text: &str) -> Report {
    let mut reader = Reader::new(settings, &[]);
    reader.read("inputrc", text);
    reader.mistakes.into_report(String::new())
}

struct Reader<'a> {
    settings: &'a mut Settings,
    files: &'a [InputrcFile],
    /// The files that are being read, outermost first.
    open: Vec<&'a str>,
    /// All that has been read, with each file as often as it was included.
    bytes: usize,
    mistakes: Mistakes,
}

/// An `$if` that has not ended.
struct Branch {
    line: usize,
    holds: bool,
    /// Whether the lines around it apply.
    is_reached: bool,
}

/// The first word, and what follows the blanks after it.
fn split_word(text: &str) -> (&str, &str) {
    text.split_once([' ', '\t']).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

impl<'a> Reader<'a> {
    fn new(settings: &'a mut Settings, files: &'a [InputrcFile]) -> Self {
        settings.generation += 1;
        Self { settings, files, open: Vec::new(), bytes: 0, mistakes: Mistakes::default() }
    }

    fn include(&mut self, name: &str) -> Result<(), String> {
        let file = self.files.iter().find(|file| file.name == name);
        let file = file.ok_or_else(|| format!("cannot include {}: it was not read", quoted(name)))?;
        if let Some(error) = &file.error {
            return Err(editd_text::harmless(error).into_owned());
        }
        // One file may go by several names.
        if self.open.contains(&file.text.as_str()) {
            return Err(format!("{} is already being read, so including it would never end", quoted(name)));
        }
        if self.open.len() > INCLUDE_DEPTH {
            return Err(format!("files may include files only {INCLUDE_DEPTH} deep"));
        }
        let size = self.bytes + file.text.len();
        TooLarge::check("inputrc with its includes", size, EDITRC_BYTES).map_err(|error| error.to_string())?;
        self.bytes = size;
        self.open.push(&file.text);
        self.read(&file.name, &file.text);
        self.open.pop();
        Ok(())
    }

    fn read(&mut self, file_name: &str, text: &str) {
        let mut branches = Vec::new();
        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            if let Err(cause) = self.run_line(line.trim_matches([' ', '\t', '\r']), number, &mut branches) {
                self.mistakes.add(file_name, number, cause);
            }
        }
        for branch in branches {
            self.mistakes.add(file_name, branch.line, "this `$if` has no `$endif`");
        }
    }

    fn run_line(&mut self, line: &str, number: usize, branches: &mut Vec<Branch>) -> Result<(), String> {
        let applies = branches.last().is_none_or(|branch| branch.is_reached && branch.holds);
        let Some(directive) = line.strip_prefix('$') else {
            return match split_word(line) {
                _ if !applies || line.is_empty() || line.starts_with('#') => Ok(()),
                (word, rest) if word.eq_ignore_ascii_case("set") => {
                    let (name, value) = split_word(rest);
                    set_variable(self.settings, name, value)
                }
                _ => binding::run(self.settings, line),
            };
        };
        let (name, argument) = split_word(directive.trim_start());
        match name.to_ascii_lowercase().as_str() {
            "if" => {
                let holds = if applies { condition::holds(self.settings, argument) } else { Ok(false) };
                branches.push(Branch { line: number, holds: holds == Ok(true), is_reached: applies });
                holds?;
            }
            "else" => branches.last_mut().ok_or("`$else` has no `$if`")?.holds ^= true,
            "endif" => _ = branches.pop().ok_or("`$endif` has no `$if`")?,
            _ if !applies => {}
            "include" if argument.is_empty() => return Err("`$include` needs the name of a file".into()),
            "include" => self.include(argument)?,
            _ => {
                return Err(format!("unknown directive {}; inputrc has $if, $else, $endif and $include", quoted(name)));
            }
        }
        Ok(())
    }
}
