//! Lines that a privacy rule kept out of the history. Up still finds them, at the program that read them, until it ends.

use std::collections::VecDeque;

use editd_engine::{Busy, Direction, Pattern, Place, Recalled};
use editd_protocol::HistoryName;
use editd_protocol::history::{ENTRY_BYTES, HistoryReply, HistoryRequest, SkipReason};

/// Beyond either limit the oldest lines go.
const LINES: usize = 1000;
const BYTES: usize = 4 << 20;
/// The places of these lines start here, between those of a client's own list and those of the shared entries.
const FIRST_PLACE: u128 = 1 << 126;

type Found = Option<(Recalled, usize)>;

struct UnrecordedLine {
    history: HistoryName,
    text: String,
    place: Place,
    /// It comes after the entries up to this place, and before the others.
    after: Place,
}

#[derive(Default)]
pub struct Unrecorded {
    /// Oldest first.
    lines: VecDeque<UnrecordedLine>,
    /// The line that the store has yet to take or leave.
    offered: Option<UnrecordedLine>,
}

impl Unrecorded {
    /// Call it with each request that goes to the store. `now` gives the place that a new entry would have.
    pub fn note_request(&mut self, request: &HistoryRequest, now: impl FnOnce() -> Place) {
        if let HistoryRequest::Add { history, entry, .. } = request {
            let place = Place(self.lines.back().map_or(FIRST_PLACE, |newest| newest.place.0 + 1));
            let line = || UnrecordedLine { history: history.clone(), text: entry.text.clone(), place, after: now() };
            self.offered = (entry.text.len() <= ENTRY_BYTES).then(line);
        }
    }

    pub fn note_reply(&mut self, reply: &HistoryReply) {
        use SkipReason::{Ignored, LeadingSpace, Secret};
        let offered = self.offered.take();
        if matches!(reply, HistoryReply::Skipped(LeadingSpace | Ignored | Secret)) {
            self.lines.extend(offered);
            while self.lines.len() > LINES || self.lines.iter().map(|line| line.text.len()).sum::<usize>() > BYTES {
                self.lines.pop_front();
            }
        }
    }

    /// [`History::find`](editd_engine::History::find) over these lines and the entries, which `find_entry` searches.
    pub fn find(
        &self,
        history: Option<&HistoryName>,
        (from, direction): (Option<Place>, Direction),
        pattern: Pattern<'_>,
        count: usize,
        mut find_entry: impl FnMut(Option<Place>, Direction, usize) -> Result<Found, Busy>,
    ) -> Result<Found, Busy> {
        let older = direction == Direction::Older;
        let is_before = |first, second| if older { first > second } else { first < second };
        let from_line = self.lines.iter().find(|line| Some(line.place) == from);
        let start = from_line.map(UnrecordedLine::order).or(from.map(entry_order));
        let from = from_line.map(|line| Place(line.after.0 + u128::from(older))).or(from);
        let mut entry = find_entry(from, direction, count)?;

        let end = entry.as_ref().filter(|(_, steps)| *steps == count).map(|(last, _)| entry_order(last.place));
        let mut passed: Vec<_> = (self.lines.iter())
            .filter(|line| start.is_none_or(|start| is_before(start, line.order())))
            .filter(|line| end.is_none_or(|end| is_before(line.order(), end)))
            .filter(|line| Some(&line.history) == history && pattern.matches(&line.text))
            .collect();
        if older {
            passed.reverse();
        }
        // Each line on the way makes the walk one step too long, so go back from its far end.
        while let Some(&line) = passed.last() {
            let steps = passed.len() + entry.as_ref().map_or(0, |(_, steps)| *steps);
            match entry.as_ref().filter(|(last, _)| is_before(line.order(), entry_order(last.place))) {
                Some((last, _)) if steps <= count => return Ok(Some((last.clone(), steps))),
                None if steps <= count => return Ok(Some((line.recalled(), steps))),
                Some((_, 1)) => entry = None,
                Some((last, entries)) => {
                    let back = if older { Direction::Newer } else { Direction::Older };
                    entry = find_entry(Some(last.place), back, 1)?.map(|(nearer, _)| (nearer, entries - 1));
                }
                None => drop(passed.pop()),
            }
        }
        Ok(entry)
    }
}

impl UnrecordedLine {
    fn order(&self) -> (Place, Option<Place>) {
        (self.after, Some(self.place))
    }

    fn recalled(&self) -> Recalled {
        Recalled { place: self.place, text: self.text.clone() }
    }
}

fn entry_order(place: Place) -> (Place, Option<Place>) {
    (place, None)
}

#[cfg(test)]
mod tests {
    use editd_engine::History;
    use editd_protocol::history::NewEntry;

    use super::*;

    #[test]
    fn every_walk_is_as_if_the_lines_had_been_recorded() {
        let typed = ["a", " b", " ab", "c", "ad", " e", "f", " a"];
        let (name, mut unrecorded, mut entries) = (HistoryName::default(), Unrecorded::default(), Vec::new());
        let mut places = Vec::new();
        for text in typed {
            let entry = NewEntry { text: text.into(), ..NewEntry::default() };
            let request = HistoryRequest::Add { history: name.clone(), entry, token: None };
            unrecorded.note_request(&request, || Place((entries.len() as u128).saturating_sub(1)));
            if text.starts_with(' ') {
                unrecorded.note_reply(&HistoryReply::Skipped(SkipReason::LeadingSpace));
                places.push(unrecorded.lines.back().unwrap().place);
            } else {
                unrecorded.note_reply(&HistoryReply::Added { id: 0 });
                places.push(Place(entries.len() as u128));
                entries.push(text.to_owned());
            }
        }
        let mut all = typed.map(str::to_owned).to_vec();
        let plain = |found: Result<Found, Busy>| found.unwrap().map(|(recalled, steps)| (recalled.text, steps));
        for from in (0..typed.len()).map(Some).chain([None]) {
            for direction in [Direction::Older, Direction::Newer] {
                for (pattern, count) in
                    (1..10).flat_map(|count| [(Pattern::Any, count), (Pattern::Contains("a"), count)])
                {
                    let start = (from.map(|index| places[index]), direction);
                    let merged = unrecorded.find(Some(&name), start, pattern, count, |from, direction, count| {
                        entries.find(from, direction, pattern, count)
                    });
                    let expected = all.find(from.map(|index| Place(index as u128)), direction, pattern, count);
                    assert_eq!(plain(merged), plain(expected), "{from:?} {direction:?} {pattern:?} {count}");
                }
            }
        }
    }
}
