//! What can differ from one read to the next.

use std::time::Duration;

use editd_protocol::{ReadOption, Start};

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
        options.into_iter().flatten().collect()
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
