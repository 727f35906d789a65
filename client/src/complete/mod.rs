//! The sources of completion that the command line can name.

mod command;

use std::ffi::OsString;

pub use command::stop_commands;
use editd::{Candidate, Completion, Completions};

use crate::words;

#[derive(Clone, clap::Args)]
pub struct Sources {
    /// Complete these words, split by the usual quoting rules, instead of file names
    #[arg(long, value_name = "'A B'", allow_hyphen_values = true, value_parser = words::text())]
    words: Option<String>,
    /// Complete with what this shell command prints: a candidate a line, with an optional tab and description
    ///
    /// The command gets the line's words in "$@", and EDITD_LINE, EDITD_CURSOR (in characters), EDITD_WORD (what is
    /// typed of the word at the cursor) and EDITD_WORD_INDEX (from 0) in its environment.
    #[arg(long, value_name = "CMD")]
    complete_cmd: Option<OsString>,
}

fn word_list(list: &str) -> Vec<Candidate> {
    let tokens = editd_tokenizer::split_entered(list);
    // A lone apostrophe, as in `don't`, is just a letter.
    let complete = tokens.status == editd::TokenStatus::Complete;
    if complete {
        tokens.argv.into_iter().map(Into::into).collect()
    } else {
        list.split_whitespace().map(Into::into).collect()
    }
}

impl Sources {
    pub fn are_file_names(&self) -> bool {
        self.words.is_none() && self.complete_cmd.is_none()
    }

    /// What these sources offer; file names when there are none.
    pub fn candidates(&self, request: &Completion) -> Completions {
        if self.are_file_names() {
            return editd::complete_file_name(&request.word).into();
        }
        match self.complete_cmd.as_ref().map_or(Ok(Vec::new()), |script| command::ask(script, request)) {
            Ok(printed) => self.words.iter().flat_map(|list| word_list(list)).chain(printed).into(),
            Err(cause) => Completions::failed(format!("--complete-cmd failed: {cause}")),
        }
    }
}
