//! editrc commands and files, and the terminal's capabilities.

use std::ffi::c_int;
use std::path::PathBuf;

use editd::EditorState;
use editd_engine::CommandError;
use editd_sys::terminal;

use super::{EditLine, Editor, environment};
use crate::boundary::{is_privileged, status};
use crate::history::{H_SETSIZE, H_SETUNIQUE};
use crate::locale;
use crate::text::Terminated;

/// A capability, in the form that `EL_GETTC` gives it.
#[derive(Clone, Copy)]
pub enum Capability {
    Number(c_int),
    /// NULL when the terminal lacks it.
    Text(*const u8),
}

impl EditLine {
    /// With `el_parse`'s results.
    pub fn parse(&self, words: Vec<String>) -> c_int {
        let lists_history = words == ["history"] || words == ["history", "list"];
        let result = self.with_history_settings(|editor| match editor.run(words) {
            Ok(output) => {
                editor.streams.output.write(&output);
                0
            }
            Err(CommandError::Unknown(_)) => -1,
            Err(CommandError::Failed(message)) => {
                editor.streams.errors.complain(message);
                1
            }
        });
        if lists_history {
            let entries = self.own_entries().into_iter();
            let listing: String = entries.map(|(number, text)| format!("{number}\t{text}\n")).collect();
            let listing = if listing.is_empty() { listing } else { editd_text::printable_lines(&listing) };
            self.with((), |editor| editor.streams.output.write(&listing));
        }
        result
    }

    /// The user's own file for `None`.
    pub fn source(&self, path: Option<PathBuf>) -> c_int {
        let getenv = self.with(None, |editor| editor.getenv);
        let variable = |name| environment::variable(getenv, name).filter(|_| !is_privileged());
        let usual = || variable("HOME").map(|home| PathBuf::from(home).join(".editrc"));
        let Some(path) = path.or_else(|| variable("EDITRC").map(PathBuf::from)).or_else(usual) else { return -1 };
        self.with_history_settings(|editor| {
            editor.note_locale();
            let Some(report) = editor.backend.source(&path, &editor.streams) else { return -1 };
            editor.streams.output.write(&report.output);
            report.errors.iter().for_each(|error| editor.streams.errors.complain(error));
            status(report.errors.is_empty())
        })
    }

    /// Runs commands, and then gives the attached list what `history size` and `history unique` have changed.
    fn with_history_settings(&self, commands: impl FnOnce(&mut Editor) -> c_int) -> c_int {
        let (result, changes) = self.with((-1, None), |editor| {
            let before = editor.history_source().map(|source| (source, editor.state()));
            (commands(editor), before.map(|(source, before)| (source, before, editor.state())))
        });
        if let Some((source, before, EditorState { history_size, history_unique, .. })) = changes {
            if let Some(size) = history_size.filter(|_| history_size != before.history_size) {
                source.set(H_SETSIZE, size.try_into().unwrap_or(c_int::MAX));
            }
            if history_unique != before.history_unique {
                source.set(H_SETUNIQUE, history_unique.into());
            }
        }
        result
    }
}

impl Editor {
    pub fn state(&mut self) -> EditorState {
        self.backend.state(&self.streams)
    }

    pub fn run(&mut self, words: Vec<String>) -> Result<String, CommandError> {
        self.note_locale();
        if words.first().is_some_and(|command| command.ends_with("tc")) {
            self.note_size();
        }
        self.backend.command(words, &self.streams)
    }

    /// Outside a read, nobody else looks at the window.
    fn note_size(&mut self) {
        let Some(input) = self.streams.input.terminal().filter(|_| self.size_is_stale) else { return };
        self.size_is_stale = false;
        let size = terminal::size(input);
        for (name, value) in [("co", size.columns), ("li", size.rows)].into_iter().filter(|&(_, value)| value > 0) {
            let _ = self.backend.command(vec!["settc".into(), name.into(), value.to_string()], &self.streams);
        }
    }

    pub fn gettc(&mut self, name: &str) -> Option<String> {
        self.run(vec!["gettc".into(), name.into()]).ok()
    }

    pub fn capability(&mut self, name: &str) -> Option<Capability> {
        let value = self.gettc(name)?;
        Some(match name {
            "co" | "li" | "Co" => Capability::Number(value.parse().ok()?),
            // libedit gives its other flags as "yes" or "no".
            "xt" | "MT" => Capability::Number((value == "yes").into()),
            _ if value.is_empty() => Capability::Text(std::ptr::null()),
            _ => Capability::Text(self.keep(&value)),
        })
    }

    /// A string that lasts as long as the editor.
    pub fn keep(&mut self, text: &str) -> *const u8 {
        self.kept.entry(text.to_owned()).or_insert_with(|| Terminated::new(locale::encode(text))).as_ptr()
    }
}
