//! The keys of the history picker. Those that it has no use for edit its query, as they would the line.

use editd_protocol::Ending;
use editd_protocol::history::Choice;

use super::effects::{self, finish};
use super::{Dispatcher, Progress};
use crate::command::{Command, Effect, Flow, ModalKey, ModalKind, Stop};
use crate::commands::{libedit, readline};
use crate::picker::{Picked, PickerKey};

/// What Alt-Enter runs in the picker, whatever it is bound to.
pub static ALT_ENTER: Command = Command { name: "", help: "", run: |_| Ok(Flow::Done) };

/// The user's keys for moving through history move through the list, as vi's `j` and `k` do.
static COMMANDS: &[(&Command, PickerKey)] = &[
    (&libedit::ED_PREV_HISTORY, PickerKey::Up),
    (&libedit::ED_NEXT_HISTORY, PickerKey::Down),
    (&readline::PREVIOUS_HISTORY, PickerKey::Up),
    (&readline::NEXT_HISTORY, PickerKey::Down),
    (&ALT_ENTER, PickerKey::AcceptOther),
];

/// `None` passes the key on to the keymap.
pub fn take_key(dispatcher: &mut Dispatcher<'_>, key: ModalKey) -> Option<Result<Progress, Stop>> {
    let query = dispatcher.read.edited();
    let key = match key {
        // In vi the first Esc leads to command mode.
        ModalKey::Escape if query.command_mode || !dispatcher.settings.is_vi() => PickerKey::Dismiss,
        ModalKey::Cancel | ModalKey::Control('Z') => PickerKey::Dismiss,
        ModalKey::Control('D') if query.buffer.len() == 0 => PickerKey::Dismiss,
        ModalKey::Control('I') => PickerKey::Scope,
        ModalKey::Named("shift-tab") => PickerKey::PreviousScope,
        ModalKey::Control('T') => PickerKey::Successes,
        ModalKey::Control('O') => PickerKey::Inspect,
        ModalKey::Enter => PickerKey::Accept,
        ModalKey::Named("up") | ModalKey::Control('P' | 'S') => PickerKey::Up,
        ModalKey::Named("down") | ModalKey::Control('N' | 'R') => PickerKey::Down,
        ModalKey::Named("page-up") => PickerKey::PageUp,
        ModalKey::Named("page-down") => PickerKey::PageDown,
        ModalKey::Control('X') => PickerKey::Delete,
        ModalKey::Named("delete") if query.buffer.at_end() => PickerKey::Delete,
        ModalKey::Control('L') => return Some(effects::perform(dispatcher, Effect::Redraw)),
        _ => return None,
    };
    Some(press(dispatcher, key))
}

/// `None` when the command is to run as usual.
pub fn take_command(dispatcher: &mut Dispatcher<'_>, command: &Command) -> Option<Result<Progress, Stop>> {
    dispatcher.read.picking.as_ref()?;
    let (_, key) = COMMANDS.iter().find(|(known, _)| *known == command)?;
    Some(press(dispatcher, *key))
}

/// Does what makes sense for a query, of all that a command can ask for.
pub fn perform(dispatcher: &mut Dispatcher<'_>, effect: Effect) -> Result<Progress, Stop> {
    match effect {
        Effect::Accept => press(dispatcher, PickerKey::Accept),
        Effect::Finish(_) | Effect::PickHistory => press(dispatcher, PickerKey::Dismiss),
        Effect::Open(ref modal) if modal.kind() == ModalKind::Prefix => effects::perform(dispatcher, effect),
        Effect::Await(_) => effects::perform(dispatcher, effect),
        _ => Err(Stop::Bell),
    }
}

fn press(dispatcher: &mut Dispatcher<'_>, key: PickerKey) -> Result<Progress, Stop> {
    let picker = &mut dispatcher.read.picking.as_mut().ok_or(Stop::Bell)?.picker;
    if key.acts_on_list() && !picker.is_settled() {
        return Err(Stop::Busy);
    }
    if matches!(key, PickerKey::PageUp | PickerKey::PageDown) {
        // A page is what the layout has room for, and a key that was typed ahead comes before any drawing.
        picker.rows(dispatcher.read.display.screen.size(), dispatcher.settings.look());
    }
    let choice = match picker.key(key) {
        Picked::Open => return Ok(Progress::Done),
        Picked::Chosen(choice) => Some(choice),
        Picked::Dismissed => None,
    };
    if dispatcher.read.options.picker {
        let ending = match choice {
            Some(choice) if dispatcher.read.options.reports_choice => Ending::Picked(choice),
            Some(Choice::Edit(text) | Choice::Run(text)) => Ending::Line(text),
            Some(Choice::Query(_)) | None => Ending::Dismissed,
        };
        return finish(dispatcher, ending);
    }
    dispatcher.read.picking = None;
    if let Some(Choice::Edit(text) | Choice::Run(text) | Choice::Query(text)) = &choice {
        dispatcher.read.set_line(text, text.len())?;
    }
    if matches!(choice, Some(Choice::Run(_))) {
        effects::perform(dispatcher, Effect::Accept)
    } else {
        Ok(Progress::Done)
    }
}
