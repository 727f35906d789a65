//! Finds the wrapped program's prompt: what it has printed on the cursor's row.

use editd_text::Charset;

/// More than any prompt; the rest of a longer row is dropped.
const ROW_BYTES: usize = 4 << 10;

/// The output since the last newline.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Row(Vec<u8>);

impl Row {
    pub fn extend(&mut self, output: &[u8]) {
        let start = output.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
        if start > 0 {
            self.0.clear();
        }
        self.0.extend(&output[start..]);
        self.0.drain(..self.0.len().saturating_sub(ROW_BYTES));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn prompt(&self) -> Prompt {
        Prompt::of(&self.0)
    }
}

/// Text and colours that can be drawn again and again.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prompt {
    pub text: String,
    pub columns: usize,
}

impl Prompt {
    pub fn of(output: &[u8]) -> Self {
        let decoded = Charset::from_env().decode(output);
        let (mut prompt, mut characters) = (Self::default(), decoded.chars());
        while let Some(character) = characters.next() {
            match character {
                '\x1b' => prompt.escape(&mut characters),
                '\r' => prompt = Self::default(),
                '\x08' if prompt.columns > 0 && prompt.text.pop().is_some() => prompt.columns -= 1,
                _ if character.is_control() && character != '\t' => {}
                _ => {
                    prompt.text.push(character);
                    prompt.columns += if character == '\t' { 1 } else { editd_text::char_width(character) };
                }
            }
        }
        prompt
    }

    fn escape(&mut self, characters: &mut std::str::Chars<'_>) {
        let sequence = characters.as_str();
        match characters.next() {
            Some('[') => match characters.find(|character| ('@'..='~').contains(character)) {
                Some('m') => self.text.extend(["\x1b", &sequence[..sequence.len() - characters.as_str().len()]]),
                // The cursor has moved away from what came before.
                Some('A' | 'B' | 'E' | 'F' | 'G' | 'H' | 'd' | 'f') => *self = Self::default(),
                _ => {}
            },
            Some(']' | 'P' | '_' | 'k') => {
                // It ends in a bell, or in Esc and one more character.
                let end = characters.find(|character| matches!(character, '\x07' | '\x1b'));
                end.filter(|&end| end == '\x1b').and_then(|_| characters.next());
            }
            Some('(' | ')') => drop(characters.next()),
            _ => {}
        }
    }

    /// Whether it ends as prompts do, and so is not just half a line of output.
    pub fn looks_whole(&self) -> bool {
        let visible =
            self.text.rsplit_once('\x1b').filter(|(_, last)| last.ends_with('m')).map_or(&*self.text, |(text, _)| text);
        visible.ends_with([' ', '>', '$', '#', '%', ':', '?'])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_text_and_colours_of_the_last_row_are_kept() {
        let mut row = Row::default();
        row.extend(b"old\r\n50%\rgone\x1b[H\x1b[2J\x1b]0;title\x07\x1b[1m");
        row.extend("日$\x1b[m ".as_bytes());
        assert_eq!(row.prompt(), Prompt { text: "\x1b[1m日$\x1b[m ".into(), columns: 4 });
        assert!(row.prompt().looks_whole() && !Prompt::of(b"working..").looks_whole());
    }
}
