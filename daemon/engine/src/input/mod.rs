//! The queue of keys: those put back come first, then macros, then what the terminal sent.

mod decoder;
mod escape;
mod macros;

use std::time::Instant;

use decoder::{Decoder, PASTE_START, Token};
pub use escape::ESCAPE;
use escape::Framing;
pub use macros::{Macros, Piece};

use crate::limits::{ESCAPE_WAIT, SEQUENCE_WAIT};

/// No key sends more characters than this. The middle of a longer sequence is dropped as it arrives.
const LONGEST_SEQUENCE: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    Char(char),
    /// An Esc that nothing followed.
    LoneEscape,
    /// A whole escape sequence, such as an arrow's.
    Sequence(String),
    /// Pasted text, in which no character is a command.
    Text(String),
    /// A paste of this many bytes, which no line could hold.
    Oversized(usize),
}

/// What to make of an Esc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escape {
    /// It is a character like any other.
    Literal,
    /// It only starts longer keys, so the next character may take as long as it likes.
    Prefix,
    /// It means something alone.
    Timed,
}

#[derive(Default)]
pub struct Input {
    pub decoder: Decoder,
    pub macros: Macros,
    /// Last in, first out.
    returned: Vec<Key>,
    /// How deep in macros the last key was; 0 if it was typed.
    depth: u8,
    /// When to stop waiting for the rest of a sequence, and how many characters of it there were then.
    patience: Option<(Instant, usize)>,
}

impl Input {
    pub fn next(&mut self, escape: Escape, now: Instant) -> Option<Key> {
        if let Some(key) = self.returned.pop() {
            return Some(key);
        }
        if let Some((key, depth)) = self.macros.next(escape) {
            self.depth = depth;
            return Some(key);
        }
        self.depth = 0;
        loop {
            self.decoder.advance(now);
            let key = match self.decoder.tokens.front()? {
                Token::Char(ESCAPE) if escape != Escape::Literal => match self.escape_key(escape, now)? {
                    Some(key) => key,
                    None => continue,
                },
                _ => match self.decoder.tokens.pop_front()? {
                    Token::Char(character) => Key::Char(character),
                    Token::Paste(paste) => self.decoder.text_of(*paste).map_or_else(Key::Oversized, Key::Text),
                },
            };
            self.patience = None;
            return Some(key);
        }
    }

    /// Takes what starts with the Esc at the front: `None` while it is not all here, `Some(None)` if it is no key.
    fn escape_key(&mut self, escape: Escape, now: Instant) -> Option<Option<Key>> {
        let tokens = &mut self.decoder.tokens;
        let waiting = tokens.len();
        let (length, is_key) = match escape::frame(tokens.iter().skip(1).map(|token| token.as_char().unwrap_or('\0'))) {
            Framing::Plain => (1, true),
            Framing::Whole(length) => (length, true),
            Framing::Broken(length) => (length, false),
            Framing::Partial if waiting == 1 && escape == Escape::Prefix => {
                self.patience = None;
                return None;
            }
            Framing::Partial => {
                // The wait starts here, not when the byte was fed, so a stalled process cannot split a sequence.
                let wait = if waiting == 1 { ESCAPE_WAIT } else { SEQUENCE_WAIT };
                let unchanged = self.patience.filter(|&(_, seen)| seen == waiting);
                let deadline = unchanged.map_or(now + wait, |(deadline, _)| deadline);
                if now < deadline {
                    if waiting > LONGEST_SEQUENCE {
                        tokens.drain(LONGEST_SEQUENCE / 2..waiting - 1);
                    }
                    self.patience = Some((deadline, tokens.len()));
                    return None;
                }
                // Two characters are Alt with `[`, `]` or `O`.
                (waiting, waiting <= 2)
            }
        };
        self.patience = None;
        let sequence: String = tokens.drain(..length).filter_map(|token| token.as_char()).collect();
        Some(match length {
            1 if waiting == 1 => Some(Key::LoneEscape),
            1 => Some(Key::Char(ESCAPE)),
            _ => (is_key && sequence != PASTE_START).then_some(Key::Sequence(sequence)),
        })
    }

    /// Makes `key` the next one.
    pub fn put_back(&mut self, key: Key) {
        self.returned.push(key);
    }

    pub fn depth(&self) -> u8 {
        self.depth
    }

    /// When [`next`](Self::next) may have a key although no byte has come.
    pub fn deadline(&self) -> Option<Instant> {
        self.patience.map(|(deadline, _)| deadline).into_iter().chain(self.decoder.paste_deadline()).min()
    }

    /// The typed characters that wait, with `None` for a paste.
    pub fn held(&self) -> impl Iterator<Item = Option<char>> {
        self.decoder.tokens.iter().map(Token::as_char)
    }

    pub fn remove_held(&mut self, range: std::ops::Range<usize>) {
        self.decoder.tokens.drain(range);
        self.patience = None;
    }

    /// Forgets everything that was not typed.
    pub fn drop_macros(&mut self) {
        self.macros = Macros::default();
        self.returned.clear();
    }

    pub fn take_unread(&mut self) -> Vec<u8> {
        while let Some(key) = self.returned.first() {
            let text = match key {
                Key::Char(character) => character.to_string(),
                Key::LoneEscape => ESCAPE.to_string(),
                Key::Sequence(text) => text.clone(),
                Key::Text(_) | Key::Oversized(_) => String::new(),
            };
            text.chars().rev().for_each(|character| self.decoder.tokens.push_front(Token::Char(character)));
            self.returned.remove(0);
        }
        self.patience = None;
        self.decoder.take_unread()
    }
}
