//! Reads what bash's `history` prints.

/// An entry of bash's own history.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listed {
    number: u64,
    pub text: String,
    pub is_edited: bool,
}

/// A row that starts an entry has a number in at least five columns, a mark or a space, a space and a time stamp.
fn parse_row(row: &str, stamp: &str) -> Option<Listed> {
    let digits = row.trim_start_matches(' ');
    let (number, rest) = digits.split_at(digits.bytes().take_while(u8::is_ascii_digit).count());
    let text = rest.strip_prefix([' ', '*'])?.strip_prefix(' ').filter(|_| row.len() - rest.len() >= 5)?;
    Some(Listed {
        number: number.parse().ok()?,
        is_edited: rest.starts_with('*'),
        text: text.chars().skip(stamp.chars().count()).collect(),
    })
}

/// The entries, oldest first. `stamp` is as long as their time stamps.
pub fn parse(listing: &str, stamp: &str) -> Vec<Listed> {
    let mut entries: Vec<Listed> = Vec::new();
    for row in listing.split_terminator('\n') {
        match (parse_row(row, stamp), entries.last_mut()) {
            (Some(entry), None) => entries.push(entry),
            (Some(entry), Some(last)) if entry.number == last.number + 1 => entries.push(entry),
            (_, Some(last)) => last.text.extend(["\n", row]),
            (None, None) => {}
        }
    }
    entries
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_listing_gives_the_texts_as_typed() {
        let texts =
            |listing, stamp| -> Vec<_> { super::parse(listing, stamp).into_iter().map(|entry| entry.text).collect() };
        assert_eq!(texts("    7  ls\n    8  pwd\n", ""), ["ls", "pwd"]);
        assert_eq!(texts("123456*  7 up\n", ""), [" 7 up"]);
        assert_eq!(
            texts("    7  cat <<E\n8  a\n    1  b\nE\n\n    8  ls\n", ""),
            ["cat <<E\n8  a\n    1  b\nE\n", "ls"]
        );
        assert_eq!(texts("    7  09:15 ls\n", "10:00 "), ["ls"]);
        assert_eq!(texts("", ""), [""; 0]);
    }
}
