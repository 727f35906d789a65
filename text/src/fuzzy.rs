//! Matches what was typed against short texts, such as completion candidates or the items of a list.

use std::ops::Range;

/// How well a text matches; the best is least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    Whole,
    Start,
    WordStart,
    Inside,
    /// The characters are there in order, with others between them.
    Scattered,
}

/// Case matters only if what was typed has a capital.
#[derive(Clone, Debug)]
pub struct Pattern {
    characters: Vec<char>,
    any_case: bool,
}

impl Pattern {
    pub fn new(typed: &str) -> Self {
        Self { characters: typed.chars().collect(), any_case: !typed.contains(char::is_uppercase) }
    }

    pub fn grade(&self, text: &str) -> Option<Grade> {
        self.scattered(text)
            .all(|found| found.is_some())
            .then(|| self.unbroken(text).map_or(Grade::Scattered, |(grade, _)| grade))
    }

    /// The bytes that match, in a text that has a grade.
    pub fn stretches(&self, text: &str) -> Vec<Range<usize>> {
        self.unbroken(text).map_or_else(|| self.scattered(text).flatten().collect(), |(_, bytes)| vec![bytes])
    }

    fn is(&self, wanted: char, had: char) -> bool {
        match had {
            _ if had == wanted => true,
            _ if had.is_ascii() => self.any_case && had.to_ascii_lowercase() == wanted,
            _ => self.any_case && had.to_lowercase().next() == Some(wanted),
        }
    }

    /// The first place of each character after that of the one before.
    fn scattered<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Option<Range<usize>>> + 'a {
        let mut rest = text.char_indices();
        let place = move |&wanted| rest.find(|&(_, had)| self.is(wanted, had)).map(|(at, had)| at..at + had.len_utf8());
        self.characters.iter().map(place)
    }

    /// The best place at which all the characters stand together.
    fn unbroken(&self, text: &str) -> Option<(Grade, Range<usize>)> {
        let (mut inside, mut before) = (None, None::<char>);
        for (start, first) in text.char_indices() {
            let mut rest = text[start..].chars();
            if self.characters.iter().all(|&wanted| rest.next().is_some_and(|had| self.is(wanted, had))) {
                let bytes = start..text.len() - rest.as_str().len();
                match before {
                    None if bytes.end == text.len() => return Some((Grade::Whole, bytes)),
                    None => return Some((Grade::Start, bytes)),
                    Some(before) if !before.is_alphanumeric() || before.is_lowercase() && first.is_uppercase() => {
                        return Some((Grade::WordStart, bytes));
                    }
                    Some(_) => inside = inside.or(Some((Grade::Inside, bytes))),
                }
            }
            before = Some(first);
        }
        inside
    }
}

#[cfg(test)]
mod tests {
    use super::Grade::*;
    use super::*;

    #[test]
    fn a_better_place_gives_a_better_grade() {
        let grades = ["TAR", "target", "star tar", "getTarget", "star", "that car", "rat"]
            .map(|text| Pattern::new("tar").grade(text));
        assert_eq!(
            grades,
            [Some(Whole), Some(Start), Some(WordStart), Some(WordStart), Some(Inside), Some(Scattered), None]
        );
    }

    #[test]
    fn a_capital_makes_case_matter_in_any_script() {
        assert_eq!(Pattern::new("мос").grade("Москва"), Some(Start));
        assert_eq!(Pattern::new("Мос").grade("москва"), None);
        assert_eq!(Pattern::new("мв").stretches("Москва"), [0..2, 8..10]);
    }
}
