//! Everything that a command can reach, and how it says what became of it.

use std::collections::VecDeque;

use editd_protocol::{Ending, Question};

use super::{Phase, Read};
use crate::input::Input;
use crate::line::KillRing;
use crate::line::motion::Find;
use crate::line::pattern::Matcher;
use crate::settings::Settings;
use crate::{Busy, Direction, Event, History, TooLarge};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Done,
    /// The next key goes on with this one, so the count and operator stay.
    Continue,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Bell,
    /// The bell, and this message below the line.
    Refused(String),
    /// Run the same key again later.
    Busy,
}

pub type Step = Result<Flow, Stop>;

impl From<Busy> for Stop {
    fn from(_: Busy) -> Self {
        Self::Busy
    }
}

impl From<TooLarge> for Stop {
    fn from(error: TooLarge) -> Self {
        Self::Refused(error.to_string())
    }
}

/// What lasts from one read to the next.
pub struct Memory {
    pub kill_ring: KillRing,
    /// The last history search.
    pub pattern: Matcher,
    pub direction: Direction,
    /// The last search for a character.
    pub find: Option<(Find, char)>,
}

impl Default for Memory {
    fn default() -> Self {
        Self { kill_ring: KillRing::default(), pattern: Matcher::default(), direction: Direction::Older, find: None }
    }
}

#[derive(Default)]
pub struct Events {
    pub queue: VecDeque<Event>,
    last_id: u64,
}

impl Events {
    pub fn push(&mut self, event: Event) {
        self.queue.push_back(event);
    }

    pub fn new_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    pub fn ask(&mut self, question: Question) -> u64 {
        let id = self.new_id();
        self.push(Event::Ask { id, question });
        id
    }
}

pub struct Context<'a> {
    pub read: &'a mut Read,
    pub settings: &'a mut Settings,
    pub memory: &'a mut Memory,
    pub input: &'a mut Input,
    pub events: &'a mut Events,
    pub history: &'a mut dyn History,
}

impl Context<'_> {
    pub fn text(&self) -> &str {
        self.read.buffer.text()
    }

    pub fn cursor(&self) -> usize {
        self.read.buffer.cursor()
    }

    pub fn count(&self) -> usize {
        self.read.count.unwrap_or(1)
    }

    /// Whether the commands that both modes share behave as vi's.
    pub fn is_vi(&self) -> bool {
        self.settings.is_vi() || self.read.command_mode
    }

    pub fn finish(&mut self, ending: Ending) -> Step {
        self.read.withdraw_questions(self.events);
        self.read.phase = Phase::Finished(match ending {
            Ending::Interrupt => "^C",
            Ending::Quit => "^\\",
            _ => "",
        });
        self.events.push(Event::Finished(ending));
        Ok(Flow::Done)
    }
}
