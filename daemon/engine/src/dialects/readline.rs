//! GNU readline's keys.

use std::sync::LazyLock;

use editd_protocol::{ControlChars, Mode};

use crate::command::{Command, CommandResult, Context, Invocation, Stop};
use crate::commands::readline;
use crate::input::Piece;
use crate::inputrc;
use crate::keymap::{self, Binding, Inserting, Keymap};
use crate::settings::{Dialect, KeymapName, Keymaps, Settings};
use crate::state::{LineState, Variable};

const ARROWS: &str = include_str!("../../keymaps/arrows.inputrc");
const FILES: [(KeymapName, &str); 3] = [
    (KeymapName::Emacs, include_str!("../../keymaps/emacs.inputrc")),
    (KeymapName::ViInsert, include_str!("../../keymaps/vi-insert.inputrc")),
    (KeymapName::ViCommand, include_str!("../../keymaps/vi-command.inputrc")),
];

static DEFAULTS: LazyLock<Keymaps> = LazyLock::new(|| {
    let inserting = [Inserting::Printable, Inserting::All, Inserting::Nothing];
    let mut settings = Settings::new(&Readline, Keymaps::new(inserting, &readline::SELF_INSERT));
    for (keymap, text) in FILES.into_iter().flat_map(|(keymap, text)| [(keymap, text), (keymap, ARROWS)]) {
        settings.binding_keymap = Some((keymap, ""));
        let report = inputrc::run(&mut settings, text);
        debug_assert_eq!(report, crate::Report::default());
    }
    settings.keymaps
});

pub struct Readline;

/// The command for one of the terminal's own characters, which wins over any other of readline's.
fn terminal_command(settings: &Settings, chars: &ControlChars, key: char) -> Option<&'static Command> {
    let is_vi = settings.state.mode == Mode::Vi;
    let jobs = [
        (chars.erase, &readline::BACKWARD_DELETE_CHAR),
        (chars.kill, &readline::UNIX_LINE_DISCARD),
        (chars.word_erase, if is_vi { &readline::VI_UNIX_WORD_RUBOUT } else { &readline::UNIX_WORD_RUBOUT }),
        (chars.literal_next, &readline::QUOTED_INSERT),
    ];
    let (_, command) = jobs.into_iter().find(|&(own, _)| own != 0 && char::from(own) == key)?;
    settings.variables.is_on(Variable::BindTtySpecialChars).then_some(command)
}

impl Dialect for Readline {
    fn commands(&self) -> &'static [&'static Command] {
        readline::ALL
    }

    fn default_keymaps(&self) -> &'static Keymaps {
        &DEFAULTS
    }

    fn keeps_keys_across_modes(&self) -> bool {
        true
    }

    fn binding_of(
        &self,
        settings: &Settings,
        keymap: &Keymap,
        chars: &ControlChars,
        line: &LineState,
        keys: &str,
    ) -> Option<Binding> {
        let binding = keymap.get(keys);
        let last = keys.chars().next_back()?;
        if keymap::single(keys).is_none() {
            // A capital after Esc or Ctrl-X does what its small letter does, unless it has a job of its own.
            let is_unbound_capital = binding.is_none() && keys.len() == 2 && keys.starts_with(['\x1b', '\x18']);
            if !is_unbound_capital && !binding.as_ref().is_some_and(|bound| bound.is(&readline::DO_LOWERCASE_VERSION)) {
                return binding;
            }
            return keymap.get(&format!("{}{}", &keys[..keys.len() - last.len_utf8()], last.to_lowercase()));
        }
        if chars.eof != 0 && last == char::from(chars.eof) && line.buffer.len() == 0 && line.count.is_none() {
            return Some(Binding::Command(&readline::END_OF_FILE));
        }
        let own = terminal_command(settings, chars, last).filter(|_| !line.command_mode);
        match (binding, own) {
            (Some(Binding::Command(bound)), Some(own)) if readline::owns(bound) => Some(Binding::Command(own)),
            (Some(bound), _) if bound.is(&readline::DO_LOWERCASE_VERSION) => keymap.get(&keys.to_lowercase()),
            (None, own) => own.map(Binding::Command),
            (binding, _) => binding,
        }
    }

    fn unbound_command(&self) -> Option<&'static Command> {
        Some(&readline::ABORT)
    }

    fn begin_line(&self, context: &mut Context<'_>) -> Option<&'static Command> {
        readline::begin_line(context)
    }

    fn note_keys(&self, context: &mut Context<'_>, _: Option<&Command>, keys: &str) {
        readline::record(context, keys, false);
    }

    fn before_command(&self, context: &mut Context<'_>, invocation: Invocation) {
        readline::before_command(context, invocation.command);
    }

    fn after_command(&self, context: &mut Context<'_>) {
        readline::after_command(context);
    }

    fn is_count(&self, command: &Command) -> bool {
        readline::starts_argument(command)
    }

    /// It runs before the rest of any macro that calls it, and takes no count.
    fn run_macro(&self, context: &mut Context<'_>, keys: &str) -> Result<(), Stop> {
        let depth = context.macro_depth()?;
        (context.line.count, context.line.negative) = (None, false);
        context.input.macros.prepend(&[Piece::Keys(keys.to_owned())], depth);
        Ok(())
    }

    fn paste(&self, context: &mut Context<'_>, text: &str) -> CommandResult {
        readline::record(context, text, true);
        readline::before_command(context, &readline::BRACKETED_PASTE_BEGIN);
        context.recent.previous = &readline::BRACKETED_PASTE_BEGIN;
        readline::paste(context, text)
    }
}
