//! Questions that keys wait for, and what their answers do.

use editd_protocol::{Answer, Ending, Outcome, Question};

use super::{Context, Events, Flow, Read, Step, Stop, Timers};
use crate::focus::Focus;
use crate::{Event, commands};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    Completion,
    Function,
    /// A function is running, and wants a character.
    FunctionKey,
    IsComplete,
    Alias,
    ExternalEdit {
        then_accept: bool,
    },
    /// An unbuffered read waits to be let go on.
    Step,
}

#[derive(Clone, Copy, Debug)]
pub struct Waiting {
    /// `None` when no question is open.
    pub id: Option<u64>,
    pub reason: Wait,
}

impl Wait {
    fn accepts(self, answer: &Answer) -> bool {
        matches!(
            (self, answer),
            (Self::Completion, Answer::Candidates { .. } | Answer::Failed(_))
                | (Self::Function | Self::FunctionKey, Answer::Function { .. })
                | (Self::IsComplete, Answer::IsComplete(_))
                | (Self::Alias, Answer::Alias(_))
                | (Self::ExternalEdit { .. }, Answer::Edited(_))
        )
    }
}

impl Read {
    pub fn waits_for(&self, reason: Wait) -> bool {
        self.waiting.is_some_and(|waiting| waiting.reason == reason)
    }

    /// Keeps an answer for the next `run`, if it is the one that keys wait for.
    pub fn note_answer(&mut self, id: u64, answer: Answer) {
        if let Some(waiting) = &mut self.waiting
            && waiting.id == Some(id)
            && waiting.reason.accepts(&answer)
        {
            waiting.id = None;
            self.answer = Some(answer);
        }
    }

    fn stop_waiting(&mut self, events: &mut Events) {
        events.queue.extend(self.waiting.take().and_then(|waiting| waiting.id).map(|id| Event::Withdraw { id }));
        (self.answer, self.timers, self.listening) = (None, Timers::default(), true);
    }

    pub fn abandon_completion(&mut self, events: &mut Events) {
        if self.waits_for(Wait::Completion) {
            self.stop_waiting(events);
        }
    }

    pub fn withdraw_questions(&mut self, events: &mut Events) {
        self.stop_waiting(events);
        events.queue.extend(self.display.withdraw_question().map(|id| Event::Withdraw { id }));
    }
}

impl Context<'_> {
    pub fn ask(&mut self, question: Question, reason: Wait) -> Step {
        self.read.waiting = Some(Waiting { id: Some(self.events.ask(question)), reason });
        Ok(Flow::Continue)
    }

    pub(super) fn call_function(&mut self, name: &str, keys: &str) {
        self.read.focus = Focus::Line;
        self.read.previous = &commands::ED_IGNORE;
        let (line, cursor) = (self.text().to_owned(), self.cursor() as u32);
        let _ = self.ask(Question::Function { name: name.into(), key: keys.into(), line, cursor }, Wait::Function);
    }

    pub(super) fn take_answer(&mut self, answer: Answer) {
        let then_accept = self.read.waits_for(Wait::ExternalEdit { then_accept: true });
        self.read.stop_waiting(self.events);
        let step = match answer {
            Answer::Candidates { start, candidates } => self.take_candidates(start, candidates),
            Answer::Failed(message) => Err(Stop::Refused(message)),
            Answer::Function { line, cursor, outcome } => self.take_outcome(&line, cursor as usize, outcome),
            Answer::IsComplete(true) => self.finish(Ending::Line(self.text().to_owned())),
            Answer::IsComplete(false) => commands::continue_line(self, self.read.command_mode),
            Answer::Alias(Some(text)) => self.queue_macro(&text).map(|()| Flow::Done),
            Answer::Edited(Some(text)) => self.take_edited(&text, then_accept),
            Answer::Inputrc(_) | Answer::Home(_) => Ok(Flow::Done),
            Answer::Alias(None) | Answer::Edited(None) | Answer::Decoration { .. } => Ok(Flow::Done),
        };
        self.conclude(step);
    }

    fn take_edited(&mut self, text: &str, then_accept: bool) -> Step {
        self.read.set_line(text.strip_suffix('\n').unwrap_or(text), usize::MAX)?;
        if then_accept { commands::accept(self) } else { Ok(Flow::Done) }
    }

    fn take_outcome(&mut self, line: &str, cursor: usize, outcome: Outcome) -> Step {
        self.read.set_line(line, cursor)?;
        match outcome {
            Outcome::Normal | Outcome::Refresh | Outcome::Cursor => Ok(Flow::Done),
            Outcome::Error | Outcome::RefreshBeep => Err(Stop::Bell),
            Outcome::ArgHack => Ok(Flow::Continue),
            Outcome::Newline => commands::accept(self),
            Outcome::EndOfFile => self.finish(Ending::EndOfFile),
            Outcome::Redisplay => {
                self.read.display.screen.restart();
                Ok(Flow::Done)
            }
            Outcome::Fatal => {
                self.input.drop_macros();
                self.read.display.screen.restart();
                commands::start_over(self)
            }
        }
    }
}
