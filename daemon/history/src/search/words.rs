//! Where the words of a text start and end, and what counts as a typo of one.

/// Whether the offset is anywhere but between two letters or digits.
pub fn is_boundary(text: &str, offset: usize) -> bool {
    let (before, after) = text.split_at(offset);
    !(before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric))
}

/// The offsets of what follows a space, and of letters and digits that follow neither.
pub fn word_starts(text: &str) -> impl Iterator<Item = usize> {
    let mut last = ' ';
    text.char_indices().filter_map(move |(offset, character)| {
        let before = std::mem::replace(&mut last, character);
        let starts = if character.is_alphanumeric() { !before.is_alphanumeric() } else { before.is_whitespace() };
        starts.then_some(offset)
    })
}

/// How long the start of `text` is that `typed` spells with one letter wrong, missing, extra or swapped with the next.
/// A wrong digit names another thing, and is no typo.
pub fn end_of_typo(typed: &str, text: &str) -> Option<usize> {
    let (same, wrong) = typed
        .char_indices()
        .zip(text.chars().map(Some).chain([None]))
        .find_map(|((offset, wanted), had)| (had != Some(wanted)).then_some((offset, wanted)))?;
    if wrong.is_numeric() {
        return None;
    }
    let (typed_rest, text_rest) = (&typed[same..], &text[same..]);
    let (typed_next, text_next) = (after_first(typed_rest), after_first(text_rest));
    let is_swapped = text_next.starts_with(wrong) && typed_next.chars().next() == text_rest.chars().next();
    let swapped = is_swapped.then(|| (after_first(typed_next), after_first(text_next)));
    let edited = [(typed_next, text_next), (typed_rest, text_next), (typed_next, text_rest)];
    let readings = swapped.into_iter().chain(edited.into_iter().filter(|_| may_be_edited(typed)));
    let ends = readings.filter_map(|(typed, rest)| Some(text.len() - rest.strip_prefix(typed)?.len()));
    ends.max_by_key(|&end| (text[..end].ends_with(char::is_alphanumeric) && is_boundary(text, end), end))
}

/// False only if no line with this vocabulary has a word that `typed`, which is bare and in lower case, is a typo of.
pub fn may_be_typo_in(vocabulary: &str, typed: &str) -> bool {
    // The wrong or missing letter may stand for what parts two words.
    let spans_two = |word: &str| {
        let starts_word = |start: &str| vocabulary.contains(&format!(" {start}"));
        typed.strip_prefix(word).is_some_and(|rest| starts_word(rest) || starts_word(after_first(rest)))
    };
    let is_near = |word: &str| end_of_typo(typed, word).is_some() || word.starts_with(typed) || spans_two(word);
    // One typo leaves one of the first two letters among the first two.
    let head: Vec<_> = typed.chars().take(2).collect();
    let starts_alike = |word: &&str| word.chars().take(2).any(|letter| head.contains(&letter));
    !typed.chars().all(char::is_alphabetic) || vocabulary.split_ascii_whitespace().filter(starts_alike).any(is_near)
}

/// A word of three letters is forgiven only a swap.
pub fn may_be_edited(typed: &str) -> bool {
    typed.chars().nth(3).is_some()
}

fn after_first(text: &str) -> &str {
    text.strip_prefix(|_| true).unwrap_or(text)
}
