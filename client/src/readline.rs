//! `edclient readline`.

use std::process::ExitCode;

use editd::{Editor, Error, HistoryName, ReadOptions, Verdict};
use editd_sys::process::signal_job;
use editd_sys::signals::Signal;
use regex::Regex;

use crate::complete;
use crate::failure::{Failure, Outcome};
use crate::prompt::{Manner, unless_invalid};
use crate::words::{self, Format};

#[derive(clap::Args)]
pub struct Arguments {
    /// The prompt; colour codes and newlines need no marking
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, value_parser = words::text())]
    prompt: Option<String>,
    /// A prompt at the right edge
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = words::text())]
    rprompt: Option<String>,
    /// The prompt of each row after the first [default: "> "]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = words::text())]
    continuation_prompt: Option<String>,
    /// The text to start from
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, value_parser = words::text())]
    initial: Option<String>,
    /// The history to recall and record [default: default]; a piped line is recorded only with this
    #[arg(short = 'H', long, value_name = "NAME", overrides_with = "no_history")]
    history: Option<HistoryName>,
    /// Recall and record nothing
    #[arg(long, overrides_with = "history")]
    no_history: bool,
    /// Suggest the rest of the line from the history [default: only with -H]
    #[arg(long, overrides_with = "no_suggest")]
    suggest: bool,
    /// Do not suggest the rest of the line from the history
    #[arg(long, overrides_with = "suggest")]
    no_suggest: bool,
    /// Print the line's words; an open quote or a final backslash asks for another row
    #[arg(long)]
    argv: bool,
    /// How to print the words [default: sh]
    #[arg(long, value_enum, requires = "argv")]
    format: Option<Format>,
    #[command(flatten)]
    completion: complete::Sources,
    /// No echo, no history and no kill ring
    #[arg(long)]
    secret: bool,
    /// With --secret: show a mark for each character [default: *]
    #[arg(long, value_name = "CHARACTER", requires = "secret", num_args = 0..=1, require_equals = true, default_missing_value = "*")]
    mask: Option<char>,
    /// Dim text in an empty line
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = words::text())]
    placeholder: Option<String>,
    /// Keep the line open until all of it matches this regular expression
    #[arg(long = "match", value_name = "REGEX", allow_hyphen_values = true, value_parser = words::text())]
    pattern: Option<String>,
    /// What to say of a line that does not match
    #[arg(long, value_name = "TEXT", requires = "pattern", allow_hyphen_values = true, value_parser = words::text())]
    message: Option<String>,
    #[command(flatten)]
    manner: Manner,
}

pub fn run(arguments: Arguments) -> Outcome {
    let options = read_options(&arguments)?;
    // All scripts share the default history, so its entries are answers to other questions.
    let suggest = arguments.suggest || arguments.history.is_some() && !arguments.no_suggest;
    let mut builder = arguments.manner.builder().suggest(suggest);
    if let Some(name) = arguments.history {
        builder = builder.history(name.as_str()).record_piped(true);
    } else if arguments.no_history {
        builder = builder.no_history();
    }
    let mut editor = builder.completer(move |request| arguments.completion.candidates(request)).build()?;
    let printed = if arguments.argv {
        editor.read_argv(options).map(|words| arguments.format.unwrap_or_default().print(&words))
    } else {
        editor.readline(options).map(print_line)
    };
    complete::stop_commands();
    unless_invalid(pass_on_interrupt(printed, &editor))??;
    Ok(ExitCode::SUCCESS)
}

fn print_line(mut line: String) -> std::io::Result<()> {
    line.push('\n');
    let printed = words::print(&line);
    // It may be a secret.
    editd_protocol::frame::wipe(&mut line.into_bytes());
    printed
}

/// Sends `SIGINT` to the process group after Ctrl-C, as the terminal would have.
pub fn pass_on_interrupt<T>(result: editd::Result<T>, editor: &Editor) -> editd::Result<T> {
    if matches!(result, Err(Error::Interrupted)) {
        signal_job(editor.input(), Signal::SIGINT);
    }
    result
}

fn read_options(arguments: &Arguments) -> Result<ReadOptions, Failure> {
    let mut options =
        arguments.manner.options(arguments.prompt.as_deref().unwrap_or_default()).secret(arguments.secret);
    if let Some(text) = &arguments.rprompt {
        options = options.right_prompt(text);
    }
    if let Some(text) = &arguments.continuation_prompt {
        options = options.continuation_prompt(text);
    }
    if let Some(text) = &arguments.initial {
        options = options.text(text);
    }
    if let Some(text) = &arguments.placeholder {
        options = options.placeholder(text);
    }
    if let Some(mark) = arguments.mask {
        options = options.mask(mark);
    }
    if let Some(pattern) = &arguments.pattern {
        let whole = match_whole(pattern)?;
        let message = arguments.message.clone().unwrap_or_else(|| format!("the answer must match {pattern}"));
        options = options
            .validator(move |line| if whole.is_match(line) { Verdict::Complete } else { Verdict::invalid(&message) });
    }
    Ok(options)
}

fn match_whole(pattern: &str) -> Result<Regex, Failure> {
    // Alone first, since `a)|(b` would pass for a pattern inside the parentheses.
    Regex::new(pattern).and_then(|_| Regex::new(&format!(r"\A(?:{pattern})\z"))).map_err(|error| {
        let error = error.to_string();
        let cause = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
        Failure::usage(format!("--match needs a regular expression ({cause}); see --help"))
    })
}
