//! Keys and variables, as the C interface changes and reads them.

use editd_protocol::Keys;
use editd_protocol::readline::{Action, Change, KeymapName};

use crate::keymap::Binding;
use crate::state::Variable;
use crate::{Editor, inputrc};

impl Editor {
    /// Returns the mistakes in it. The rest of a file still applies.
    pub fn apply_change(&mut self, change: &Change) -> Vec<String> {
        self.settings.functions_replace_commands = true;
        let mut result = Ok(());
        match change {
            Change::ReadlineKeys => self.set_keys(Keys::Readline),
            Change::Program(name) => self.set_program(name),
            Change::Inputrc(files) => return self.source_inputrc(files).errors,
            Change::InputrcLines(text) => {
                result = inputrc::run(&mut self.settings, text).errors.pop().map_or(Ok(()), Err)
            }
            Change::Editrc { file_name, text } => return self.source(file_name, text).errors,
            Change::Variable { name, value } => result = inputrc::set_variable(&mut self.settings, name, value),
            Change::Function(name) => result = self.add_function(name, "").map_err(|error| error.to_string()),
            Change::Bind { keymap, keys, action } => result = self.bind(*keymap, keys, action),
        }
        self.settings.generation += 1;
        self.read.iter_mut().for_each(|read| read.line.command_mode &= self.settings.is_vi());
        result.err().into_iter().collect()
    }

    fn bind(&mut self, keymap: KeymapName, keys: &str, action: &Action) -> Result<(), String> {
        let binding = match action {
            Action::Nothing => None,
            Action::Named(name) => inputrc::binding_named(&self.settings, name),
            Action::Macro(text) => Some(Binding::Macro(text.as_str().into())),
        };
        self.settings.keymaps.get_mut(keymap).set(keys, binding).map_err(|error| error.to_string())
    }

    /// Without the characters that insert themselves because nothing is bound to them.
    pub fn bindings(&self, keymap: KeymapName) -> Vec<(String, Action)> {
        let action = |binding: &Binding| match binding {
            Binding::Command(command) => Action::Named(command.name.into()),
            Binding::Function(name) => Action::Named(name.to_string()),
            Binding::Macro(text) => Action::Macro(text.to_string()),
        };
        self.settings.keymaps.get(keymap).iter().map(|(keys, binding)| (keys.into(), action(binding))).collect()
    }

    /// An inputrc variable's value.
    pub fn variable(&self, name: &str) -> Option<String> {
        inputrc::variable(&self.settings, name)
    }

    /// The names and values of them all.
    pub fn variables(&self) -> Vec<(String, String)> {
        Variable::ALL.iter().filter_map(|it| Some((it.name().into(), self.variable(it.name())?))).collect()
    }
}
