//! Takes a key to its binding, and runs that.

use std::mem;
use std::time::Instant;

use zeroize::{Zeroize, Zeroizing};

use super::{Dispatcher, Progress, answers, choosing, picking};
use crate::command::{AwaitedKind, Invocation, ModalKey, ModalKind, Stop};
use crate::commands::libedit;
use crate::input::{ESCAPE, Escape, Key};
use crate::key_names;
use crate::keymap::{Binding, Keymap};
use crate::limits::LINE_BYTES;
use crate::read::{Focus, Retry};
use crate::{TooLarge, dialects};

impl Dispatcher<'_> {
    fn keymap(&self) -> &Keymap {
        dialects::active_keymap(self.settings, self.read.edited().command_mode)
    }

    fn escape_meaning(&self) -> Escape {
        match self.read.focus {
            _ if self.read.focus.awaits(AwaitedKind::Quoted) => Escape::Literal,
            _ if self.ends_with_escape() => Escape::Timed,
            _ if self.read.picking.is_some() || self.read.chooser.is_some() => Escape::Timed,
            Focus::Line if !self.read.edited().command_mode && !self.keymap().binds_escape() => Escape::Prefix,
            _ => Escape::Timed,
        }
    }

    /// Whether an Esc would make the pending keys whole.
    fn ends_with_escape(&self) -> bool {
        !self.read.pending.is_empty() && self.keymap().get(&format!("{}{ESCAPE}", *self.read.pending)).is_some()
    }

    /// The name that `bind -k` has for an escape sequence, on any common terminal or on this one.
    pub(super) fn key_name(&self, sequence: &str) -> Option<&'static str> {
        let own = || self.settings.terminal.key_sequences().find(|&(_, bytes)| bytes == sequence.as_bytes());
        key_names::name_of(sequence).or_else(|| own().map(|(name, _)| name))
    }

    fn binding_of(&self, keys: &str) -> Option<Binding> {
        let (keymap, read) = (self.keymap(), &*self.read);
        let binding = self.settings.dialect.binding_of(self.settings, keymap, &read.chars, read.edited(), keys);
        binding.or_else(|| keymap.get(key_names::sequences_of(self.key_name(keys)?)?[0]))
    }

    pub(super) fn next_key(&mut self, now: Instant) -> Option<Key> {
        let (escape, keymap) =
            (self.escape_meaning(), dialects::active_keymap(self.settings, self.read.edited().command_mode));
        self.input.next_unless_bound(escape, now, |sequence| keymap.get(sequence).is_some())
    }

    pub(super) fn press(&mut self, key: Key) {
        self.read.display.message = None;
        let is_quoted = self.read.focus.awaits(AwaitedKind::Quoted);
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
            (Some(result), key) => {
                if !matches!(result, Err(Stop::Busy | Stop::Yield)) {
                    self.note_taken(&key);
                }
                self.conclude_or_retry(result, Retry::Key(key));
            }
            (None, Key::Oversized(size)) => {
                self.conclude(Err(TooLarge { thing: "the paste", size, limit: LINE_BYTES }.into()));
            }
            (None, Key::Text(mut text)) => {
                self.read.focus = Focus::Line;
                let result = self.settings.dialect.paste(&mut self.context(), &text);
                if self.read.options.secret {
                    text.zeroize();
                }
                let result = self.perform(result);
                self.conclude(result);
            }
            (None, key) => self.look_up(key),
        }
    }

    /// Tells the dialect of a key that never reached the keymap.
    fn note_taken(&mut self, key: &Key) {
        let mut bytes = Zeroizing::new([0; 4]);
        let keys = match key {
            Key::Char(character) => character.encode_utf8(&mut *bytes),
            Key::Sequence(text) | Key::Text(text) => text.as_str(),
            Key::LoneEscape => "\x1b",
            Key::Oversized(_) => "",
        };
        self.settings.dialect.note_keys(&mut self.context(), None, keys);
    }

    fn look_up(&mut self, key: Key) {
        let earlier = self.read.pending.len();
        match &key {
            Key::Char(character) => self.read.pending.push(*character),
            Key::Sequence(sequence) => self.read.pending.push_str(sequence),
            _ => self.read.pending.push(ESCAPE),
        }
        if self.read.picking.is_some() && matches!(self.read.pending.as_str(), "\x1b\r" | "\x1b\n") {
            return self.execute(&Binding::Command(&picking::ALT_ENTER));
        }
        let binding = self.binding_of(&self.read.pending);
        let is_over = match &key {
            Key::LoneEscape => binding.is_some() || self.read.edited().command_mode,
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
        let unbound = self.settings.dialect.unbound_command();
        if earlier == 0 && !matches!(key, Key::Sequence(_)) {
            return self.execute(&Binding::Command(unbound.unwrap_or(&libedit::ED_UNASSIGNED)));
        }
        self.read.pending.truncate(earlier);
        if earlier == 0 || self.run_bound_prefix(Some(&key)) {
            return;
        }
        let ends_search =
            self.read.focus.modal_kind() == Some(ModalKind::Search) && self.read.pending.starts_with(ESCAPE);
        self.read.pending.clear();
        if ends_search {
            self.read.focus = Focus::Line;
        }
        // A stray Esc does not cost the arrow after it. Other keys go as in libedit, which keeps the count.
        if ends_search || matches!(key, Key::Sequence(_)) {
            self.input.put_back(key);
        } else if let Some(unbound) = unbound {
            self.execute(&Binding::Command(unbound));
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
        let command = if let Binding::Command(command) = binding { Some(*command) } else { None };
        self.settings.dialect.note_keys(&mut self.context(), command, &keys);
        match binding {
            Binding::Macro(text) => {
                if self.read.focus.modal_kind() == Some(ModalKind::Prefix) && self.read.edited().count.is_some() {
                    self.read.focus = Focus::Line;
                }
                if let Err(stop) = self.settings.dialect.run_macro(&mut self.context(), text) {
                    self.conclude(Err(stop));
                }
            }
            Binding::Function(_) if self.read.picking.is_some() => self.conclude(Err(Stop::Bell)),
            Binding::Function(name) => answers::call_function(self, name, &keys),
            Binding::Command(command) => {
                match self.settings.replacement_of(command).filter(|_| self.read.picking.is_none()).cloned() {
                    Some(name) => answers::call_function(self, &name, &keys),
                    None => {
                        let (key, from_command_mode) =
                            (keys.chars().next_back().unwrap_or_default(), self.read.edited().command_mode);
                        self.invoke(Invocation { command, key, argument: None, from_command_mode });
                    }
                }
            }
        }
        keys.clear();
        *self.read.pending = keys;
    }

    /// `None` passes the key on to the keymap.
    fn offer_to_focus(&mut self, key: &Key) -> Option<Result<Progress, Stop>> {
        match self.read.focus {
            Focus::Line if self.read.picking.is_some() => picking::take_key(self, self.modal_key(key)),
            Focus::Line if self.read.chooser.is_some() => choosing::press(self, self.modal_key(key)),
            Focus::Line => None,
            Focus::Character(_) => self.take_awaited(key),
            Focus::Modal(_) => {
                let meaning = self.modal_key(key);
                self.offer_to_modal(|modal, context| modal.key(context, key, meaning))
            }
        }
    }

    fn take_awaited(&mut self, key: &Key) -> Option<Result<Progress, Stop>> {
        let Focus::Character(awaited) = mem::replace(&mut self.read.focus, Focus::Line) else { return None };
        match *key {
            Key::Char(character) => {
                self.recent.current.argument = Some(character);
                let result = (awaited.then)(&mut self.context(), character);
                Some(self.perform(result))
            }
            Key::Text(_) if awaited.kind == AwaitedKind::Quoted => None,
            _ => Some(Err(Stop::Bell)),
        }
    }

    fn modal_key(&self, key: &Key) -> ModalKey {
        let chars = self.read.chars;
        let is = |own: u8, character: char| own != 0 && char::from(own) == character;
        match *key {
            Key::Char(key) if matches!(key, '\x08' | '\x7f') || is(chars.erase, key) => ModalKey::Backspace,
            Key::Char(key) if key == '\x17' || is(chars.word_erase, key) => ModalKey::EraseWord,
            Key::Char(key) if key == '\x15' || is(chars.kill, key) => ModalKey::EraseAll,
            Key::Char('\r' | '\n') => ModalKey::Enter,
            Key::Char('\x07') => ModalKey::Cancel,
            Key::Char(ESCAPE) => ModalKey::Meta,
            Key::Char(control @ '\0'..='\x1f') => ModalKey::Control(char::from(control as u8 ^ 0x40)),
            Key::Char(character) if !character.is_control() => ModalKey::Text(character.into()),
            Key::Text(ref text) if !self.read.options.secret => ModalKey::Text(text.clone()),
            Key::LoneEscape => ModalKey::Escape,
            Key::Sequence(ref sequence) => self.key_name(sequence).map_or(ModalKey::Unknown, ModalKey::Named),
            _ => ModalKey::Unknown,
        }
    }
}
