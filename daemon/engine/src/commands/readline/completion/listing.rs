//! The list of matches, which is printed between the line and a new prompt.

use std::collections::VecDeque;

use editd_protocol::Size;
use editd_text::{floor_boundary, harmless, width};

use crate::command::{CommandResult, Context, Effect, Flow, Modal, ModalKey, ModalKind, Response, Stop};
use crate::completion::{Match, Matches};
use crate::input::Key;
use crate::screen::{Look, PLAIN, Row};
use crate::state::{Variable, Variables};

const GAP: usize = 2;
const PREFIX_COLOR: &str = "\x1b[1;35m";
const FOLDER_COLOR: &str = "\x1b[1;34m";

/// Rows that wait for the user's word.
struct Pager {
    rows: VecDeque<String>,
    page: usize,
    /// How many matches there are, until the user has agreed to see them.
    unconfirmed: Option<usize>,
    has_begun: bool,
}

pub fn show(context: &mut Context<'_>, matches: &Matches) -> CommandResult {
    let (variables, count) = (context.variables, matches.items.len());
    let asks = variables.number(Variable::CompletionQueryItems).is_some_and(|least| least > 0 && count >= least);
    let page = if variables.is_on(Variable::PageCompletions) { usize::from(context.size.rows) } else { usize::MAX };
    let rows = arrange(matches, variables, context.size.columns.into());
    let mut pager = Pager { rows, page: page.max(2) - 1, unconfirmed: asks.then_some(count), has_begun: false };
    if asks {
        return Effect::Open(Box::new(pager)).into();
    }
    let text = pager.take(pager.page);
    let then = (!pager.rows.is_empty()).then(|| Box::new(pager) as Box<dyn Modal>);
    Effect::Print { text, keeps_line: true, then }.into()
}

/// A match as it is listed, and its width.
fn label(item: &Match, matches: &Matches, hidden: usize, variables: &Variables) -> (String, usize) {
    let shared = if matches.items.len() > 1 { floor_boundary(&item.text, matches.common.len()) } else { 0 }.max(hidden);
    let (mut prefix, rest) = (harmless(&item.text[hidden..shared]), harmless(&item.text[shared..]));
    let longest = variables.number(Variable::CompletionPrefixDisplayLength).filter(|&longest| longest > 0);
    if longest.is_some_and(|longest| prefix.chars().count() > longest) && !rest.is_empty() {
        prefix = if rest.starts_with('.') { "___" } else { "..." }.into();
    }
    let is_marked = variables.is_on(Variable::MarkDirectories) || variables.is_on(Variable::VisibleStats);
    let slash = if item.is_folder && is_marked { "/" } else { "" };
    let paint = |text: &str, color: &str, is_on: bool| match is_on {
        true => format!("{color}{text}\x1b[m"),
        false => text.to_owned(),
    };
    let is_colored = item.is_folder && variables.is_on(Variable::ColoredStats);
    let start = match variables.is_on(Variable::ColoredCompletionPrefix) {
        true => paint(&prefix, PREFIX_COLOR, true),
        false => paint(&prefix, FOLDER_COLOR, is_colored),
    };
    (start + &paint(&rest, FOLDER_COLOR, is_colored) + slash, width(&prefix) + width(&rest) + slash.len())
}

fn arrange(matches: &Matches, variables: &Variables, window: usize) -> VecDeque<String> {
    let hidden = matches.folder_length();
    let labels: Vec<_> = matches.items.iter().map(|item| label(item, matches, hidden, variables)).collect();
    let column = labels.iter().map(|&(_, width)| width).max().unwrap_or(0) + GAP;
    let room = variables.number(Variable::CompletionDisplayWidth).filter(|&room| room <= window).unwrap_or(window);
    let columns = (room.saturating_sub(1) / column).max(1);
    let rows = labels.len().div_ceil(columns);
    let across = variables.is_on(Variable::PrintCompletionsHorizontally);
    let row = |row| {
        let indices = (0..columns).map(|place| if across { row * columns + place } else { place * rows + row });
        let cells = indices.filter_map(|index| labels.get(index));
        let padded: String = cells.map(|(text, width)| format!("{text}{:1$}", "", column - width)).collect();
        format!("{}\n", padded.trim_end_matches(' '))
    };
    (0..rows).map(row).collect()
}

impl Pager {
    fn take(&mut self, rows: usize) -> String {
        (self.unconfirmed, self.has_begun) = (None, true);
        self.rows.drain(..rows.min(self.rows.len())).collect()
    }
}

impl Modal for Pager {
    fn kind(&self) -> ModalKind {
        ModalKind::Query
    }

    fn key(&mut self, _: &mut Context<'_>, key: &Key, meaning: ModalKey) -> Response {
        let rows = match (key, meaning) {
            (Key::Char('y' | 'Y' | ' '), _) => self.page,
            (_, ModalKey::Enter) if self.has_begun => 1,
            (Key::Char('n' | 'N' | 'q' | 'Q'), _) | (_, ModalKey::Backspace | ModalKey::Cancel | ModalKey::Escape) => {
                return Response::Close(Ok(Flow::Done));
            }
            _ => return Response::Stay(Err(Stop::Bell)),
        };
        let keeps_line = !self.has_begun;
        let printed = Effect::Print { text: self.take(rows), keeps_line, then: None }.into();
        if self.rows.is_empty() { Response::Close(printed) } else { Response::Stay(printed) }
    }

    fn rows(&mut self, _: Size, _: Look) -> Vec<Row> {
        let question = self.unconfirmed.map(|count| format!("Display all {count} possibilities? (y or n)"));
        vec![Row { pieces: vec![(question.unwrap_or_else(|| "--More--".into()), PLAIN)] }]
    }
}
