//! Just enough of the shell's grammar to tell where a command of several lines ends.

use std::collections::VecDeque;

/// Takes a script a line at a time.
#[derive(Default)]
pub(super) struct Scanner {
    quote: Option<char>,
    /// Brackets and compound commands that are open.
    depth: usize,
    /// The words that will end the open here-documents.
    terminators: VecDeque<String>,
}

impl Scanner {
    /// The word that ends the last here-document which `line` opens.
    pub fn terminator_of(line: &str) -> Option<String> {
        let mut scanner = Self::default();
        scanner.completes(line);
        scanner.terminators.pop_back()
    }

    /// Whether a command ends with this line.
    pub fn completes(&mut self, line: &str) -> bool {
        let mut goes_on = false;
        match self.terminators.front() {
            Some(terminator) if ends_here_document(line, terminator) => drop(self.terminators.pop_front()),
            Some(_) => {}
            None => goes_on = self.scan(line),
        }
        !goes_on && self.quote.is_none() && self.depth == 0 && self.terminators.is_empty()
    }

    /// True if the line ends in a backslash or an operator.
    fn scan(&mut self, line: &str) -> bool {
        let (mut rest, mut at_command) = (line, true);
        while let Some(character) = rest.chars().next() {
            let mut length = character.len_utf8();
            match (self.quote, character) {
                (Some(quote), _) if quote == character => self.quote = None,
                (None | Some('"' | '`'), '\\') => match rest[1..].chars().next() {
                    Some(escaped) => length += escaped.len_utf8(),
                    None => return true,
                },
                (Some(_), _) | (None, ' ' | '\t' | '>') => {}
                (None, '\'' | '"' | '`') => (self.quote, at_command) = (Some(character), false),
                (None, '#') => return false,
                (None, '<') => length = self.redirection(rest),
                (None, '(') => (self.depth, at_command) = (self.depth + 1, true),
                (None, ')') => (self.depth, at_command) = (self.depth.saturating_sub(1), true),
                (None, ';' | '&' | '|') => at_command = true,
                (None, _) => {
                    length = rest.find(|next| ends_word(next) || "'\"`\\".contains(next)).unwrap_or(rest.len());
                    at_command = at_command && self.keyword(&rest[..length]);
                }
            }
            rest = &rest[length..];
        }
        ["|", "&&", "()"].iter().any(|operator| line.trim_end().ends_with(operator))
    }

    /// Notes the first word of a command. True if another command follows it.
    fn keyword(&mut self, word: &str) -> bool {
        match word {
            // A pattern's lone `)` closes a level, so a `case` opens many, and `esac` closes them all.
            "case" => self.depth += 1 << 10,
            "esac" => self.depth = 0,
            "if" | "for" | "while" | "until" | "select" | "{" => self.depth += 1,
            "fi" | "done" | "}" => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        matches!(word, "if" | "then" | "elif" | "else" | "while" | "until" | "do" | "{" | "!" | "time")
    }

    /// Notes a here-document that `text` opens, and gives the length of the redirection.
    fn redirection(&mut self, text: &str) -> usize {
        let arrows = text.bytes().take_while(|&byte| byte == b'<').count();
        if arrows != 2 {
            return arrows;
        }
        let word = text[2..].trim_start_matches('-').trim_start();
        let length = match word.chars().next() {
            Some(quote @ ('\'' | '"')) => word[1..].find(quote).map_or(word.len(), |end| end + 2),
            _ => word.find(ends_word).unwrap_or(word.len()),
        };
        let terminator = word[..length].replace(['\'', '"', '\\'], "");
        // A number is more likely a shift, as in `$((1 << 20))`.
        if !terminator.bytes().all(|byte| byte.is_ascii_digit()) {
            self.terminators.push_back(terminator);
        }
        text.len() - word.len() + length
    }
}

pub(super) fn ends_here_document(line: &str, terminator: &str) -> bool {
    line.trim_start_matches('\t') == terminator
}

fn ends_word(character: char) -> bool {
    " \t;&|()<>".contains(character)
}
