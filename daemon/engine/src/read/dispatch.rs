//! Takes a key to its binding, and runs that.

use std::mem;

use zeroize::Zeroize;

use super::{Context, Flow, Invocation, Phase, Retry, Step, Stop, Wait, Waiting};
use crate::commands::{self, Command};
use crate::editrc::TtySets;
use crate::focus::{Awaited, Focus};
use crate::input::{ESCAPE, Escape, Key};
use crate::keymap::{self, Binding, Keymap};
use crate::limits::{LINE_BYTES, MACRO_DEPTH};
use crate::line::graphemes;
use crate::settings::Keymaps;
use crate::{Event, TooLarge};

impl Context<'_> {
    fn keymap(&self) -> &Keymap {
        self.settings.active_keymaps().get(self.read.command_mode)
    }

    pub(super) fn escape_meaning(&self) -> Escape {
        match self.read.focus {
            Focus::Character(Awaited::Quoted) => Escape::Literal,
            Focus::Line if !self.read.command_mode && !self.keymap().binds_escape() => Escape::Prefix,
            _ => Escape::Timed,
        }
    }

    /// The name that `bind -k` has for an escape sequence, on any common terminal or on this one.
    pub fn key_name(&self, sequence: &str) -> Option<&'static str> {
        let own = || self.settings.terminal.key_sequences().find(|&(_, bytes)| bytes == sequence.as_bytes());
        keymap::name_of(sequence).or_else(|| own().map(|(name, _)| name))
    }

    fn binding_of(&self, keys: &str) -> Option<Binding> {
        let keymap = self.keymap();
        let binding = keymap.get(keys);
        match keymap::single(keys) {
            // The terminal's own erase character and the like, unless editrc has given the key a job.
            Some(character) => {
                let Some(usual) = TtySets::usual_key(&self.read.chars, character) else { return binding };
                let default = Keymaps::defaults(self.settings.state.mode).get(self.read.command_mode);
                let is_free = !self.settings.state.editing || binding == default.get(keys);
                if is_free { keymap.get(usual.encode_utf8(&mut [0; 4])) } else { binding }
            }
            None => binding.or_else(|| keymap.get(keymap::sequences_of(self.key_name(keys)?)?[0])),
        }
    }

    pub(super) fn press(&mut self, key: Key) {
        self.read.display.message = None;
        let is_quoted = matches!(self.read.focus, Focus::Character(Awaited::Quoted));
        if !is_quoted && self.raise_if_signal(&key) {
            return;
        }
        if matches!(key, Key::Text(_) | Key::Oversized(_)) && !self.read.pending.is_empty() {
            if !self.run_bound_prefix(Some(&key)) {
                self.read.pending.clear();
                self.input.put_back(key);
            }
            return;
        }
        let taken = if self.read.pending.is_empty() { self.offer_to_focus(&key) } else { None };
        match (taken, key) {
            (Some(Err(Stop::Busy)), key) => self.read.retry = Some(Retry::Key(key)),
            (Some(step), _) => self.conclude(step),
            (None, Key::Oversized(size)) => {
                self.conclude(Err(TooLarge { thing: "the paste", size, limit: LINE_BYTES }.into()));
            }
            (None, Key::Text(mut text)) => {
                self.read.focus = Focus::Line;
                let step = commands::paste(self, &text);
                if self.read.options.secret {
                    text.zeroize();
                }
                self.conclude(step);
            }
            (None, key) => self.look_up(key),
        }
    }

    fn look_up(&mut self, key: Key) {
        let earlier = self.read.pending.len();
        match &key {
            Key::Char(character) => self.read.pending.push(*character),
            Key::Sequence(sequence) => self.read.pending.push_str(sequence),
            _ => self.read.pending.push(ESCAPE),
        }
        let binding = self.binding_of(&self.read.pending);
        let is_over = match &key {
            Key::LoneEscape => binding.is_some() || self.read.command_mode,
            // Alt with `[`, which only looks like the start of an arrow.
            Key::Sequence(sequence) => sequence.len() == 2,
            _ => false,
        };
        if !is_over && self.keymap().is_prefix(&self.read.pending) {
            return;
        }
        if let Some(binding) = binding {
            return self.execute(&binding);
        }
        if earlier == 0 && !matches!(key, Key::Sequence(_)) {
            return self.execute(&Binding::Command(&commands::ED_UNASSIGNED));
        }
        self.read.pending.truncate(earlier);
        if earlier == 0 || self.run_bound_prefix(Some(&key)) {
            return;
        }
        let ends_search = matches!(self.read.focus, Focus::Search(_)) && self.read.pending.starts_with(ESCAPE);
        self.read.pending.clear();
        if ends_search {
            self.read.focus = Focus::Line;
        }
        // A stray Esc does not cost the arrow after it. Other keys go as in libedit, which keeps the count.
        if ends_search || matches!(key, Key::Sequence(_)) {
            self.input.put_back(key);
        } else {
            self.read.display.bell = true;
        }
    }

    /// The longest start of the pending keys that is bound itself.
    fn bound_prefix(&self) -> Option<(usize, Binding)> {
        let pending = &self.read.pending;
        let mut ends = pending.char_indices().rev().map(|(start, character)| start + character.len_utf8());
        ends.find_map(|end| Some((end, self.binding_of(&pending[..end])?)))
    }

    pub(super) fn pending_is_ambiguous(&self) -> bool {
        self.bound_prefix().is_some()
    }

    /// The pending keys go no further: runs the start of them, and puts back the rest and then `next`.
    pub(super) fn run_bound_prefix(&mut self, next: Option<&Key>) -> bool {
        let Some((end, binding)) = self.bound_prefix() else { return false };
        let rest = self.read.pending.drain(end..).rev().map(Key::Char);
        next.cloned().into_iter().chain(rest).for_each(|key| self.input.put_back(key));
        self.execute(&binding);
        true
    }

    /// Runs the binding of the pending keys.
    fn execute(&mut self, binding: &Binding) {
        let mut keys = mem::take(&mut *self.read.pending);
        match binding {
            Binding::Macro(text) => {
                if let Err(stop) = self.queue_macro(text) {
                    self.conclude(Err(stop));
                }
            }
            Binding::Function(name) => self.call_function(name, &keys),
            Binding::Command(command) => {
                if !self.read.focus.survives(command) {
                    self.read.focus = Focus::Line;
                }
                if let Some(repeat) = self.recording() {
                    repeat.record_keys(command, &keys);
                }
                let key = keys.chars().next_back().unwrap_or_default();
                self.invoke(Invocation { command, key, argument: None, from_command_mode: self.read.command_mode });
            }
        }
        keys.clear();
        *self.read.pending = keys;
    }

    /// Queues text one level deeper than the key that asked for it.
    pub fn queue_macro(&mut self, text: &str) -> Result<(), Stop> {
        let depth = self.input.depth() + 1;
        if depth > MACRO_DEPTH {
            return Err(Stop::Refused(format!("macros may call macros only {MACRO_DEPTH} deep")));
        }
        self.input.macros.append(text, depth).inspect_err(|_| self.input.drop_macros()).map_err(Stop::from)
    }

    pub(super) fn invoke(&mut self, invocation: Invocation) {
        if !self.joins_undo_step(invocation.command, invocation.key) {
            self.read.buffer.end_undo_step();
        }
        self.read.current = invocation;
        match (invocation.command.run)(self) {
            Err(Stop::Busy) => self.read.retry = Some(Retry::Command(invocation)),
            step => {
                self.read.previous = invocation.command;
                self.conclude(step);
            }
        }
    }

    /// A word is undone at once, and so is a run of backspaces or a walk through history.
    fn joins_undo_step(&self, command: &Command, key: char) -> bool {
        let starts_word = command.is_typing() && key == ' ' && self.read.current.key != ' ';
        !starts_word && command.continues(self.read.previous)
    }

    /// What follows every command.
    pub(super) fn conclude(&mut self, step: Step) {
        let read = &mut *self.read;
        match step {
            Ok(Flow::Continue) => return,
            Ok(Flow::Done) => {}
            Err(Stop::Bell | Stop::Busy) => read.display.bell = true,
            Err(Stop::Refused(message)) => (read.display.bell, read.display.message) = (true, Some(message)),
        }
        (read.count, read.operator) = (None, None);
        // In command mode the cursor is on a character, if its row has any.
        let (text, cursor) = (read.buffer.text(), read.buffer.cursor());
        if read.command_mode && graphemes::ends_row(text, cursor) && !graphemes::starts_row(text, cursor) {
            read.buffer.move_to(graphemes::previous(text, cursor));
        }
        let is_whole = read.waiting.is_none() && matches!(read.focus, Focus::Line | Focus::Menu(_));
        if read.options.unbuffered && read.phase == Phase::Editing && is_whole {
            read.waiting = Some(Waiting { id: None, reason: Wait::Step });
            self.events.push(Event::Stepped { line: read.buffer.text().to_owned(), cursor: read.buffer.cursor() });
        }
    }
}
