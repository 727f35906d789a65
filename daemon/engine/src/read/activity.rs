//! What a read is waiting for, and until when.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use editd_protocol::Answer;

use crate::command::{Invocation, TakeCandidates, TakeHome};
use crate::input::Key;

pub enum Activity {
    /// It takes the next key.
    Ready,
    /// Keys wait for the answer to this question.
    Asked { id: u64, wait: Wait },
    /// The answer is for the next `run`.
    Answered { answer: Answer, wait: Wait },
    /// The history was busy, or the work was so long that it is `due` again after others have had a turn.
    Retrying { retry: Retry, due: bool },
    /// An unbuffered read waits to be let go on.
    Stepped,
}

/// What a question is for.
pub enum Wait {
    Completion(TakeCandidates),
    /// While it runs, a function may ask for a character.
    Function {
        name: Arc<str>,
        wants_key: bool,
    },
    IsComplete,
    Alias,
    Inputrc,
    /// For a range of the line at this revision.
    Home {
        range: Range<usize>,
        revision: u64,
        then: TakeHome,
    },
    ExternalEdit {
        then_accept: bool,
    },
}

pub enum Retry {
    Key(Key),
    Command(Invocation),
}

/// Each is set when its wait begins, and cleared when that ends.
#[derive(Default)]
pub struct Timers {
    pub ambiguous_key: Option<Instant>,
    pub held_keys: Option<Instant>,
    pub held_escape: Option<Instant>,
}

#[derive(Default)]
pub struct Schedule {
    pub timers: Timers,
    pub deadline: Option<Instant>,
    /// Nothing is read meanwhile, since what follows that Enter may be for the next reader.
    pub holds_enter: bool,
}

impl Wait {
    fn accepts(&self, answer: &Answer) -> bool {
        matches!(
            (self, answer),
            (Self::Completion(_), Answer::Candidates { .. } | Answer::Failed(_))
                | (Self::Function { .. }, Answer::Function { .. })
                | (Self::IsComplete, Answer::IsComplete(_) | Answer::Invalid { .. })
                | (Self::Inputrc, Answer::Inputrc(_))
                | (Self::Home { .. }, Answer::Home(_))
                | (Self::Alias, Answer::Alias(_))
                | (Self::ExternalEdit { .. }, Answer::Edited(_))
        )
    }
}

impl Activity {
    pub fn wait(&self) -> Option<&Wait> {
        match self {
            Self::Asked { wait, .. } | Self::Answered { wait, .. } => Some(wait),
            _ => None,
        }
    }

    /// Whether keys are read from the terminal, if only to be held.
    pub fn takes_keys(&self) -> bool {
        !matches!(self, Self::Stepped)
            && matches!(
                self.wait(),
                None | Some(Wait::Completion(_) | Wait::IsComplete | Wait::Function { wants_key: true, .. })
            )
    }

    pub fn wants_key(&self) -> bool {
        matches!(self, Self::Asked { wait: Wait::Function { wants_key: true, .. }, .. })
    }

    /// Keeps an answer, if it is the one that keys wait for.
    pub fn note_answer(&mut self, answered: u64, answer: Answer) {
        *self = match std::mem::replace(self, Self::Ready) {
            Self::Asked { id, wait } if id == answered && wait.accepts(&answer) => Self::Answered { answer, wait },
            other => other,
        };
    }
}
