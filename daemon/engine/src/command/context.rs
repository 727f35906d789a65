//! Everything that a command can reach.

use std::ops::Range;

use editd_protocol::{Mode, Size};

use super::{CommandResult, Flow, Recent, Stop};
use crate::input::Input;
use crate::limits::MACRO_DEPTH;
use crate::line::graphemes::next;
use crate::line::motion::{self, Motion, Target, WordMarks};
use crate::state::{LineState, Memory, Variables};
use crate::{Busy, Direction, History, Pattern, Place, Preferences, ReadOptions, Recalled};

pub struct Context<'a> {
    pub line: &'a mut LineState,
    pub recent: &'a mut Recent,
    pub memory: &'a mut Memory,
    pub input: &'a mut Input,
    pub history: &'a mut dyn History,
    pub options: &'a ReadOptions,
    pub preferences: &'a Preferences,
    pub variables: &'a Variables,
    /// From editrc's `wordchars`.
    pub word_marks: Option<&'a str>,
    pub mode: Mode,
    pub size: Size,
}

impl Context<'_> {
    pub fn text(&self) -> &str {
        self.line.buffer.text()
    }

    pub fn cursor(&self) -> usize {
        self.line.buffer.cursor()
    }

    pub fn count(&self) -> usize {
        self.line.count.unwrap_or(1)
    }

    /// The count with its sign.
    pub fn argument(&self) -> isize {
        self.line.argument().unwrap_or(1) as isize
    }

    /// Whether the commands that both modes share behave as vi's.
    pub fn is_vi(&self) -> bool {
        self.mode == Mode::Vi || self.line.command_mode
    }

    pub fn target(&self, motion: Motion) -> Result<Target, Stop> {
        motion::resolve_with(self.text(), self.cursor(), motion, self.count(), self.word_marks.map(WordMarks::new))
            .ok_or(Stop::Bell)
    }

    /// The text between the cursor and where `motion` ends.
    pub fn reach(&self, motion: Motion) -> Result<Range<usize>, Stop> {
        let Target { offset, inclusive } = self.target(motion)?;
        Ok(self.between(if inclusive { next(self.text(), offset) } else { offset }))
    }

    pub fn between(&self, offset: usize) -> Range<usize> {
        self.cursor().min(offset)..self.cursor().max(offset)
    }

    pub fn insert(&mut self, text: &str) -> CommandResult {
        self.line.buffer.insert(text)?;
        Ok(Flow::Done)
    }

    /// Puts `text` in place of `range`, and returns where it is now.
    pub fn swap_in(&mut self, range: Range<usize>, text: &str) -> Result<Range<usize>, Stop> {
        self.line.buffer.replace(range.clone(), text)?;
        Ok(range.start..self.cursor())
    }

    /// The suggestion on the screen, as far as `motion` goes in it.
    pub fn offer_up_to(&self, motion: Option<Motion>) -> Option<String> {
        let offer = self.line.offer()?;
        let end = motion.and_then(|motion| motion::resolve(offer, 0, motion, self.count()));
        Some(offer[..end.map_or(offer.len(), |target| target.offset)].to_owned())
    }

    pub fn typed_line(&self) -> &str {
        if self.line.walk.entry.is_some() { &self.line.walk.typed } else { self.text() }
    }

    /// A secret read has no history.
    pub fn find_entry(
        &mut self,
        from: Option<Place>,
        direction: Direction,
        pattern: Pattern<'_>,
        count: usize,
    ) -> Result<Option<(Recalled, usize)>, Busy> {
        if self.options.secret {
            return Ok(None);
        }
        if from.is_none() && self.line.walk.entry.is_none() {
            self.history.begin_walk();
        }
        self.history.find(from, direction, pattern, count)
    }

    /// One level deeper than the present key.
    pub fn macro_depth(&self) -> Result<u8, Stop> {
        let depth = Some(self.input.depth() + 1).filter(|&depth| depth <= MACRO_DEPTH);
        depth.ok_or_else(|| Stop::Refused(format!("macros may call macros only {MACRO_DEPTH} deep")))
    }

    /// Queues text to be run as keys, after any that is queued already.
    pub fn queue_macro(&mut self, text: &str) -> Result<(), Stop> {
        let depth = self.macro_depth()?;
        self.input.macros.append(text, depth).inspect_err(|_| self.input.drop_macros()).map_err(Stop::from)
    }
}
