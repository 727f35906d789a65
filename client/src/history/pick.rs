//! `history pick`.

use editd::{Choice, Editor, HistoryName, ReadOptions, Start};

use super::output::Output;
use super::selection::{point_elsewhere, usual_history};
use crate::failure::{Failure, NOTHING};
use crate::readline::pass_on_interrupt;
use crate::words;

#[derive(clap::Args)]
pub struct Pick {
    /// The query to start from
    #[arg(value_parser = words::text())]
    query: Vec<String>,
    /// The history to choose from [default: `shell` when typed at a hooked shell, else `default`]
    #[arg(short = 'H', long, value_name = "NAME")]
    history: Option<HistoryName>,
    /// End the choice with a zero byte, not a newline
    #[arg(short = '0', long)]
    null: bool,
    /// Carry the terminal's bytes through this process
    #[arg(long)]
    relay: bool,
}

impl Pick {
    pub fn run(self) -> Result<(), Failure> {
        let history = self.history.clone().unwrap_or_else(usual_history);
        let builder = Editor::builder().history(history.as_str()).record(false).tty(true).relay(self.relay);
        let mut editor = builder.build()?;
        let options = ReadOptions::default().start(Start::Below).text(self.query.join(" "));
        let choice = pass_on_interrupt(editor.pick_choice(options), &editor)?;
        if let Some(Choice::Edit(text) | Choice::Run(text) | Choice::Query(text)) = &choice {
            let mut output = Output::new();
            output.text(text, &[], 0, if self.null { 0 } else { b'\n' })?;
            output.flush()?;
        }
        // A query that matched nothing is printed, but a script must not take it for an entry.
        if matches!(choice, Some(Choice::Edit(_) | Choice::Run(_))) {
            return Ok(());
        }
        if self.history.is_none() {
            point_elsewhere(editor.history(), &[]);
        }
        Err(Failure::silent(NOTHING))
    }
}
