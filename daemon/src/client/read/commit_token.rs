//! Makes Enter final, even if the daemon dies while the line is being stored.
//!
//! Before it stores a line, the daemon sends the client a last draft with the token that it stores the line under. A
//! daemon that is handed this draft ends the read at once, and stores the line under the same token, and so only once.

use std::hash::{BuildHasher, RandomState};

use editd_protocol::{Draft, Ending, Stage, Until};

#[derive(Clone, Copy)]
pub struct CommitToken(pub u64);

impl CommitToken {
    pub fn new() -> Self {
        // It fits a JavaScript number.
        Self(RandomState::new().hash_one(()) >> 11)
    }

    /// The token in a draft, and the ending that it stands for.
    pub fn redeem(draft: &Draft, until: Until) -> Option<(Self, Ending)> {
        let Stage::Accepted(token) = draft.stage else { return None };
        let line = draft.text.clone();
        let ending = match until {
            Until::WordsComplete => Ending::Words { words: editd_tokenizer::split_entered(&line).argv, line },
            Until::Enter | Until::ClientAgrees => Ending::Line(line),
        };
        Some((Self(token), ending))
    }

    pub fn draft(self, line: &str) -> Draft {
        Draft { text: line.to_owned(), stage: Stage::Accepted(self.0), ..Draft::default() }
    }
}
