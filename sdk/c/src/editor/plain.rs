//! Reading with no daemon: lines that are not edited, and single characters outside a read.

use libc::{EAGAIN, EINTR};

use super::Editor;
use super::call::{Call, Finish, Goal, Stage};
use super::step::{Kind, READ_BYTES, Step};
use crate::locale;
use crate::text::Unit;

#[derive(Clone, Copy)]
pub struct Plain {
    is_one_character: bool,
    /// The terminal is raw for this call alone.
    restores_modes: bool,
}

impl Editor {
    pub fn begin_plain_line(&mut self, call: &Call<'_>, step: &mut Step) -> Stage {
        if call.goal == Goal::Open {
            return Stage::Over(Finish::Done);
        }
        self.read_plain(Plain { is_one_character: self.is_unbuffered, restores_modes: false }, step)
    }

    pub fn begin_plain_character(&mut self, step: &mut Step) -> Stage {
        if let Some(character) = self.pushed.pop_front() {
            return Stage::Over(Finish::Character(character));
        }
        if !self.is_unbuffered {
            self.close_read();
        }
        self.partial.clear();
        let restores_modes = self.hold_raw_mode();
        self.read_plain(Plain { is_one_character: true, restores_modes }, step)
    }

    fn read_plain(&mut self, plain: Plain, step: &mut Step) -> Stage {
        if self.character_source.is_null() {
            step.read(self.streams.input.descriptor, if plain.is_one_character { 1 } else { READ_BYTES });
        } else {
            step.call(Kind::Character, self.character_source);
        }
        Stage::Plain(plain)
    }

    pub fn take_plain(&mut self, plain: Plain, call: &mut Call<'_>, step: &mut Step) -> Stage {
        let is_builtin = matches!(step.kind, Kind::Read);
        if is_builtin {
            self.partial.extend(&step.bytes[..step.taken]);
        } else if step.result > 0 && call.goal == Goal::Character {
            return self.end_plain(plain, Finish::Character(step.character.to_char()));
        } else if step.result > 0 {
            self.partial.extend(locale::encode(&step.character.to_char().to_string()));
        }
        let goes_on = match step.result {
            1.. if plain.is_one_character => locale::is_partial(&self.partial),
            1.. => !matches!(self.partial.last(), Some(b'\n' | b'\r')),
            -1 if is_builtin && matches!(step.error, EINTR | EAGAIN) && self.may_retry(call) => {
                self.make_input_blocking();
                true
            }
            _ => false,
        };
        if goes_on {
            return self.read_plain(plain, step);
        }
        let text = locale::decode(&std::mem::take(&mut self.partial));
        let finish = match text.chars().last() {
            _ if step.result < 0 && (text.is_empty() || step.error == EINTR) => Finish::Failed(step.error),
            // The last, since a byte that could not start a character is passed over.
            Some(character) if call.goal == Goal::Character => Finish::Character(character),
            _ if call.goal == Goal::Character => Finish::Done,
            _ => {
                self.line.set(&text, text.len());
                Finish::Done
            }
        };
        self.end_plain(plain, finish)
    }

    fn end_plain(&mut self, plain: Plain, finish: Finish) -> Stage {
        if plain.restores_modes {
            self.raw_mode = None;
        }
        Stage::Over(finish)
    }
}
