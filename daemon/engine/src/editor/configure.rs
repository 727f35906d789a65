//! What a client sets once, for all its reads.

use editd_protocol::{EditorState, InputrcFile, Keys, Mode, TtySetting};
use editd_text::Charset;

use super::Editor;
use crate::limits::{FUNCTION_BYTES, KEYMAP_BYTES};
use crate::screen::Terminal;
use crate::{CommandError, Preferences, Report, TooLarge, dialects, editrc, inputrc};

impl Editor {
    /// The name that editrc's `prog:` lines match.
    pub fn set_program(&mut self, name: &str) {
        name.clone_into(&mut self.settings.program);
    }

    /// Resets the key bindings to this dialect's. The mode stays.
    pub fn set_keys(&mut self, keys: Keys) {
        self.settings.set_dialect(dialects::of(keys));
    }

    /// With libedit's keys, it also resets the bindings to this mode's.
    pub fn set_mode(&mut self, mode: Mode) {
        self.settings.set_mode(mode);
        self.settings.program_bindings.iter_mut().for_each(Vec::clear);
        self.follow_mode();
    }

    /// `$TERM` and its compiled terminfo entry. Until this is called, and for `""` or `dumb`, no escape is written.
    pub fn set_terminal(&mut self, name: &str, terminfo: &[u8]) {
        self.settings.terminal = Terminal::new(name, terminfo);
        name.clone_into(&mut self.settings.terminal_name);
    }

    pub fn set_locale(&mut self, locale: &str) {
        self.settings.charset = Charset::of_locale(locale);
        self.settings.generation += 1;
        self.input.decoder.set_charset(self.settings.charset);
    }

    pub fn charset(&self) -> Charset {
        self.settings.charset
    }

    /// Colour is on to begin with.
    pub fn set_color(&mut self, on: bool) {
        self.settings.color = on;
    }

    pub fn set_preferences(&mut self, preferences: Preferences) {
        self.settings.preferences = preferences;
    }

    /// Lets `bind` name a function of the client's.
    pub fn add_function(&mut self, name: &str, help: &str) -> Result<(), TooLarge> {
        let others = self.settings.functions.iter().filter(|(other, _)| ***other != *name);
        let functions = others.map(|(name, help)| (&**name, help.as_str())).chain([(name, help)]);
        let size = functions.map(|(name, help)| size_of::<(String, String)>() + name.len() + help.len()).sum();
        TooLarge::check("the functions", size, FUNCTION_BYTES)?;
        self.settings.functions.insert(name.into(), help.to_owned());
        Ok(())
    }

    /// From now on, what [`command`](Self::command) binds outlasts a `bind -e` or `bind -v` of the user's.
    pub fn keep_bindings(&mut self) {
        self.settings.program_bindings.get_or_insert_default();
    }

    /// Runs an editrc file. A mistake is reported, and the other lines still apply.
    pub fn source(&mut self, file_name: &str, text: &str) -> Report {
        let report = editrc::source(&mut self.settings, file_name, text);
        self.follow_mode();
        report
    }

    /// Runs an inputrc, which is the first of `files`. The others are those that it may include.
    pub fn source_inputrc(&mut self, files: &[InputrcFile]) -> Report {
        let report = inputrc::source(&mut self.settings, files);
        self.follow_mode();
        report
    }

    /// Runs one editrc command, or `gettc CAP`, and returns what it prints.
    pub fn command(&mut self, words: &[String]) -> Result<String, CommandError> {
        let mut kept = self.settings.program_bindings.take();
        let result = editrc::run(&mut self.settings, words, true);
        if let (Some(kept), [name, arguments @ ..], Ok("")) = (&mut kept, words, result.as_deref())
            && name == "bind"
        {
            keep_binding(kept, arguments);
        }
        self.settings.program_bindings = kept;
        self.follow_mode();
        result
    }

    pub fn state(&self) -> EditorState {
        self.settings.state
    }

    /// What `setty` has fixed for editing, and for the time after it.
    pub fn tty_settings(&self) -> (Vec<TtySetting>, Vec<TtySetting>) {
        (self.settings.tty.edit.clone(), self.settings.tty.execute.clone())
    }

    fn follow_mode(&mut self) {
        if let Some(read) = &mut self.read {
            read.line.command_mode &= self.settings.is_vi();
        }
    }
}

/// The program's own change of mode still resets its bindings.
fn keep_binding(kept: &mut Vec<Vec<String>>, arguments: &[String]) {
    if arguments.iter().take_while(|word| word.starts_with('-')).any(|options| options.contains(['e', 'v'])) {
        return kept.clear();
    }
    kept.retain(|earlier| earlier != arguments);
    if kept.iter().flatten().map(|word| size_of::<String>() + word.len()).sum::<usize>() < KEYMAP_BYTES {
        kept.push(arguments.to_vec());
    }
}
