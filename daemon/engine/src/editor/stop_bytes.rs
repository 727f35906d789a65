//! Where a relay client stops reading, so that keys typed after the line stay in the terminal.

use crate::commands;
use crate::focus::{Awaited, Focus};
use crate::input::ESCAPE;
use crate::keymap::Binding;
use crate::read::{Read, Wait};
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
            let takes_one = read.options.one_key || read.options.unbuffered || read.waits_for(Wait::FunctionKey);
            !takes_one && !matches!(read.focus, Focus::Character(Awaited::Alias))
        });
        let escape_ends = read.is_some_and(|read| read.options.picker || matches!(read.focus, Focus::Query(_)));
        let situation =
            read.map_or(Situation::AnyByte, |_| Situation::Bound { generation: settings.generation, escape_ends });
        if self.situation.replace(situation) != Some(situation) {
            self.bytes = read.map_or_else(|| (0..=u8::MAX).collect(), |read| bound(settings, read, escape_ends));
        }
        &self.bytes
    }
}

fn bound(settings: &Settings, read: &Read, escape_ends: bool) -> Vec<u8> {
    let keymaps = settings.active_keymaps();
    let has_command_mode =
        read.command_mode || keymaps.insert.iter().any(|(_, binding)| binding.is(&commands::VI_COMMAND_MODE));
    let bindings = keymaps.insert.iter().chain(keymaps.command.iter().filter(|_| has_command_mode));
    let stopping = bindings.filter(|(_, binding)| match binding {
        Binding::Command(command) => command.may_stop_reading(),
        Binding::Function(_) | Binding::Macro(_) => true,
    });
    let mut bytes: Vec<u8> = stopping.filter_map(|(keys, _)| settings.charset.encode(keys).last().copied()).collect();
    let chars = read.chars;
    bytes.extend([chars.eof, chars.interrupt, chars.quit, chars.suspend].into_iter().filter(|&byte| byte != 0));
    // The last of these ends the marker after which a paste can be read in bulk.
    bytes.extend(b"\r\n~");
    if escape_ends {
        bytes.extend([ESCAPE as u8, b'\x07']);
    }
    bytes.sort_unstable();
    bytes.dedup();
    bytes
}
