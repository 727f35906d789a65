//! libedit's patterns: text matches if it holds the pattern as it is, or as a POSIX basic regular expression.

use editd_text::floor_boundary;
use regex::{Regex, RegexBuilder};

use crate::Pattern;
use crate::limits::{PATTERN_BYTES, REGEX_BYTES};

#[derive(Clone, Debug, Default)]
pub struct Matcher {
    literal: String,
    /// `None` when the pattern has no special character, or is no valid expression.
    regex: Option<Regex>,
}

impl Matcher {
    pub fn new(pattern: &str) -> Self {
        let special = pattern.len() <= PATTERN_BYTES && pattern.contains(['.', '*', '[', '\\', '^', '$']);
        let regex = special.then(|| translate(pattern)).flatten().and_then(|translated| {
            RegexBuilder::new(&format!("{}|{translated}", regex::escape(pattern)))
                .dot_matches_new_line(true)
                .size_limit(REGEX_BYTES)
                .dfa_size_limit(REGEX_BYTES)
                .build()
                .ok()
        });
        Self { literal: pattern.to_owned(), regex }
    }

    pub fn is_empty(&self) -> bool {
        self.literal.is_empty()
    }

    pub fn pattern(&self) -> Pattern<'_> {
        match &self.regex {
            Some(regex) => Pattern::Regex(regex),
            None if self.literal.is_empty() => Pattern::Any,
            None => Pattern::Contains(&self.literal),
        }
    }

    /// Where the first match at or after `offset` starts.
    pub fn first_from(&self, text: &str, offset: usize) -> Option<usize> {
        match &self.regex {
            Some(regex) => regex.find_at(text, offset).map(|found| found.start()),
            None => text[offset..].find(&self.literal).map(|start| offset + start),
        }
    }

    /// Where the last match at or before `offset` starts.
    pub fn last_up_to(&self, text: &str, offset: usize) -> Option<usize> {
        let Some(regex) = &self.regex else {
            return text[..floor_boundary(text, offset + self.literal.len())].rfind(&self.literal);
        };
        // An expression only searches forward, so halve the stretch in which the last match can start.
        let start_from = |from| regex.find_at(text, from).map(|found| found.start()).filter(|&start| start <= offset);
        let (mut best, mut ceiling) = (start_from(0)?, offset);
        while best < ceiling {
            let middle = best + (ceiling - best).div_ceil(2);
            match start_from(middle) {
                Some(start) => best = start,
                None => ceiling = middle - 1,
            }
        }
        Some(best)
    }
}

/// Rewrites a basic regular expression, with the GNU additions, for the `regex` crate. It has no back-references.
fn translate(pattern: &str) -> Option<String> {
    let mut translated = String::new();
    let mut rest = pattern;
    // Here `^` anchors and `*` is an ordinary character.
    let mut at_start = true;
    while let Some(character) = take(&mut rest) {
        let was_at_start = std::mem::take(&mut at_start);
        match character {
            '\\' => match take(&mut rest)? {
                opening @ ('(' | '|') => {
                    translated.push(opening);
                    at_start = true;
                }
                operator @ (')' | '{' | '}' | '+' | '?') => translated.push(operator),
                class @ ('<' | '>' | 'b' | 'B' | 'w' | 'W' | 's' | 'S') => translated.extend(['\\', class]),
                '1'..='9' => return None,
                other => push_literal(&mut translated, other),
            },
            '^' if was_at_start => {
                translated.push('^');
                at_start = true;
            }
            '$' if rest.is_empty() || rest.starts_with("\\)") || rest.starts_with("\\|") => translated.push('$'),
            '*' if !was_at_start => translated.push('*'),
            '.' => translated.push('.'),
            '[' => translate_set(&mut rest, &mut translated)?,
            other => push_literal(&mut translated, other),
        }
    }
    Some(translated)
}

fn translate_set(rest: &mut &str, translated: &mut String) -> Option<()> {
    translated.push('[');
    if let Some(members) = rest.strip_prefix('^') {
        translated.push('^');
        *rest = members;
    }
    let mut first = true;
    loop {
        if rest.starts_with("[:") {
            let (class, after) = rest.split_at(rest.find(":]")? + 2);
            translated.push_str(class);
            *rest = after;
        } else {
            match take(rest)? {
                ']' if !first => break,
                '-' if !first && !rest.starts_with(']') => translated.push('-'),
                member => push_literal(translated, member),
            }
        }
        first = false;
    }
    translated.push(']');
    Some(())
}

fn take(rest: &mut &str) -> Option<char> {
    rest.chars().next().inspect(|character| *rest = &rest[character.len_utf8()..])
}

fn push_literal(translated: &mut String, character: char) {
    translated.push_str(&regex::escape(character.encode_utf8(&mut [0; 4])));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_are_basic_regular_expressions() {
        let cases = [
            ("a.c", "xabcx", true),
            ("^git", "a git", false),
            ("^git", "git a", true),
            ("s$", "ls", true),
            ("$HOME", "cd $HOME", true),
            ("f(x|y)+.", "f(x|y)+1", true),
            ("f(x|y)+.", "fx1", false),
            (r"\(ab\)\{2\}", "abab", true),
            (r"cat\|dog", "hotdog", true),
            ("*.rs", "ls *.rs", true),
            ("*.rs", "main.rs", false),
            ("[[:digit:]x-z]", "y", true),
            ("[^]a]", "]a", false),
            ("a[1]", "a[1]", true),
            ("open[", "open[", true),
            (r"\<in\>", "bin", false),
        ];
        for (pattern, text, expected) in cases {
            assert_eq!(Matcher::new(pattern).pattern().matches(text), expected, "{pattern} in {text}");
        }
    }

    #[test]
    fn the_last_match_is_found_from_any_offset() {
        let text = "éab日ab ab";
        for pattern in ["ab", "a."] {
            let found = [0, 2, 4, 7, 9, 12].map(|offset| Matcher::new(pattern).last_up_to(text, offset));
            assert_eq!(found, [None, Some(2), Some(2), Some(7), Some(7), Some(10)]);
        }
    }
}
