//! What a completer is asked, what it answers, and the completer of file names.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use editd_protocol::limits::LIST_ITEMS;
use editd_protocol::{Answer, Candidate, Question};
use editd_text::Charset;

/// The line at the moment Tab was pressed. Offsets count bytes.
#[derive(Clone, Debug, Default)]
pub struct Completion {
    pub line: String,
    pub cursor: usize,
    /// The line's words, with quoting removed.
    pub words: Vec<String>,
    /// The index of the word at the cursor; `words.len()` for a new last word.
    pub word_index: usize,
    /// Where that word starts in the line.
    pub word_start: usize,
    /// What is typed of that word, with quoting removed.
    pub word: String,
    cancelled: Arc<AtomicBool>,
}

impl Completion {
    /// For a program that drives a [`Session`](crate::session::Session). `None` for any other kind of question.
    pub fn from_question(question: Question) -> Option<Self> {
        let Question::Complete { line, cursor, words, word_index, word_start, word } = question else { return None };
        let [cursor, word_index, word_start] = [cursor, word_index, word_start].map(|number| number as usize);
        Some(Self { line, cursor, words, word_index, word_start, word, cancelled: Arc::default() })
    }

    /// Makes [`Self::is_cancelled`] true, here and in every clone.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether the user has moved on. A slow completer should look now and then, and stop.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}

/// A completer's answer. Any list of strings or [`Candidate`]s converts into it: the editor keeps those that match the
/// word at the cursor, and quotes what it inserts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    start: Option<usize>,
    candidates: Vec<Candidate>,
    failure: Option<String>,
}

impl Completions {
    /// Candidates that replace the text from byte `start` to the cursor as they are, for a language whose words are not
    /// a shell's.
    pub fn replacing_from(start: usize, candidates: impl IntoIterator<Item: Into<Candidate>>) -> Self {
        Self { start: Some(start), ..candidates.into() }
    }

    /// No candidates, and a message that says why. It is shown below the line until the next key.
    pub fn failed(message: impl Into<String>) -> Self {
        Self { failure: Some(message.into()), ..Self::default() }
    }

    /// For a program that drives a [`Session`](crate::session::Session).
    pub fn into_answer(mut self, request: &Completion) -> Answer {
        self.candidates.truncate(LIST_ITEMS);
        let start = self.start.map(|start| start.min(request.cursor) as u32);
        self.failure.map_or(Answer::Candidates { start, candidates: self.candidates }, Answer::Failed)
    }
}

impl<List: IntoIterator<Item: Into<Candidate>>> From<List> for Completions {
    fn from(candidates: List) -> Self {
        Self { candidates: candidates.into_iter().map(Into::into).collect(), ..Self::default() }
    }
}

/// The files whose paths start with `word`. Folders end in `/`, `~/` is the home folder, and hidden files need their dot
/// typed.
pub fn complete_file_name(word: &str) -> Vec<Candidate> {
    if word == "~" {
        return vec!["~/".into()];
    }
    let (typed_folder, typed_name) = word.split_at(word.rfind('/').map_or(0, |slash| slash + 1));
    let charset = Charset::from_env();
    let path = |text: &str| PathBuf::from(OsStr::from_bytes(&charset.encode(text)));
    let folder = match (typed_folder.strip_prefix("~/"), std::env::var_os("HOME")) {
        (Some(below), Some(home)) => PathBuf::from(home).join(path(below)),
        _ => Path::new(".").join(path(typed_folder)),
    };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let candidate = |entry: std::fs::DirEntry| {
        let name = charset.decode(entry.file_name().as_bytes()).into_owned();
        // A name in another encoding would not lead back to its file.
        (path(&name) == entry.file_name()).then_some(())?;
        (name.starts_with(typed_name) && (!name.starts_with('.') || typed_name.starts_with('.'))).then_some(())?;
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && entry.path().is_dir());
        Some(Candidate::from(format!("{typed_folder}{name}{}", if is_folder { "/" } else { "" })))
    };
    let mut candidates: Vec<_> = entries.filter_map(candidate).collect();
    candidates.sort_unstable_by(|left, right| left.text.cmp(&right.text));
    candidates
}
