//! `edclient readline`.

use std::process::ExitCode;
use std::time::Duration;

use editd::{Editor, Error, HistoryName, Mode, ReadOptions};
use editd_sys::process::signal_job;
use editd_sys::signals::Signal;

use crate::complete;
use crate::failure::Outcome;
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
    /// The name that editrc's `prog:` lines match [default: edclient]
    #[arg(long, value_name = "NAME", value_parser = words::text())]
    prog: Option<String>,
    /// The mode to start in, before editrc is read
    #[arg(long, value_enum)]
    mode: Option<KeyMode>,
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
    /// Give up after this long, with exit status 124
    #[arg(short, long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = seconds)]
    timeout: Option<Duration>,
    /// Edit on /dev/tty although stdin is redirected
    #[arg(long)]
    tty: bool,
    /// Carry the terminal's bytes through this process
    #[arg(long)]
    relay: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum KeyMode {
    Emacs,
    Vi,
}

impl From<KeyMode> for Mode {
    fn from(mode: KeyMode) -> Self {
        match mode {
            KeyMode::Emacs => Self::Emacs,
            KeyMode::Vi => Self::Vi,
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, such as 10 or 0.5")
}

pub fn run(arguments: Arguments) -> Outcome {
    let options = read_options(&arguments);
    let mut builder = Editor::builder().fallback(false).program(arguments.prog.unwrap_or_else(|| "edclient".into()));
    // All scripts share the default history, so its entries are answers to other questions.
    let suggest = arguments.suggest || arguments.history.is_some() && !arguments.no_suggest;
    builder = builder.tty(arguments.tty).relay(arguments.relay).suggest(suggest);
    if let Some(name) = arguments.history {
        builder = builder.history(name.as_str()).record_piped(true);
    } else if arguments.no_history {
        builder = builder.no_history();
    }
    if let Some(mode) = arguments.mode {
        builder = builder.mode(mode.into());
    }
    let mut editor = builder.completer(move |request| arguments.completion.candidates(request)).build()?;
    let printed = if arguments.argv {
        editor.read_argv(options).map(|words| arguments.format.unwrap_or_default().print(&words))
    } else {
        editor.readline(options).map(print_line)
    };
    complete::stop_commands();
    pass_on_interrupt(printed, &editor)??;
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

fn read_options(arguments: &Arguments) -> ReadOptions {
    let mut options = ReadOptions::new(arguments.prompt.clone().unwrap_or_default()).secret(arguments.secret);
    if let Some(text) = &arguments.rprompt {
        options = options.right_prompt(text);
    }
    if let Some(text) = &arguments.continuation_prompt {
        options = options.continuation_prompt(text);
    }
    if let Some(text) = &arguments.initial {
        options = options.text(text);
    }
    if let Some(timeout) = arguments.timeout {
        options = options.timeout(timeout);
    }
    options
}
