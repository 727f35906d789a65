//! Makes Enter final, even if the daemon dies while the line is being stored.
//!
//! Before it stores a line, the daemon sends the client a last draft whose cursor is a mark beyond any line. A daemon
//! that is handed this draft ends the read at once, and stores the line under the same token, and so only once.

use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};

use editd_protocol::{Draft, Ending, Until};

const MARKED: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub struct Receipt(u32);

impl Receipt {
    pub fn new() -> Self {
        Self(RandomState::new().hash_one(()) as u32 | MARKED)
    }

    /// The receipt in a draft, and the ending that it stands for.
    pub fn redeem(draft: &Draft, until: Until) -> Option<(Self, Ending)> {
        let line = (draft.cursor >= MARKED).then(|| draft.text.clone())?;
        let ending = match until {
            Until::WordsComplete => Ending::Words { words: editd_tokenizer::split_entered(&line).argv, line },
            Until::Enter | Until::ClientAgrees => Ending::Line(line),
        };
        Some((Self(draft.cursor), ending))
    }

    pub fn draft(self, line: &str) -> Draft {
        Draft { text: line.to_owned(), cursor: self.0, ..Draft::default() }
    }

    /// The same in every daemon.
    pub fn token(self, client: Option<u32>, line: &str) -> u64 {
        let mut hasher = DefaultHasher::new();
        (client, line).hash(&mut hasher);
        hasher.finish() ^ u64::from(self.0)
    }
}
