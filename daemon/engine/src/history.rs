//! How the editor sees history. It only looks; its owner records.

/// Names an entry for as long as it exists. Greater is newer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place(pub u128);

#[derive(Clone, Debug)]
pub struct Recalled {
    pub place: Place,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Older,
    Newer,
}

impl Direction {
    pub(crate) fn reversed(self) -> Self {
        match self {
            Self::Older => Self::Newer,
            Self::Newer => Self::Older,
        }
    }
}

/// Which entries a search wants. Case must match.
#[derive(Clone, Copy, Debug)]
pub enum Pattern<'a> {
    Any,
    Prefix(&'a str),
    Contains(&'a str),
    Regex(&'a regex::Regex),
}

impl Pattern<'_> {
    pub fn matches(&self, text: &str) -> bool {
        match self {
            Self::Any => true,
            Self::Prefix(prefix) => text.starts_with(prefix),
            Self::Contains(part) => text.contains(part),
            Self::Regex(regex) => regex.is_match(text),
        }
    }
}

/// The answer is not ready. The editor changes nothing, holds later keys, and asks again at the next `run`.
#[derive(Debug)]
pub struct Busy;

pub trait History {
    /// A walk or search leaves the typed line: entries added later stay hidden until the next call.
    fn begin_walk(&mut self);

    /// The `count`-th match strictly beyond `from`, and `count`; with fewer matches, the furthest one and how many
    /// there were. `None` starts at the newest end going older, and at the oldest end going newer.
    ///
    /// One key makes at most four calls that it repeats after [`Busy`].
    fn find(
        &mut self,
        from: Option<Place>,
        direction: Direction,
        pattern: Pattern<'_>,
        count: usize,
    ) -> Result<Option<(Recalled, usize)>, Busy>;

    /// The whole text of the newest entry that starts with `prefix` and is longer.
    fn suggest(&mut self, prefix: &str) -> Option<String>;
}

/// A list in memory, oldest first.
impl History for Vec<String> {
    fn begin_walk(&mut self) {}

    fn find(
        &mut self,
        from: Option<Place>,
        direction: Direction,
        pattern: Pattern<'_>,
        count: usize,
    ) -> Result<Option<(Recalled, usize)>, Busy> {
        let entries = (0..self.len()).map(|index| (Place(index as u128), &self[index]));
        let beyond: Box<dyn Iterator<Item = _>> = match direction {
            Direction::Older => Box::new(entries.rev().filter(|(place, _)| from.is_none_or(|from| *place < from))),
            Direction::Newer => Box::new(entries.filter(|(place, _)| from.is_none_or(|from| *place > from))),
        };
        let furthest = beyond.filter(|(_, text)| pattern.matches(text)).zip(1..=count).last();
        Ok(furthest.map(|((place, text), steps)| (Recalled { place, text: text.clone() }, steps)))
    }

    fn suggest(&mut self, prefix: &str) -> Option<String> {
        self.iter().rfind(|text| text.len() > prefix.len() && text.starts_with(prefix)).cloned()
    }
}
