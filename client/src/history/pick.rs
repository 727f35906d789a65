//! `history pick`.

use editd::{Editor, HistoryName, ReadOptions, Start};

use super::output::Output;
use super::selection::usual_history;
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
        let history = self.history.unwrap_or_else(usual_history);
        let builder = Editor::builder().history(history.as_str()).record(false).tty(true).relay(self.relay);
        let mut editor = builder.build()?;
        let choice = pass_on_interrupt(
            editor.pick(ReadOptions::default().start(Start::Below).text(self.query.join(" "))),
            &editor,
        )?;
        let mut output = Output::new();
        output.text(&choice.ok_or(Failure::silent(NOTHING))?, &[], 0, if self.null { 0 } else { b'\n' })?;
        Ok(output.flush()?)
    }
}
