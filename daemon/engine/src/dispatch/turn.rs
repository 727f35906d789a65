//! Decides what happens next: an answer, a retry, a key, or nothing until some time.

use std::mem;
use std::time::{Duration, Instant};

use editd_protocol::Ending;

use super::effects::finish;
use super::{Dispatcher, answers};
use crate::input::{ESCAPE, Escape, Key};
use crate::limits::{ESCAPE_WAIT, HELD_KEY_WAIT, VALIDATOR_WAIT};
use crate::read::{Activity, Phase, Retry, Timers, Wait};
use crate::settings::Settings;
use crate::state::Variable;
use crate::{Event, key_names};

/// How much one `run` does before others get their turn, in keys on a short line.
const WORK: usize = 8192;
/// A key on a longer line, or with a greater count, costs one more for each this many bytes or repeats.
const WORK_UNIT: usize = 256;
const CANCEL: char = '\x07';

enum Turn {
    Worked,
    Idle(Option<Instant>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    Interrupt,
    Quit,
    Suspend,
}

/// Starts the timer if it is not running, and says whether it has run out.
fn has_expired(timer: &mut Option<Instant>, wait: Duration, now: Instant) -> bool {
    now >= *timer.get_or_insert(now + wait)
}

/// How long a bound key that also starts a longer binding waits. Without a `keyseq-timeout` that is as good as for ever.
fn ambiguous_key_wait(settings: &Settings) -> Duration {
    let milliseconds = settings.variables.number(Variable::KeyseqTimeout).filter(|&milliseconds| milliseconds > 0);
    Duration::from_millis(milliseconds.map_or(u32::MAX.into(), |milliseconds| milliseconds as u64))
}

impl Dispatcher<'_> {
    /// Returns whether anything happened.
    pub fn run(&mut self, now: Instant) -> bool {
        let mut work = 0;
        self.read.schedule.holds_enter = false;
        self.read.schedule.deadline = loop {
            let cost = 1 + (self.read.line.buffer.len() + self.read.line.count.unwrap_or(1)) / WORK_UNIT;
            match self.turn(now) {
                Turn::Idle(deadline) => break deadline,
                Turn::Worked if work >= WORK => {
                    // Typed keys wait behind a macro, but a signal must not.
                    if !self.input.macros.is_empty() && self.read.phase == Phase::Editing {
                        self.raise_held_signal();
                    }
                    break Some(now);
                }
                Turn::Worked => work += cost,
            }
        };
        work > 0
    }

    fn turn(&mut self, now: Instant) -> Turn {
        if self.read.phase != Phase::Editing {
            return Turn::Idle(None);
        }
        match self.read.activity {
            Activity::Answered { .. } => return self.take_answer(),
            Activity::Asked { wait: Wait::Completion(_), .. } => return self.hold_for_completer(now),
            Activity::Asked { wait: Wait::Function { wants_key: true, .. }, .. } => return self.read_character(now),
            Activity::Asked { wait: Wait::IsComplete, .. } => return self.hold_for_validator(now),
            Activity::Asked { .. } | Activity::Stepped => return Turn::Idle(None),
            Activity::Ready if self.read.options.one_key => return self.read_character(now),
            Activity::Ready | Activity::Retrying { .. } => {}
        }
        if let Activity::Retrying { retry, .. } = mem::replace(&mut self.read.activity, Activity::Ready) {
            match retry {
                Retry::Key(key) => self.press(key),
                Retry::Command(invocation) => self.invoke(invocation),
            }
            if let Activity::Retrying { due, .. } = self.read.activity {
                return self.hold_for_retry(due, now);
            }
        } else if let Some(key) = self.next_key(now) {
            self.press(key);
        } else if !self.pending_is_ambiguous() {
            return Turn::Idle(self.input.deadline());
        } else if has_expired(&mut self.read.schedule.timers.ambiguous_key, ambiguous_key_wait(self.settings), now) {
            self.run_bound_prefix(None);
        } else {
            return Turn::Idle(self.input.deadline().into_iter().chain(self.read.schedule.timers.ambiguous_key).min());
        }
        self.read.schedule.timers = Timers::default();
        Turn::Worked
    }

    fn take_answer(&mut self) -> Turn {
        if let Activity::Answered { answer, wait } = self.read.stop_waiting(self.events) {
            let result = answers::take(self, answer, wait);
            self.conclude(result);
        }
        Turn::Worked
    }

    /// For a one-key read, or a client's function that asked for a character.
    fn read_character(&mut self, now: Instant) -> Turn {
        let Some(key) = self.input.next(Escape::Timed, now) else { return Turn::Idle(self.input.deadline()) };
        let text = if self.raise_if_signal(&key) { None } else { self.spell(key, now) };
        match (text, &mut self.read.activity) {
            (None, _) => {}
            (Some(text), Activity::Asked { wait: Wait::Function { wants_key, .. }, .. }) => {
                *wants_key = false;
                self.events.push(Event::Key(text));
            }
            (Some(text), _) => _ = finish(self, Ending::Key(text)),
        }
        Turn::Worked
    }

    /// A key as the client gets it.
    fn spell(&mut self, key: Key, now: Instant) -> Option<String> {
        let is_named = self.read.options.named_key;
        match key {
            Key::Char(ESCAPE) if is_named => match self.input.next(Escape::Timed, now) {
                Some(Key::Char(character)) => Some(format!("alt-{character}")),
                Some(sequence @ Key::Sequence(_)) => Some(format!("alt-{}", self.spell(sequence, now)?)),
                other => {
                    other.into_iter().for_each(|key| self.input.put_back(key));
                    Some(ESCAPE.into())
                }
            },
            Key::Char(character) => Some(character.into()),
            Key::LoneEscape => Some(ESCAPE.into()),
            Key::Sequence(sequence) if is_named => {
                // One that has no name is given as it came.
                self.key_name(&sequence)
                    .map(str::to_owned)
                    .or_else(|| key_names::describe(&sequence))
                    .or(Some(sequence))
            }
            // The rest of an arrow is for the next call, or the next reader.
            Key::Sequence(sequence) => {
                sequence[1..].chars().rev().for_each(|character| self.input.put_back(Key::Char(character)));
                Some(ESCAPE.into())
            }
            Key::Text(text) => text.chars().next().map(String::from),
            Key::Oversized(_) => None,
        }
    }

    fn hold_for_completer(&mut self, now: Instant) -> Turn {
        let held = self.input.held().count();
        let cancel = self.input.held().position(|key| key == Some(CANCEL));
        let ends_in_escape = self.input.held().last() == Some(Some(ESCAPE));
        // More Tabs would only ask again.
        let is_blocking = self.input.held().any(|key| key != Some('\t')) || !self.input.macros.is_empty();
        let has_signal = self.held_signal().is_some();
        let timers = &mut self.read.schedule.timers;
        if !ends_in_escape {
            timers.held_escape = None;
        }
        if let Some(index) = cancel {
            self.input.remove_held(index..index + 1);
        } else if ends_in_escape && has_expired(&mut timers.held_escape, ESCAPE_WAIT, now) {
            // In vi it goes on to leave insert mode.
            if !self.context().is_vi() {
                self.input.remove_held(held - 1..held);
            }
        } else if !(has_signal || is_blocking && has_expired(&mut timers.held_keys, HELD_KEY_WAIT, now)) {
            let deadline = timers.held_keys.into_iter().chain(timers.held_escape).min();
            self.read.schedule.holds_enter = self.holds_enter();
            return Turn::Idle(deadline);
        }
        self.read.abandon_completion(self.events);
        Turn::Worked
    }

    /// What follows the Enter may be for the next reader, so at first it stays in the terminal.
    fn hold_for_validator(&mut self, now: Instant) -> Turn {
        let schedule = &mut self.read.schedule;
        schedule.holds_enter = !has_expired(&mut schedule.timers.held_keys, VALIDATOR_WAIT, now);
        match schedule.timers.held_keys.filter(|_| schedule.holds_enter) {
            None if self.raise_held_signal() => Turn::Worked,
            listen_again => Turn::Idle(listen_again),
        }
    }

    fn hold_for_retry(&mut self, due: bool, now: Instant) -> Turn {
        if self.raise_held_signal() {
            return Turn::Worked;
        }
        // After a while it matters more that the interrupt character is heard.
        if self.holds_enter() && !has_expired(&mut self.read.schedule.timers.held_keys, HELD_KEY_WAIT, now) {
            self.read.schedule.holds_enter = true;
        }
        let listen_again = self.read.schedule.timers.held_keys.filter(|_| self.read.schedule.holds_enter);
        Turn::Idle(if due { Some(now) } else { listen_again })
    }

    fn holds_enter(&self) -> bool {
        matches!(self.read.activity, Activity::Retrying { retry: Retry::Key(Key::Char('\r' | '\n')), .. })
            || self.input.held().any(|key| matches!(key, Some('\r' | '\n')))
    }

    fn signal_of(&self, character: char) -> Option<Signal> {
        let chars = &self.read.chars;
        let signals =
            [(chars.interrupt, Signal::Interrupt), (chars.quit, Signal::Quit), (chars.suspend, Signal::Suspend)];
        signals.into_iter().find(|&(byte, _)| byte != 0 && char::from(byte) == character).map(|(_, signal)| signal)
    }

    fn held_signal(&self) -> Option<(usize, Signal)> {
        let mut quoted = false;
        self.input.held().enumerate().find_map(|(index, key)| {
            let signal = self.signal_of(key?).filter(|_| !quoted);
            quoted = !quoted && key == Some(self.read.chars.literal_next.into());
            Some((index, signal?))
        })
    }

    /// Lets a signal overtake the keys before it. As on a terminal, those are lost if it ends the read.
    fn raise_held_signal(&mut self) -> bool {
        let Some((index, signal)) = self.held_signal() else { return false };
        self.input.remove_held(if signal == Signal::Suspend { index } else { 0 }..index + 1);
        self.raise(signal);
        true
    }

    pub(super) fn raise_if_signal(&mut self, key: &Key) -> bool {
        let &Key::Char(character) = key else { return false };
        let signal = self.signal_of(character).filter(|_| self.input.depth() == 0);
        signal.inspect(|&signal| self.raise(signal)).is_some()
    }

    fn raise(&mut self, signal: Signal) {
        self.read.pending.clear();
        if signal == Signal::Suspend {
            self.read.phase = Phase::Suspending;
            self.events.push(Event::Suspend);
        } else {
            self.input.drop_macros();
            let _ = finish(self, if signal == Signal::Quit { Ending::Quit } else { Ending::Interrupt });
        }
    }
}
