//! One open read: its line, its drawing, what has the keyboard, and what it waits for.

mod activity;
mod display;
mod events;
mod focus;
mod picking;
mod preview;
mod prompt;

use std::mem;

pub use activity::{Activity, Retry, Schedule, Timers, Wait};
pub use display::{Clear, Display};
use editd_protocol::ControlChars;
pub use events::Events;
pub use focus::Focus;
pub use picking::Picking;
use preview::Preview;
pub use prompt::MainPrompt;
use zeroize::Zeroizing;

use crate::chooser::Chooser;
use crate::command::ModalKind;
use crate::line::Buffer;
use crate::settings::Settings;
use crate::state::LineState;
use crate::{Choose, Event, ReadOptions, TooLarge, Tty};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Editing,
    /// The owner has been asked to pause.
    Suspending,
    Paused,
    /// The last drawing is still to be made, with this mark after the line.
    Finished(&'static str),
}

pub struct Read {
    /// Without the prompts and text, which have moved to `display` and `line`.
    pub options: ReadOptions,
    pub chars: ControlChars,
    pub phase: Phase,
    pub line: LineState,
    pub display: Display,
    pub focus: Focus,
    pub preview: Preview,
    pub chooser: Option<Chooser>,
    pub picking: Option<Box<Picking>>,
    /// The start of a longer key.
    pub pending: Zeroizing<String>,
    pub activity: Activity,
    pub schedule: Schedule,
}

impl Read {
    pub fn new(mut options: ReadOptions, tty: Tty, settings: &Settings) -> Result<Self, TooLarge> {
        let mut text = mem::take(&mut options.text);
        let query = options.picker.then(|| mem::take(&mut text));
        let picking = query.map(|query| Picking::new(&query, &options, settings.preferences.picker)).transpose()?;
        let mut display = Display::new(&mut options, tty.size, settings.look())?;
        let mut command_mode = false;
        if let Some(draft) = options.recover.take().filter(|_| !options.picker) {
            (text, options.cursor) = (draft.text, Some(draft.cursor as usize));
            command_mode = draft.vi_command_mode && settings.is_vi();
            // Nothing on the screen would show that what was typed is gone.
            display.message = options.secret.then(|| "the editor was restarted; type it again from the start".into());
        }
        Ok(Self {
            line: LineState { command_mode, ..LineState::new(Buffer::new(text, options.cursor, options.secret)?) },
            preview: Preview::default(),
            chooser: options.choose.map(|choose| Chooser::new(choose == Choose::Several)),
            options,
            chars: settings.tty.editing_chars(tty.chars),
            phase: Phase::Editing,
            display,
            focus: Focus::Line,
            picking,
            pending: Zeroizing::new(String::with_capacity(16)),
            activity: Activity::Ready,
            schedule: Schedule::default(),
        })
    }

    /// What commands work on: the picker's query while that is open, and else the line.
    pub fn edited(&self) -> &LineState {
        self.picking.as_ref().map_or(&self.line, |picking| &picking.query)
    }

    pub fn is_finished(&self) -> bool {
        matches!(self.phase, Phase::Finished(_))
    }

    /// The text and cursor that may leave the editor before the line is accepted.
    pub fn public_line(&self) -> (&str, usize) {
        if self.options.secret { ("", 0) } else { (self.line.buffer.text(), self.line.buffer.cursor()) }
    }

    /// Takes text from the client. What was under way on the old text ends.
    pub fn set_line(&mut self, text: &str, cursor: usize) -> Result<(), TooLarge> {
        self.line.set_text(text, cursor)?;
        if matches!(self.focus.modal_kind(), Some(ModalKind::Menu | ModalKind::Search)) {
            self.focus = Focus::Line;
        }
        Ok(())
    }

    /// Gives up on the question that keys wait for, and returns what was going on.
    pub fn stop_waiting(&mut self, events: &mut Events) -> Activity {
        if let Activity::Asked { id, .. } = self.activity {
            events.push(Event::Withdraw { id });
        }
        (self.schedule.timers, self.schedule.holds_enter) = (Timers::default(), false);
        mem::replace(&mut self.activity, Activity::Ready)
    }

    pub fn abandon_completion(&mut self, events: &mut Events) {
        if matches!(self.activity.wait(), Some(Wait::Completion(_))) {
            self.stop_waiting(events);
        }
    }

    pub fn withdraw_questions(&mut self, events: &mut Events) {
        self.stop_waiting(events);
        let of_list = self.chooser.as_mut().and_then(Chooser::withdraw_question);
        let open = [self.display.withdraw_question(), self.preview.question.take(), of_list];
        events.queue.extend(open.into_iter().flatten().map(|id| Event::Withdraw { id }));
    }

    /// Asks for what the picker or the list of items still lacks.
    pub fn send_requests(&mut self, events: &mut Events) {
        self.picking.iter_mut().for_each(|picking| picking.send_request(events));
        if let Some(chooser) = &mut self.chooser {
            chooser.fetch(self.line.buffer.text(), |question| events.ask(question));
        }
    }
}
