//! Tab completion, and the keys of its menu.

use std::mem;

use editd_protocol::Candidate;

use super::{Focus, Gesture};
use crate::TooLarge;
use crate::completion::{self, Completion, Edit, Move};
use crate::limits::COMPLETED_LINE_BYTES;
use crate::read::{Context, Flow, Overwrite, Step, Stop, Wait};

impl Context<'_> {
    /// Asks for candidates, or makes `step` in the menu if that is open.
    pub fn complete(&mut self, step: Move) -> Step {
        if matches!(self.read.focus, Focus::Menu(_)) {
            return self.move_in_menu(step);
        }
        let options = &self.read.options;
        if !options.complete || options.secret || self.read.overwrite == Overwrite::Once {
            // What Tab does in libedit.
            let inserts = self.is_vi() && !self.read.command_mode && self.read.current.key == '\t';
            return if inserts { self.type_character('\t') } else { Err(Stop::Bell) };
        }
        TooLarge::check("the line to complete", self.text().len(), COMPLETED_LINE_BYTES)?;
        self.ask(completion::question(self.text(), self.cursor()), Wait::Completion)?;
        Ok(Flow::Done)
    }

    pub fn take_candidates(&mut self, start: Option<u32>, candidates: Vec<Candidate>) -> Step {
        match completion::resolve(self.text(), self.cursor(), start.map(|start| start as usize), candidates) {
            Completion::Nothing => Err(Stop::Bell),
            Completion::Insert(edit) => self.apply(Some(edit)),
            Completion::Menu(menu) => {
                self.read.focus = Focus::Menu(Box::new(menu));
                Ok(Flow::Done)
            }
        }
    }

    pub(super) fn menu_gesture(&mut self, gesture: &Gesture) -> Option<Step> {
        let has_selection = matches!(&self.read.focus, Focus::Menu(menu) if menu.has_selection());
        let step = match gesture {
            Gesture::Named("up") | Gesture::Control('P') => Move::Up,
            Gesture::Named("down") | Gesture::Control('N') => Move::Down,
            Gesture::Named("left") if has_selection => Move::Left,
            Gesture::Named("right") => Move::Right,
            Gesture::Named("page-up") => Move::PageUp,
            Gesture::Named("page-down") => Move::PageDown,
            Gesture::Enter if has_selection => return self.close_menu(true),
            Gesture::Escape | Gesture::Cancel => return self.close_menu(false),
            _ => return None,
        };
        Some(self.move_in_menu(step))
    }

    fn move_in_menu(&mut self, step: Move) -> Step {
        let Focus::Menu(menu) = &mut self.read.focus else { return Err(Stop::Bell) };
        let edit = menu.select(step);
        self.apply(Some(edit))
    }

    fn close_menu(&mut self, confirm: bool) -> Option<Step> {
        let Focus::Menu(menu) = mem::replace(&mut self.read.focus, Focus::Line) else { return None };
        Some(self.apply(if confirm { menu.confirm() } else { menu.dismiss() }))
    }

    fn apply(&mut self, edit: Option<Edit>) -> Step {
        if let Some(Edit { range, text }) = edit {
            // The menu's later edits would not fit a line that refused this one.
            self.read.buffer.replace(range, &text).inspect_err(|_| self.read.focus = Focus::Line)?;
        }
        Ok(Flow::Done)
    }
}
