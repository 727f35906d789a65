//! Tab completion, and the keys of its menu.

use editd_protocol::{Candidate, Size};

use super::insert::type_character;
use super::{COMPLETE, COMPLETE_BACK};
use crate::command::{Command, CommandResult, Context, Effect, Flow, Modal, ModalKey, ModalKind, Response, Stop};
use crate::completion::{self, Completion, Edit, Menu, Move};
use crate::input::Key;
use crate::screen::{Look, Row};
use crate::state::Overwrite;

pub fn complete(context: &mut Context<'_>) -> CommandResult {
    if !context.options.complete || context.options.secret || context.line.overwrite == Overwrite::Once {
        // What Tab does in libedit.
        let inserts = context.is_vi() && !context.line.command_mode && context.recent.current.key == '\t';
        return if inserts { type_character(context, '\t') } else { Err(Stop::Bell) };
    }
    Effect::Complete(Box::new(take_candidates)).into()
}

fn take_candidates(context: &mut Context<'_>, start: Option<usize>, candidates: Vec<Candidate>) -> CommandResult {
    match completion::resolve(context.text(), context.cursor(), start, candidates, context.options.matching) {
        Completion::Nothing => Err(Stop::Bell),
        Completion::Insert(edit) => apply(context, Some(edit)),
        // The candidates were on the screen already.
        Completion::Menu(mut menu) if context.options.complete_while_typing => {
            apply(context, Some(menu.select(Move::Next)))?;
            Effect::Open(Box::new(menu)).into()
        }
        Completion::Menu(menu) => Effect::Open(Box::new(menu)).into(),
    }
}

fn apply(context: &mut Context<'_>, edit: Option<Edit>) -> CommandResult {
    if let Some(Edit { range, text }) = edit {
        context.line.buffer.replace(range, &text)?;
    }
    Ok(Flow::Done)
}

fn select(menu: &mut Menu, context: &mut Context<'_>, step: Move) -> Response {
    let result = apply(context, Some(menu.select(step)));
    // The menu's later edits would not fit a line that refused this one.
    if result.is_ok() { Response::Stay(result) } else { Response::Close(result) }
}

impl Modal for Menu {
    fn kind(&self) -> ModalKind {
        ModalKind::Menu
    }

    fn key(&mut self, context: &mut Context<'_>, _: &Key, meaning: ModalKey) -> Response {
        let step = match meaning {
            ModalKey::Named("up") | ModalKey::Control('P') => Move::Up,
            ModalKey::Named("down") | ModalKey::Control('N') => Move::Down,
            ModalKey::Named("left") if self.has_selection() => Move::Left,
            ModalKey::Named("right") => Move::Right,
            ModalKey::Named("page-up") => Move::PageUp,
            ModalKey::Named("page-down") => Move::PageDown,
            ModalKey::Enter if self.has_selection() => return Response::Close(apply(context, self.confirm())),
            ModalKey::Escape | ModalKey::Cancel => return Response::Close(apply(context, self.dismiss())),
            _ => return Response::Pass,
        };
        select(self, context, step)
    }

    fn command(&mut self, context: &mut Context<'_>, command: &Command) -> Response {
        match command {
            _ if *command == COMPLETE => select(self, context, Move::Next),
            _ if *command == COMPLETE_BACK => select(self, context, Move::Previous),
            _ => Response::Pass,
        }
    }

    fn rows(&mut self, size: Size, look: Look) -> Vec<Row> {
        self.page(size, look)
    }
}
