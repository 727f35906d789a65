//! What lasts from one read to the next.

use super::readline::ReadlineMemory;
use crate::Direction;
use crate::line::KillRing;
use crate::line::motion::Find;
use crate::line::pattern::Matcher;

pub struct Memory {
    pub kill_ring: KillRing,
    /// The last history search.
    pub pattern: Matcher,
    pub direction: Direction,
    /// The last search for a character.
    pub find: Option<(Find, char)>,
    pub readline: ReadlineMemory,
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            kill_ring: KillRing::default(),
            pattern: Matcher::default(),
            direction: Direction::Older,
            find: None,
            readline: ReadlineMemory::default(),
        }
    }
}
