//! The indentation of rows.

use std::ops::Range;

use super::graphemes::row_start;
use crate::AutoIndent;

const BLANKS: [char; 2] = [' ', '\t'];

/// What the row that starts at `offset` should start with.
pub fn for_new_row(text: &str, offset: usize, rule: &AutoIndent) -> String {
    let end = offset.saturating_sub(1);
    let above = &text[row_start(text, end)..end];
    let kept = &above[..above.len() - above.trim_start_matches(BLANKS).len()];
    let opens = above.trim_end().ends_with(|last| rule.after.contains(last));
    [kept, if opens { &rule.unit } else { "" }].concat()
}

/// The last of several rows, if it has nothing but indentation.
pub fn bare_last_row(text: &str) -> Option<Range<usize>> {
    let start = row_start(text, text.len());
    (start > 0 && start < text.len() && text[start..].trim_start_matches(BLANKS).is_empty())
        .then_some(start..text.len())
}
