//! The prompt before the line, whose last row a search or the mode's name can change.

use super::Display;
use crate::TooLarge;
use crate::screen::Prompt;

pub struct MainPrompt {
    text: String,
    parsed: Prompt,
    /// The last changed text, so that it is not parsed for every key.
    changed: (String, Prompt),
}

impl MainPrompt {
    pub fn new(text: &str) -> Result<Self, TooLarge> {
        Ok(Self { parsed: Display::parse_prompt(text)?, text: text.to_owned(), changed: Default::default() })
    }

    /// With `last_row` in place of its own, or else with `prefix` before that.
    pub fn shown(&mut self, prefix: &str, last_row: Option<&str>) -> &Prompt {
        if prefix.is_empty() && last_row.is_none() {
            return &self.parsed;
        }
        let (upper, own) = self.text.split_at(self.text.rfind('\n').map_or(0, |newline| newline + 1));
        let text = last_row.map_or_else(|| [upper, prefix, own].concat(), |row| [upper, row].concat());
        if text != self.changed.0 {
            self.changed.1 = Prompt::parse(&text);
            self.changed.0 = text;
        }
        &self.changed.1
    }
}
