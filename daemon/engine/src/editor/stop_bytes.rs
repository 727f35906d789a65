//! Where a relay client stops reading, so that keys typed after the line stay in the terminal.

use crate::command::{AwaitedKind, ModalKind};
use crate::commands;
use crate::dialects;
use crate::input::ESCAPE;
use crate::keymap::Binding;
use crate::read::Read;
use crate::settings::Settings;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Situation {
    AnyByte,
    Bound { generation: u64, escape_ends: bool },
}

/// The last answer, and what it was for.
#[derive(Default)]
pub struct StopBytes {
    situation: Option<Situation>,
    bytes: Vec<u8>,
}

impl StopBytes {
    pub fn of(&mut self, settings: &Settings, read: Option<&Read>) -> &[u8] {
        let read = read.filter(|read| {
            let takes_one = read.options.one_key || read.options.unbuffered || read.activity.wants_key();
            !takes_one && !read.focus.awaits(AwaitedKind::Alias)
        });
        let escape_ends = read.is_some_and(|read| {
            read.options.picker || read.chooser.is_some() || read.focus.modal_kind() == Some(ModalKind::Query)
        });
        let situation =
            read.map_or(Situation::AnyByte, |_| Situation::Bound { generation: settings.generation, escape_ends });
        if self.situation.replace(situation) != Some(situation) {
            self.bytes = read.map_or_else(|| (0..=u8::MAX).collect(), |read| bound(settings, read, escape_ends));
        }
        &self.bytes
    }
}

fn bound(settings: &Settings, read: &Read, escape_ends: bool) -> Vec<u8> {
    let [insert, command] = [false, true].map(|command_mode| dialects::active_keymap(settings, command_mode));
    let has_command_mode = read.edited().command_mode
        || insert
            .iter()
            .any(|(_, binding)| matches!(binding, Binding::Command(bound) if commands::enters_command_mode(bound)));
    let bindings = insert.iter().chain(command.iter().filter(|_| has_command_mode));
    let stopping = bindings.filter(|(_, binding)| match binding {
        Binding::Command(command) => commands::may_stop_reading(command) || settings.replacement_of(command).is_some(),
        Binding::Function(_) | Binding::Macro(_) => true,
    });
    let mut bytes: Vec<u8> = stopping.filter_map(|(keys, _)| settings.charset.encode(keys).last().copied()).collect();
    let chars = read.chars;
    bytes.extend([chars.eof, chars.interrupt, chars.quit, chars.suspend].into_iter().filter(|&byte| byte != 0));
    // `~` ends the marker after which a paste can be read in bulk; `u` and `M` end other spellings of keys.
    bytes.extend(b"\r\n~uM");
    if escape_ends {
        bytes.extend([ESCAPE as u8, b'\x07']);
    }
    bytes.sort_unstable();
    bytes.dedup();
    bytes
}
