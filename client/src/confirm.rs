//! `edclient confirm`.

use std::process::ExitCode;

use editd::Verdict;

use crate::failure::{NOTHING, Outcome};
use crate::prompt::{Manner, unless_invalid};
use crate::readline::pass_on_interrupt;
use crate::words;

#[derive(clap::Args)]
pub struct Arguments {
    /// The question
    #[arg(short, long, value_name = "TEXT", default_value = "Go on?", allow_hyphen_values = true, value_parser = words::text())]
    prompt: String,
    /// What an empty line means [default: ask again]
    #[arg(long, value_enum)]
    default: Option<Reply>,
    #[command(flatten)]
    manner: Manner,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Reply {
    Yes,
    No,
}

fn understand(line: &str, default: Option<Reply>) -> Option<Reply> {
    match line.trim().to_lowercase().as_str() {
        "" => default,
        "y" | "yes" => Some(Reply::Yes),
        "n" | "no" => Some(Reply::No),
        _ => None,
    }
}

/// It waits for Enter: after a single key, the rest of a `yes` would answer the next question.
pub fn run(Arguments { prompt, default, manner }: Arguments) -> Outcome {
    let choices = match default {
        Some(Reply::Yes) => "Y/n",
        Some(Reply::No) => "y/N",
        None => "y/n",
    };
    let check = move |line: &str| {
        understand(line, default).map_or_else(|| Verdict::invalid("answer y or n"), |_| Verdict::Complete)
    };
    let options = manner.options(&format!("{} [{choices}] ", prompt.trim_end())).validator(check);
    let mut editor = manner.builder().no_history().build()?;
    let line = unless_invalid(pass_on_interrupt(editor.readline(options), &editor))?;
    Ok(if understand(&line, default) == Some(Reply::Yes) { ExitCode::SUCCESS } else { NOTHING.into() })
}
