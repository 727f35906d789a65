//! Sorts a `Read`'s options into the engine's and the daemon's.

use std::time::Duration;

use editd_engine::{AutoIndent, Choose, ReadOptions};
use editd_protocol::{Draft, Modes, ReadOption, Relay};

#[derive(Default)]
pub struct Plan {
    pub engine: ReadOptions,
    pub records: bool,
    pub timeout: Option<Duration>,
    pub relay: Option<Relay>,
    pub returns_unread: bool,
    pub original_modes: Option<Modes>,
}

impl Plan {
    pub fn from_options(options: Vec<ReadOption>) -> Self {
        let mut plan = Self::default();
        let engine = &mut plan.engine;
        for option in options {
            match option {
                ReadOption::Prompt(text) => engine.prompt = text,
                ReadOption::RightPrompt(text) => engine.right_prompt = text,
                ReadOption::ContinuationPrompt(text) => engine.continuation_prompt = Some(text),
                ReadOption::Text { text, cursor } => {
                    (engine.text, engine.cursor) = (text, cursor.map(|at| at as usize))
                }
                ReadOption::History(name) => engine.history = Some(name),
                ReadOption::Record => plan.records = true,
                ReadOption::Suggest => engine.suggest = true,
                ReadOption::Secret => engine.secret = true,
                ReadOption::Until(until) => engine.until = until,
                ReadOption::Complete => engine.complete = true,
                ReadOption::Decorate => engine.decorate = true,
                ReadOption::Aliases => engine.aliases = true,
                ReadOption::TimeoutMs(milliseconds) => plan.timeout = Some(Duration::from_millis(milliseconds)),
                ReadOption::Relay(relay) => plan.relay = Some(relay),
                ReadOption::ReturnUnread => plan.returns_unread = true,
                ReadOption::Unbuffered => engine.unbuffered = true,
                ReadOption::OneKey => engine.one_key = true,
                ReadOption::Picker => engine.picker = true,
                ReadOption::ReportChoice => engine.reports_choice = true,
                ReadOption::Start(start) => engine.start = start,
                ReadOption::Recover(draft) => engine.recover = Some(draft),
                ReadOption::OriginalModes(modes) => plan.original_modes = Some(modes),
                ReadOption::Placeholder(text) => engine.placeholder = text,
                ReadOption::Toolbar(text) => engine.toolbar = text,
                ReadOption::Mask(text) => engine.mask = text.chars().next(),
                ReadOption::FinalPrompt(text) => engine.final_prompt = Some(text),
                ReadOption::AutoIndent { unit, after } => engine.auto_indent = Some(AutoIndent { unit, after }),
                ReadOption::CompleteWhileTyping => engine.complete_while_typing = true,
                ReadOption::Matching(matching) => engine.matching = matching,
                ReadOption::Choose { multiple } => {
                    engine.choose = Some(if multiple { Choose::Several } else { Choose::One })
                }
                ReadOption::NamedKey => engine.named_key = true,
            }
        }
        if engine.secret {
            (engine.history, engine.suggest, engine.complete, engine.decorate) = (None, false, false, false);
        }
        plan.records &= !engine.picker;
        plan
    }

    /// The draft that a client starts from.
    pub fn first_draft(&self) -> Option<Draft> {
        let ReadOptions { text, cursor, recover, .. } = &self.engine;
        recover.is_none().then(|| Draft {
            text: text.clone(),
            cursor: cursor.unwrap_or(text.len()) as u32,
            ..Draft::default()
        })
    }
}
