//! What the editor wants shown.

use editd_protocol::{Span, Style};
use editd_text::Charset;

use super::Prompt;

/// The user's settings that change how text is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Look {
    pub color: bool,
    /// Widths add up per character, not per grapheme.
    pub char_widths: bool,
    pub charset: Charset,
}

impl Default for Look {
    fn default() -> Self {
        Self { color: true, char_widths: false, charset: Charset::UTF_8 }
    }
}

impl Look {
    /// `fancy` where the locale can write it, else `plain`.
    pub fn symbol(self, fancy: &'static str, plain: &'static str) -> &'static str {
        if self.can_write(fancy) { fancy } else { plain }
    }

    #[inline]
    pub(super) fn can_write(self, text: &str) -> bool {
        // Latin-1 is encoded as Windows-1252, whose additions are control codes to a Latin-1 terminal.
        let is_faulty = |character: &str| matches!(*self.charset.encode(character), [b'?' | 0x80..=0x9f]);
        self.charset == Charset::UTF_8 || !text.matches(|character: char| !character.is_ascii()).any(is_faulty)
    }
}

/// One row below the line. It is made harmless and clipped when it is drawn.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    pub pieces: Vec<(String, Style)>,
}

impl Row {
    pub fn push(&mut self, text: impl Into<String>, style: Style) {
        self.pieces.push((text.into(), style));
    }

    pub fn pad(&mut self, columns: usize, style: Style) {
        self.push(" ".repeat(columns), style);
    }

    #[cfg(test)]
    pub fn text(&self) -> String {
        self.pieces.iter().map(|(text, _)| text.as_str()).collect::<String>().trim_end().to_owned()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CursorShape {
    /// The shape that the user gave the terminal.
    #[default]
    Unchanged,
    Bar,
    Block,
    Underline,
}

#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    pub prompt: &'a Prompt,
    pub right_prompt: &'a Prompt,
    pub continuation: &'a Prompt,
    /// The vi mode, shown before the prompt's last row.
    pub indicator: &'a str,
    pub text: &'a str,
    pub cursor: usize,
    /// The lowest offset in `text` that changed since the last draw; `usize::MAX` if none did.
    pub changed_from: usize,
    /// Where spans overlap, the one that starts later wins.
    pub spans: &'a [Span],
    pub suggestion: &'a str,
    pub below: &'a [Row],
    /// Comes last, as far as the window has room.
    pub toolbar: &'a Prompt,
    /// Puts the cursor in a row of `below`, at a byte offset in its text.
    pub cursor_below: Option<(usize, usize)>,
    pub shape: CursorShape,
}
