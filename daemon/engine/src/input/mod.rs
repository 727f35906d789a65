//! The queue of keys: those put back come first, then macros, then what the terminal sent.

mod decoder;
mod escape;
mod macros;
mod spelling;

use std::ops::Range;
use std::time::Instant;

use decoder::{Decoder, PASTE_START, Token};
pub use escape::ESCAPE;
use escape::{Framing, LONGEST_KEY};
pub use macros::{Macros, Piece};
use zeroize::Zeroizing;

use crate::limits::{ESCAPE_WAIT, SEQUENCE_WAIT};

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
    sequence_deadline: Option<(Instant, usize)>,
}

impl Input {
    /// The next key, in its usual spelling. What a terminal sends besides keys is dropped.
    pub fn next(&mut self, escape: Escape, now: Instant) -> Option<Key> {
        self.next_unless_bound(escape, now, |_| false)
    }

    /// As [`next`](Self::next), but a sequence that `is_bound` comes as it was sent.
    pub fn next_unless_bound(&mut self, escape: Escape, now: Instant, is_bound: impl Fn(&str) -> bool) -> Option<Key> {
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
                Token::Char(ESCAPE) if escape != Escape::Literal => match self.escape_key(escape, now, &is_bound)? {
                    Some(key) => key,
                    None => continue,
                },
                _ => match self.decoder.tokens.pop_front()? {
                    Token::Char(character) => Key::Char(character),
                    Token::Paste(paste) => self.decoder.text_of(*paste).map_or_else(Key::Oversized, Key::Text),
                },
            };
            self.sequence_deadline = None;
            return Some(key);
        }
    }

    /// Takes what starts with the Esc at the front: `None` while it is not all here, `Some(None)` if it is no key.
    fn escape_key(&mut self, escape: Escape, now: Instant, is_bound: &dyn Fn(&str) -> bool) -> Option<Option<Key>> {
        let waiting = self.decoder.tokens.len();
        let framing = match self.frame_at(0) {
            Framing::Partial if waiting == 1 && escape == Escape::Prefix => {
                self.sequence_deadline = None;
                return None;
            }
            // The middle of a long reply is dropped as it arrives.
            Framing::Partial if waiting > 2 * LONGEST_KEY => {
                self.decoder.tokens.drain(LONGEST_KEY + 1..waiting - 1);
                self.sequence_deadline = None;
                return Some(None);
            }
            open @ (Framing::Partial | Framing::Doubtful) => {
                // The wait starts here, not when the byte was fed, so a stalled process cannot split a sequence.
                let is_short = waiting == 1 || open == Framing::Doubtful;
                let wait = if is_short { ESCAPE_WAIT } else { SEQUENCE_WAIT };
                let unchanged = self.sequence_deadline.filter(|&(_, seen)| seen == waiting);
                let deadline = unchanged.map_or(now + wait, |(deadline, _)| deadline);
                if now < deadline {
                    self.sequence_deadline = Some((deadline, waiting));
                    return None;
                }
                match waiting {
                    _ if is_short => Framing::Plain,
                    // Alt with `[` or `O`.
                    2 => Framing::Whole(2),
                    _ => Framing::Noise(waiting),
                }
            }
            framing => framing,
        };
        self.sequence_deadline = None;
        Some(match framing {
            Framing::Whole(length) => self.take_sequence(length, is_bound),
            Framing::Noise(length) => {
                self.decoder.tokens.drain(..length);
                None
            }
            _ => {
                self.decoder.tokens.pop_front();
                Some(if waiting == 1 { Key::LoneEscape } else { Key::Char(ESCAPE) })
            }
        })
    }

    fn take_sequence(&mut self, length: usize, is_bound: &dyn Fn(&str) -> bool) -> Option<Key> {
        let sequence = self.spelled(0..length);
        self.decoder.tokens.drain(..length);
        match if escape::is_report(&sequence) { Some(Vec::new()) } else { spelling::usual_keys(&sequence) } {
            Some(keys) if *sequence == PASTE_START || !is_bound(&sequence) => {
                let mut keys = keys.into_iter();
                let first = keys.next();
                self.returned.extend(keys.rev());
                first
            }
            _ => Some(Key::Sequence(sequence.to_string())),
        }
    }

    /// Frames what starts with the Esc at this place among the tokens.
    fn frame_at(&self, start: usize) -> Framing {
        escape::frame(self.decoder.tokens.range(start + 1..).map(|token| token.as_char().unwrap_or('\0')))
    }

    /// It may spell a character of a secret.
    fn spelled(&self, tokens: Range<usize>) -> Zeroizing<String> {
        Zeroizing::new(self.decoder.tokens.range(tokens).filter_map(Token::as_char).collect())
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
        self.sequence_deadline.map(|(deadline, _)| deadline).into_iter().chain(self.decoder.paste_deadline()).min()
    }

    /// The typed keys that wait, with `None` for a paste or a sequence that stands for no one character.
    pub fn held(&self) -> impl Iterator<Item = Option<char>> {
        self.held_tokens().map(|tokens| match tokens.len() {
            1 => self.decoder.tokens[tokens.start].as_char(),
            _ => match spelling::usual_keys(&self.spelled(tokens))?[..] {
                [Key::Char(character)] => Some(character),
                [Key::LoneEscape] => Some(ESCAPE),
                _ => None,
            },
        })
    }

    /// The tokens of each key that waits.
    fn held_tokens(&self) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end;
            let is_escape = self.decoder.tokens.get(start)?.as_char() == Some(ESCAPE);
            end += match is_escape.then(|| self.frame_at(start)) {
                Some(Framing::Whole(length) | Framing::Noise(length)) => length,
                _ => 1,
            };
            Some(start..end)
        })
    }

    /// Drops keys by their places in [`held`](Self::held).
    pub fn remove_held(&mut self, keys: Range<usize>) {
        let tokens = self.held_tokens().take(keys.end).skip(keys.start).reduce(|first, last| first.start..last.end);
        self.decoder.tokens.drain(tokens.unwrap_or_default());
        self.sequence_deadline = None;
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
        self.sequence_deadline = None;
        self.decoder.take_unread()
    }
}
