//! Takes a key to its binding, and runs that.

use std::mem;

use zeroize::Zeroize;

use super::{Dispatcher, Progress, answers, picking};
use crate::command::{AwaitedKind, Invocation, ModalKey, ModalKind, Stop};
use crate::commands::libedit;
use crate::input::{ESCAPE, Escape, Key};
use crate::keymap::{self, Binding, Keymap};
use crate::limits::LINE_BYTES;
use crate::read::{Focus, Retry};
use crate::settings::TtySets;
use crate::{TooLarge, dialects};

impl Dispatcher<'_> {
    fn keymap(&self) -> &Keymap {
        dialects::active_keymap(self.settings, self.read.line.command_mode)
    }

    pub(super) fn escape_meaning(&self) -> Escape {
        match self.read.focus {
            _ if self.read.focus.awaits(AwaitedKind::Quoted) => Escape::Literal,
            Focus::Line if !self.read.line.command_mode && !self.keymap().binds_escape() => Escape::Prefix,
            _ => Escape::Timed,
        }
    }

    /// The name that `bind -k` has for an escape sequence, on any common terminal or on this one.
    fn key_name(&self, sequence: &str) -> Option<&'static str> {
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
                let default =
                    self.settings.dialect.default_keymaps().get(self.settings.keymap_name(self.read.line.command_mode));
                let is_free = !self.settings.state.editing || binding == default.get(keys);
                if is_free { keymap.get(usual.encode_utf8(&mut [0; 4])) } else { binding }
            }
            None => binding.or_else(|| keymap.get(keymap::sequences_of(self.key_name(keys)?)?[0])),
        }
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
            (Some(result), key) => self.conclude_or_retry(result, Retry::Key(key)),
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

    fn look_up(&mut self, key: Key) {
        let earlier = self.read.pending.len();
        match &key {
            Key::Char(character) => self.read.pending.push(*character),
            Key::Sequence(sequence) => self.read.pending.push_str(sequence),
            _ => self.read.pending.push(ESCAPE),
        }
        let binding = self.binding_of(&self.read.pending);
        let is_over = match &key {
            Key::LoneEscape => binding.is_some() || self.read.line.command_mode,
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
            return self.execute(&Binding::Command(&libedit::ED_UNASSIGNED));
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
                if let Err(stop) = self.context().queue_macro(text) {
                    self.conclude(Err(stop));
                }
            }
            Binding::Function(name) => answers::call_function(self, name, &keys),
            Binding::Command(command) => {
                self.settings.dialect.note_keys(&mut self.context(), command, &keys);
                let key = keys.chars().next_back().unwrap_or_default();
                self.invoke(Invocation {
                    command,
                    key,
                    argument: None,
                    from_command_mode: self.read.line.command_mode,
                });
            }
        }
        keys.clear();
        *self.read.pending = keys;
    }

    /// `None` passes the key on to the keymap.
    fn offer_to_focus(&mut self, key: &Key) -> Option<Result<Progress, Stop>> {
        match self.read.focus {
            Focus::Line => None,
            Focus::Character(_) => self.take_awaited(key),
            Focus::Modal(_) => {
                let meaning = self.modal_key(key);
                self.offer_to_modal(|modal, context| modal.key(context, key, meaning))
            }
            Focus::Picker(_) => Some(picking::press(self, self.modal_key(key))),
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
