//! Text that waits to be run as if it were typed.

use std::collections::VecDeque;

use super::escape::{self, ESCAPE, Framing};
use super::{Escape, Key};
use crate::TooLarge;
use crate::limits::PUSHED_BYTES;

#[derive(Clone, Debug)]
pub enum Piece {
    Keys(String),
    /// Inserted as it is, like a paste.
    Text(String),
}

struct Queued {
    piece: Piece,
    used: usize,
    depth: u8,
}

impl Queued {
    fn weight(&self) -> usize {
        let (Piece::Keys(text) | Piece::Text(text)) = &self.piece;
        size_of::<Self>() + text.len()
    }
}

#[derive(Default)]
pub struct Macros {
    queue: VecDeque<Queued>,
    weight: usize,
}

impl Macros {
    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    /// As in libedit, a macro that another one calls runs after the rest of its caller.
    pub fn append(&mut self, keys: &str, depth: u8) -> Result<(), TooLarge> {
        TooLarge::check("the queued input", self.weight + keys.len(), PUSHED_BYTES)?;
        if !keys.is_empty() {
            let queued = Queued { piece: Piece::Keys(keys.to_owned()), used: 0, depth };
            self.weight += queued.weight();
            self.queue.push_back(queued);
        }
        Ok(())
    }

    /// Runs `pieces` before anything else.
    pub fn prepend(&mut self, pieces: &[Piece], depth: u8) {
        for piece in pieces.iter().rev() {
            let queued = Queued { piece: piece.clone(), used: 0, depth };
            self.weight += queued.weight();
            self.queue.push_front(queued);
        }
    }

    /// The next key, and the depth of its macro.
    pub fn next(&mut self, escape: Escape) -> Option<(Key, u8)> {
        loop {
            let front = self.queue.front_mut()?;
            let (key, length, rest) = match &front.piece {
                Piece::Text(text) => (Some(Key::Text(text.clone())), text.len(), text.as_str()),
                Piece::Keys(keys) => {
                    let (key, length) = first_key(&keys[front.used..], escape);
                    (key, length, &keys[front.used..])
                }
            };
            let depth = front.depth;
            if length == rest.len() {
                self.weight -= front.weight();
                self.queue.pop_front();
            } else {
                front.used += length;
            }
            if let Some(key) = key {
                return Some((key, depth));
            }
        }
    }
}

/// The key that `keys` starts with, and its length in bytes.
fn first_key(keys: &str, escape: Escape) -> (Option<Key>, usize) {
    let mut characters = keys.chars();
    let Some(first) = characters.next() else { return (None, 0) };
    if first == ESCAPE && escape != Escape::Literal {
        if keys.len() == 1 {
            return (Some(Key::LoneEscape), 1);
        }
        if let Framing::Whole(length) = escape::frame(characters) {
            let sequence: String = keys.chars().take(length).collect();
            let length = sequence.len();
            return (Some(Key::Sequence(sequence)), length);
        }
    }
    (Some(Key::Char(first)), first.len_utf8())
}
