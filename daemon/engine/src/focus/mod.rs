//! What has the keyboard: the line, or something that takes keys before the keymap sees them.

mod menu;
mod picking;
mod query;
mod search;

use editd_protocol::Size;
pub use picking::Picking;
pub use query::{Purpose, Query};
pub use search::Search;

use crate::ReadOptions;
use crate::commands::{self, Command};
use crate::completion::Menu;
use crate::input::{ESCAPE, Key};
use crate::line::motion::Find;
use crate::line::text_object::Extent;
use crate::read::{Context, Events, Step, Stop};
use crate::screen::{Look, Row};

pub enum Focus {
    Line,
    /// A command waits for one more character.
    Character(Awaited),
    Search(Box<Search>),
    Query(Query),
    Menu(Box<Menu>),
    Picker(Box<Picking>),
}

/// What the next character is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Awaited {
    Quoted,
    Find(Find),
    Object(Extent),
    Alias,
}

/// What a key means to any of the small prompts and lists, whatever the keymap says.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Gesture {
    Text(String),
    Backspace,
    EraseWord,
    EraseAll,
    Enter,
    /// Ctrl-G.
    Cancel,
    Escape,
    /// An Esc with more keys right behind it.
    Meta,
    Named(&'static str),
    Control(char),
    Unknown,
}

impl Focus {
    pub fn picker(query: &str, options: &ReadOptions) -> Self {
        Self::Picker(Box::new(Picking::new(query, options)))
    }

    /// Whether it stays open when `command` runs.
    pub fn survives(&self, command: &Command) -> bool {
        match self {
            Self::Search(_) => command.continues(&commands::EM_INC_SEARCH_PREV),
            Self::Menu(_) => command.continues(&commands::COMPLETE),
            _ => false,
        }
    }

    /// The rows below the line, and the cursor's place if it is in one.
    pub fn rows(&mut self, size: Size, look: Look) -> (Vec<Row>, Option<(usize, usize)>) {
        let typed_into = |row: Row| {
            let end = row.pieces.iter().map(|(text, _)| text.len()).sum();
            (vec![row], Some((0, end)))
        };
        match self {
            Self::Line | Self::Character(_) => (Vec::new(), None),
            Self::Search(search) => (vec![search.row()], None),
            Self::Query(query) => typed_into(query.row()),
            Self::Menu(menu) => (menu.rows(size, look), None),
            Self::Picker(picking) => {
                let (rows, cursor) = picking.picker.rows(size, look);
                (rows, Some(cursor))
            }
        }
    }

    pub fn send_requests(&mut self, events: &mut Events) {
        if let Self::Picker(picking) = self {
            picking.send_request(events);
        }
    }

    pub fn history_changed(&mut self, deleted: bool) {
        match self {
            Self::Picker(picking) => picking.picker.refresh(),
            Self::Search(search) if deleted => search.forget_entries(),
            _ => {}
        }
    }
}

impl Context<'_> {
    /// `None` passes the key on to the keymap.
    pub fn offer_to_focus(&mut self, key: &Key) -> Option<Step> {
        match self.read.focus {
            Focus::Line => None,
            Focus::Character(awaited) => self.awaited_key(awaited, key),
            Focus::Search(_) => self.search_key(key),
            Focus::Query(_) => Some(self.query_gesture(self.gesture(key))),
            Focus::Menu(_) => self.menu_gesture(&self.gesture(key)),
            Focus::Picker(_) => Some(self.picker_gesture(self.gesture(key))),
        }
    }

    fn awaited_key(&mut self, awaited: Awaited, key: &Key) -> Option<Step> {
        self.read.focus = Focus::Line;
        match *key {
            Key::Char(character) => Some(commands::take_character(self, awaited, character)),
            Key::Text(_) if awaited == Awaited::Quoted => None,
            _ => Some(Err(Stop::Bell)),
        }
    }

    fn gesture(&self, key: &Key) -> Gesture {
        let chars = self.read.chars;
        let is = |own: u8, character: char| own != 0 && char::from(own) == character;
        match *key {
            Key::Char(key) if matches!(key, '\x08' | '\x7f') || is(chars.erase, key) => Gesture::Backspace,
            Key::Char(key) if key == '\x17' || is(chars.word_erase, key) => Gesture::EraseWord,
            Key::Char(key) if key == '\x15' || is(chars.kill, key) => Gesture::EraseAll,
            Key::Char('\r' | '\n') => Gesture::Enter,
            Key::Char('\x07') => Gesture::Cancel,
            Key::Char(ESCAPE) => Gesture::Meta,
            Key::Char(control @ '\0'..='\x1f') => Gesture::Control(char::from(control as u8 ^ 0x40)),
            Key::Char(character) if !character.is_control() => Gesture::Text(character.into()),
            Key::Text(ref text) if !self.read.options.secret => Gesture::Text(text.clone()),
            Key::LoneEscape => Gesture::Escape,
            Key::Sequence(ref sequence) => self.key_name(sequence).map_or(Gesture::Unknown, Gesture::Named),
            _ => Gesture::Unknown,
        }
    }
}
