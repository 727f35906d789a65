//! Takes keys and answers to commands, and does for those what they cannot do with the line alone.

mod answers;
mod choosing;
mod effects;
mod keys;
mod picking;
mod turn;

use std::mem;

use editd_protocol::Mode;

use crate::command::{Command, CommandResult, Context, Flow, Invocation, Modal, ModalKind, Recent, Response, Stop};
use crate::input::Input;
use crate::limits::REPEAT_COUNT;
use crate::read::{Activity, Events, Focus, Phase, Read, Retry};
use crate::settings::Settings;
use crate::state::Memory;
use crate::{Event, History};

/// An editor with an open read, for the length of one `run`.
pub struct Dispatcher<'a> {
    pub read: &'a mut Read,
    pub settings: &'a mut Settings,
    pub recent: &'a mut Recent,
    pub memory: &'a mut Memory,
    pub input: &'a mut Input,
    pub events: &'a mut Events,
    pub history: &'a mut dyn History,
}

/// What is left of a [`CommandResult`] when its effect has been done.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Done,
    Continue,
}

impl Dispatcher<'_> {
    pub fn context(&mut self) -> Context<'_> {
        Context {
            line: self.read.picking.as_mut().map_or(&mut self.read.line, |picking| &mut picking.query),
            recent: self.recent,
            memory: self.memory,
            input: self.input,
            history: self.history,
            options: &self.read.options,
            preferences: &self.settings.preferences,
            word_marks: self.settings.word_marks.as_deref(),
            variables: &self.settings.variables,
            size: self.read.display.screen.size(),
            mode: if self.settings.is_vi() { Mode::Vi } else { Mode::Emacs },
        }
    }

    /// Sets a new line up as its dialect wants.
    pub fn begin_line(&mut self) {
        if let Some(command) = self.settings.dialect.begin_line(&mut self.context()) {
            let retry = Retry::Command(Invocation { command, ..self.recent.current });
            self.read.activity = Activity::Retrying { retry, due: true };
        }
    }

    /// Runs a command for the client, as if `key` had. A question that is open stays so. Returns whether all went well.
    pub fn run_command(&mut self, command: &'static Command, argument: Option<i32>, key: char) -> bool {
        let (line, previous) = (&mut self.read.line, self.recent.previous);
        let count =
            mem::replace(&mut line.count, argument.map(|count| REPEAT_COUNT.min(count.unsigned_abs() as usize)));
        let negative = mem::replace(&mut line.negative, argument.is_some_and(i32::is_negative));
        let invocation = Invocation { command, key, argument: None, from_command_mode: line.command_mode };
        let (activity, bell) =
            (mem::replace(&mut self.read.activity, Activity::Ready), mem::take(&mut self.read.display.bell));
        self.invoke(invocation);
        let failed = self.read.display.bell;
        self.read.display.bell |= bell;
        if !matches!(activity, Activity::Ready) {
            self.read.stop_waiting(self.events);
            self.read.activity = activity;
            (self.read.line.count, self.read.line.negative, self.recent.previous) = (count, negative, previous);
        }
        if self.read.is_finished() {
            self.read.withdraw_questions(self.events);
        }
        !failed
    }

    fn invoke(&mut self, invocation: Invocation) {
        self.settings.dialect.before_command(&mut self.context(), invocation);
        self.recent.current = invocation;
        let taken = self.offer_to_modal(|modal, context| modal.command(context, invocation.command));
        let result = taken.unwrap_or_else(|| {
            self.read.focus = Focus::Line;
            picking::take_command(self, invocation.command).unwrap_or_else(|| {
                let result = (invocation.command.run)(&mut self.context());
                self.perform(result)
            })
        });
        if !matches!(result, Err(Stop::Busy | Stop::Yield)) && !self.settings.dialect.is_count(invocation.command) {
            self.recent.previous = invocation.command;
        }
        self.conclude_or_retry(result, Retry::Command(invocation));
    }

    /// `None` when no modal is open, or it passes.
    fn offer_to_modal(
        &mut self,
        offer: impl FnOnce(&mut dyn Modal, &mut Context<'_>) -> Response,
    ) -> Option<Result<Progress, Stop>> {
        self.read.focus.modal_kind()?;
        let Focus::Modal(mut modal) = mem::replace(&mut self.read.focus, Focus::Line) else { return None };
        let (result, stays) = match offer(&mut *modal, &mut self.context()) {
            Response::Pass => (None, true),
            Response::Stay(result) => (Some(self.perform(result)), true),
            Response::Close(result) => (Some(self.perform(result)), false),
        };
        if stays || matches!(result, Some(Err(Stop::Busy | Stop::Yield))) {
            self.read.focus = Focus::Modal(modal);
        }
        result
    }

    fn perform(&mut self, result: CommandResult) -> Result<Progress, Stop> {
        match result? {
            Flow::Done => Ok(Progress::Done),
            Flow::Continue => Ok(Progress::Continue),
            Flow::Effect(effect) if self.read.picking.is_some() => picking::perform(self, effect),
            Flow::Effect(effect) => effects::perform(self, effect),
        }
    }

    fn conclude_or_retry(&mut self, result: Result<Progress, Stop>, retry: Retry) {
        match result {
            Err(stop @ (Stop::Busy | Stop::Yield)) => {
                self.read.activity = Activity::Retrying { retry, due: stop == Stop::Yield };
            }
            _ => self.conclude(result),
        }
    }

    /// What follows every command.
    fn conclude(&mut self, result: Result<Progress, Stop>) {
        if result == Ok(Progress::Continue) {
            return;
        }
        self.settings.dialect.after_command(&mut self.context());
        let read = &mut *self.read;
        read.display.bell |= result.is_err();
        if let Err(Stop::Refused(message)) = result {
            read.display.message = Some(message);
        }
        read.picking.iter_mut().for_each(|picking| picking.follow_query());
        for line in [&mut read.line].into_iter().chain(read.picking.as_mut().map(|picking| &mut picking.query)) {
            (line.count, line.negative, line.operator) = (None, false, None);
        }
        let has_line = matches!(read.focus, Focus::Line) || read.focus.modal_kind() == Some(ModalKind::Menu);
        let is_whole = has_line && read.picking.is_none() && matches!(read.activity, Activity::Ready);
        if read.options.unbuffered && read.phase == Phase::Editing && is_whole {
            read.activity = Activity::Stepped;
            let buffer = &read.line.buffer;
            self.events.push(Event::Stepped { line: buffer.text().to_owned(), cursor: buffer.cursor() });
        }
    }
}
