//! What can differ from one read to the next.

use std::sync::Arc;
use std::time::Duration;

use editd_protocol::{Matching, ReadOption, Span, Start};

use crate::completion::{Completion, Completions};
use crate::hooks::{Hooks, Verdict};

/// The description of one read. A plain prompt converts into it.
///
/// ```no_run
/// # use std::time::Duration;
/// # let mut editor = editd::Editor::new()?;
/// let name = editor.readline(editd::ReadOptions::new("name: ").text("guest").timeout(Duration::from_secs(30)))?;
/// let password = editor.readline(editd::ReadOptions::new("password: ").secret(true))?;
/// # Ok::<(), editd::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    prompt: String,
    right_prompt: Option<String>,
    continuation_prompt: Option<String>,
    text: Option<String>,
    cursor: Option<usize>,
    start: Start,
    /// Those that need no more than passing on.
    others: Vec<ReadOption>,
    pub(crate) hooks: Hooks,
    pub(crate) secret: bool,
    pub(crate) timeout: Option<Duration>,
    pub(crate) record: Option<bool>,
}

impl ReadOptions {
    /// Colour codes and newlines in a prompt need no marking.
    pub fn new(prompt: impl Into<String>) -> Self {
        Self { prompt: prompt.into(), ..Self::default() }
    }

    /// Shown at the right edge while there is room.
    pub fn right_prompt(mut self, text: impl Into<String>) -> Self {
        self.right_prompt = Some(text.into());
        self
    }

    /// Starts each row after the first; `"> "` by default.
    pub fn continuation_prompt(mut self, text: impl Into<String>) -> Self {
        self.continuation_prompt = Some(text.into());
        self
    }

    /// The text to start from.
    pub fn text(mut self, text: impl Into<String>) -> Self {
        self.text = Some(text.into());
        self
    }

    /// The byte of that text at which the cursor starts; its end by default.
    pub fn cursor(mut self, offset: usize) -> Self {
        self.cursor = Some(offset);
        self
    }

    /// Nothing is echoed, recorded, suggested, kept in the kill ring or shown to a callback.
    pub fn secret(mut self, secret: bool) -> Self {
        self.secret = secret;
        self
    }

    /// Gives up with [`Error::Timeout`](crate::Error::Timeout) after this long.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Whether this line goes into the history, whatever the editor's setting.
    pub fn record(mut self, record: bool) -> Self {
        self.record = Some(record);
        self
    }

    /// Where the prompt is drawn; on a fresh row by default.
    pub fn start(mut self, start: Start) -> Self {
        self.start = start;
        self
    }

    /// Dim text in an empty line.
    pub fn placeholder(self, text: impl Into<String>) -> Self {
        self.with(ReadOption::Placeholder(text.into()))
    }

    /// Rows below the line, which may hold colour codes.
    pub fn toolbar(self, text: impl Into<String>) -> Self {
        self.with(ReadOption::Toolbar(text.into()))
    }

    /// Makes the line a [secret](Self::secret), and shows this mark for each character of it.
    pub fn mask(self, mark: char) -> Self {
        self.secret(true).with(ReadOption::Mask(mark.into()))
    }

    /// Takes the place of both prompts once the read has ended.
    pub fn final_prompt(self, text: impl Into<String>) -> Self {
        self.with(ReadOption::FinalPrompt(text.into()))
    }

    /// Indents a new row as the one above, and by `unit` more after a colon or an opening bracket.
    pub fn indent(self, unit: impl Into<String>) -> Self {
        self.with(ReadOption::AutoIndent { unit: unit.into(), after: ":([{".into() })
    }

    /// Shows the completer's candidates after each change, and not only at Tab.
    pub fn complete_while_typing(self) -> Self {
        self.with(ReadOption::CompleteWhileTyping)
    }

    /// Which of the completer's candidates are offered; those that start with the typed word by default.
    pub fn matching(self, matching: Matching) -> Self {
        self.with(ReadOption::Matching(matching))
    }

    /// For this read, in place of [the editor's](crate::Builder::completer). So are the next three.
    pub fn completer<Answer: Into<Completions>>(
        mut self,
        completer: impl Fn(&Completion) -> Answer + Send + Sync + 'static,
    ) -> Self {
        self.hooks.set_completer(completer);
        self
    }

    pub fn hinter(mut self, hinter: impl Fn(&str, usize) -> Option<String> + Send + Sync + 'static) -> Self {
        self.hooks.hinter = Some(Arc::new(hinter));
        self
    }

    pub fn highlighter(mut self, highlighter: impl Fn(&str) -> Vec<Span> + Send + Sync + 'static) -> Self {
        self.hooks.highlighter = Some(Arc::new(highlighter));
        self
    }

    /// Unlike the editor's, it is asked about a secret too.
    pub fn validator<Said: Into<Verdict>>(mut self, validator: impl FnMut(&str) -> Said + Send + 'static) -> Self {
        self.hooks.set_validator(validator);
        self
    }

    fn with(mut self, option: ReadOption) -> Self {
        self.others.push(option);
        self
    }

    /// The prompt of the first row, and that of the others.
    pub(crate) fn prompts(&self) -> (String, String) {
        (self.prompt.clone(), self.continuation_prompt.clone().unwrap_or_else(|| "> ".into()))
    }

    pub(crate) fn into_protocol(self) -> Vec<ReadOption> {
        let cursor = self.cursor.map(|offset| offset.try_into().unwrap_or(u32::MAX));
        let milliseconds = |timeout: Duration| timeout.as_micros().div_ceil(1000).try_into().unwrap_or(u64::MAX);
        let options = [
            Some(ReadOption::Prompt(self.prompt)),
            self.right_prompt.map(ReadOption::RightPrompt),
            self.continuation_prompt.map(ReadOption::ContinuationPrompt),
            self.text.map(|text| ReadOption::Text { text, cursor }),
            Some(ReadOption::Start(self.start)),
            self.secret.then_some(ReadOption::Secret),
            self.timeout.map(|timeout| ReadOption::TimeoutMs(milliseconds(timeout))),
        ];
        options.into_iter().flatten().chain(self.others).collect()
    }
}

impl From<&str> for ReadOptions {
    fn from(prompt: &str) -> Self {
        Self::new(prompt)
    }
}

impl From<String> for ReadOptions {
    fn from(prompt: String) -> Self {
        Self::new(prompt)
    }
}

impl From<&String> for ReadOptions {
    fn from(prompt: &String) -> Self {
        Self::new(prompt)
    }
}
