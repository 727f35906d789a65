//! The keys of a `Choose` read's list. The others edit the query.

use editd_protocol::Ending;

use super::effects::finish;
use super::{Dispatcher, Progress};
use crate::chooser::Motion;
use crate::command::{ModalKey, Stop};

/// `None` passes the key on to the keymap.
pub fn press(dispatcher: &mut Dispatcher<'_>, key: ModalKey) -> Option<Result<Progress, Stop>> {
    let (is_vi, in_command_mode) = (dispatcher.settings.is_vi(), dispatcher.read.line.command_mode);
    let (marks, motion) = match key {
        ModalKey::Named("up") | ModalKey::Control('P') => (false, Motion::Up),
        ModalKey::Named("down") | ModalKey::Control('N') => (false, Motion::Down),
        ModalKey::Text(text) if in_command_mode && text == "k" => (false, Motion::Up),
        ModalKey::Text(text) if in_command_mode && text == "j" => (false, Motion::Down),
        ModalKey::Named("page-up") => (false, Motion::PageUp),
        ModalKey::Named("page-down") => (false, Motion::PageDown),
        ModalKey::Control('I') => (true, Motion::Down),
        ModalKey::Named("shift-tab") => (true, Motion::Up),
        // In vi the first one leaves insert mode.
        ModalKey::Escape if is_vi && !in_command_mode => return None,
        ModalKey::Escape | ModalKey::Cancel => return Some(finish(dispatcher, Ending::Dismissed)),
        _ => return None,
    };
    let chooser = dispatcher.read.chooser.as_mut()?;
    if !chooser.is_settled(dispatcher.read.line.buffer.text()) {
        return Some(Err(Stop::Busy));
    }
    if marks {
        chooser.toggle();
    }
    chooser.go(motion);
    Some(Ok(Progress::Done))
}
