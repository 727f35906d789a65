//! Finds the place in a text that a term most likely means, and gives it points.

use std::ops::Range;

use super::term::Term;
use super::words::is_boundary;
use crate::index::bare_letter;

/// For a term in one piece, and what is added when it starts or ends a word. An argument is a word between spaces.
const UNBROKEN: i32 = 100;
const STARTS_WORD: i32 = 30;
const STARTS_ARGUMENT: i32 = 10;
const STARTS_LINE: i32 = 12;
const IS_WORD: i32 = 15;
const IS_ARGUMENT: i32 = 30;
/// For coming after the term before it, and for being in the very next argument.
const IN_ORDER: i32 = 4;
const IN_PHRASE: i32 = 16;
/// What is taken away for a typo, and for being in pieces.
const TYPO: i32 = 20;
const SCATTERED: i32 = 20;
/// And for each gap, by where it ends.
const GAP_TO_WORD: i32 = 2;
const GAP_WITHIN_WORD: i32 = 10;
const GAP_INTO_WORD: i32 = 25;
const SKIPPED_ARGUMENT: i32 = 6;

/// How many places are tried for a term, or for one of its letters, and how much of a gap is looked at.
const MOST_PLACES: usize = 16;
const GAP_BYTES: usize = 64;

#[derive(Default)]
pub struct Placement {
    pub points: i32,
    /// In the bare text, in order.
    pub stretches: Vec<Range<usize>>,
}

/// The best place for each term that the text must hold.
pub fn place_all<'t>(terms: &'t [Term], text: &'t str) -> impl Iterator<Item = (&'t Term, Placement)> {
    let mut previous = None;
    terms.iter().filter(|term| !term.negated).map(move |term| {
        let placement = place(term, &term.bare(text), previous);
        previous = placement.stretches.last().map(|stretch| stretch.end);
        (term, placement)
    })
}

/// The stretches of the text, as it is written, that the terms match.
pub fn stretches(terms: &[Term], text: &str) -> Vec<Range<usize>> {
    let each = place_all(terms, text).flat_map(|(term, placement)| {
        let mut bare = 0;
        let letters = text.char_indices().filter_map(move |(offset, letter)| {
            let length = bare_letter(letter, term.cased)?.len_utf8();
            bare += length;
            Some((bare - length, offset))
        });
        let mut letters = letters.peekable();
        let mut written = move |wanted: usize| {
            while letters.next_if(|&(bare, _)| bare < wanted).is_some() {}
            letters.peek().map_or(text.len(), |&(_, offset)| offset)
        };
        placement.stretches.into_iter().map(move |stretch| written(stretch.start)..written(stretch.end))
    });
    each.collect()
}

/// `previous` is where the term before it ends.
fn place(term: &Term, bare: &str, previous: Option<usize>) -> Placement {
    let exact = term.occurrences(bare).take(MOST_PLACES).map(|found| (0, found));
    let typos = term.typos(bare).take(MOST_PLACES).map(|found| (TYPO, found));
    let scored = exact.chain(typos).map(|(cost, found)| {
        // One letter is more often a word begun than a word meant.
        let whole = if term.text.len() > 1 { end_points(bare, &found) } else { 0 };
        (start_points(bare, found.start, previous) + whole - cost, found)
    });
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    let best = best.map(|(points, found)| Placement { points, stretches: vec![found] }).unwrap_or_default();
    let may_do_better = term.is_loose() && best.points < UNBROKEN + STARTS_WORD;
    let pieces = may_do_better.then(|| scatter(&term.text, bare, previous)).flatten();
    pieces.filter(|pieces| best.stretches.is_empty() || pieces.points > best.points).unwrap_or(best)
}

fn start_points(bare: &str, start: usize, previous: Option<usize>) -> i32 {
    let gap = previous.filter(|&end| end <= start).map(|end| &bare.as_bytes()[end..start]);
    let starts_word = is_boundary(bare, start);
    let bonuses = [
        (starts_word, STARTS_WORD),
        (starts_argument(bare, start), STARTS_ARGUMENT),
        (start == 0, STARTS_LINE),
        (gap.is_some(), IN_ORDER),
        (starts_word && gap.is_some_and(|gap| spaces(gap) == 1) && follows_space(bare, start), IN_PHRASE),
    ];
    UNBROKEN + bonuses.into_iter().filter(|&(earned, _)| earned).map(|(_, points)| points).sum::<i32>()
}

fn end_points(bare: &str, found: &Range<usize>) -> i32 {
    let ends_argument = bare[found.end..].chars().next().is_none_or(char::is_whitespace);
    if starts_argument(bare, found.start) && ends_argument {
        IS_WORD + IS_ARGUMENT
    } else if is_boundary(bare, found.start) && is_boundary(bare, found.end) {
        IS_WORD
    } else {
        0
    }
}

fn starts_argument(bare: &str, offset: usize) -> bool {
    bare[..offset].chars().next_back().is_none_or(char::is_whitespace)
}

/// Whether only punctuation, such as an option's dashes, stands between a space and the offset.
fn follows_space(bare: &str, offset: usize) -> bool {
    let before = bare[..offset].trim_end_matches(|character: char| character.is_ascii_punctuation());
    starts_argument(bare, before.len())
}

fn spaces(gap: &[u8]) -> i32 {
    let seen = gap.iter().take(GAP_BYTES).filter(|byte| byte.is_ascii_whitespace()).count();
    (seen + usize::from(gap.len() > GAP_BYTES)) as i32
}

/// One place for one letter, and the best way there.
struct Step {
    at: Range<usize>,
    points: i32,
    from: Option<usize>,
}

/// The best way to find the letters in order.
fn scatter(letters: &str, bare: &str, previous: Option<usize>) -> Option<Placement> {
    let (mut steps, mut last) = (Vec::<Step>::new(), 0..0);
    for letter in letters.chars() {
        let earliest = steps[last.clone()].first().map_or(0, |step| step.at.end);
        for (offset, found) in bare[earliest..].match_indices(letter).take(MOST_PLACES) {
            let at = earliest + offset..earliest + offset + found.len();
            let ways = last.clone().filter(|&index| steps[index].at.end <= at.start);
            let ways =
                ways.map(|index| (steps[index].points - gap_cost(bare, steps[index].at.end..at.start), Some(index)));
            let (points, from) =
                ways.max().unwrap_or_else(|| (start_points(bare, at.start, previous) - SCATTERED, None));
            steps.push(Step { at, points, from });
        }
        last = last.end..steps.len();
        if last.is_empty() {
            return None;
        }
    }
    let best = steps[last].iter().rev().max_by_key(|step| step.points)?;
    let path = std::iter::successors(Some(best), |step| step.from.map(|index| &steps[index]));
    let mut stretches: Vec<_> = path.map(|step| step.at.clone()).collect();
    stretches.reverse();
    Some(Placement { points: best.points, stretches })
}

fn gap_cost(bare: &str, gap: Range<usize>) -> i32 {
    let skipped = &bare.as_bytes()[gap.clone()];
    if gap.is_empty() {
        0
    } else if is_boundary(bare, gap.end) {
        let arguments = spaces(skipped) - i32::from(follows_space(bare, gap.end));
        let within = i32::from(!follows_space(bare, gap.end));
        GAP_TO_WORD * (1 + within) + SKIPPED_ARGUMENT * arguments.clamp(0, 3)
    } else if skipped.iter().take(GAP_BYTES).all(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii()) {
        GAP_WITHIN_WORD
    } else {
        GAP_INTO_WORD
    }
}
