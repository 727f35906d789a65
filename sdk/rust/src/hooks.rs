//! The callbacks that look at the line, and what a validator can say.

use std::sync::{Arc, Mutex};

use editd_protocol::{Answer, Span};

use crate::completion::{Completion, Completions};

type Completer = Arc<dyn Fn(&Completion) -> Completions + Send + Sync>;
type Hinter = Arc<dyn Fn(&str, usize) -> Option<String> + Send + Sync>;
type Highlighter = Arc<dyn Fn(&str) -> Vec<Span> + Send + Sync>;
type Validator = Arc<Mutex<dyn FnMut(&str) -> Verdict + Send>>;

/// What a validator says at Enter. A `bool` converts into it, and so does a `Result` whose error is the message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    Complete,
    /// Enter adds a row.
    Incomplete,
    /// The line stays open with the message below it, and the cursor moves to that byte. From a pipe it is an error.
    Invalid {
        message: String,
        cursor: Option<usize>,
    },
}

impl Verdict {
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid { message: message.into(), cursor: None }
    }
}

impl From<bool> for Verdict {
    fn from(is_complete: bool) -> Self {
        if is_complete { Self::Complete } else { Self::Incomplete }
    }
}

impl<T, E: std::fmt::Display> From<Result<T, E>> for Verdict {
    fn from(result: Result<T, E>) -> Self {
        result.map_or_else(|error| Self::invalid(error.to_string()), |_| Self::Complete)
    }
}

impl From<Verdict> for Answer {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Invalid { message, cursor } => {
                Self::Invalid { message, cursor: cursor.map(|at| at.try_into().unwrap_or(u32::MAX)) }
            }
            verdict => Self::IsComplete(verdict == Verdict::Complete),
        }
    }
}

/// The callbacks that an editor has, or that one read has in their place.
#[derive(Clone, Default)]
pub(crate) struct Hooks {
    pub completer: Option<Completer>,
    pub hinter: Option<Hinter>,
    pub highlighter: Option<Highlighter>,
    pub validator: Option<Validator>,
}

impl Hooks {
    pub fn set_completer<T: Into<Completions>>(
        &mut self,
        completer: impl Fn(&Completion) -> T + Send + Sync + 'static,
    ) {
        self.completer = Some(Arc::new(move |request| completer(request).into()));
    }

    pub fn set_validator<T: Into<Verdict>>(&mut self, mut validator: impl FnMut(&str) -> T + Send + 'static) {
        self.validator = Some(Arc::new(Mutex::new(move |text: &str| validator(text).into())));
    }

    /// These, and the others where these have none.
    pub fn or(self, others: Self) -> Self {
        Self {
            completer: self.completer.or(others.completer),
            hinter: self.hinter.or(others.hinter),
            highlighter: self.highlighter.or(others.highlighter),
            validator: self.validator.or(others.validator),
        }
    }
}

impl std::fmt::Debug for Hooks {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Hooks").finish_non_exhaustive()
    }
}

// `ReadOptions` has always had these, and a panic in a callback leaves nothing of ours half done.
impl std::panic::UnwindSafe for Hooks {}
impl std::panic::RefUnwindSafe for Hooks {}
