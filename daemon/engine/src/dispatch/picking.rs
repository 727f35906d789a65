//! The keys of the history picker.

use editd_protocol::Ending;

use super::effects::finish;
use super::{Dispatcher, Progress};
use crate::command::{ModalKey, Stop};
use crate::picker::{Picked, PickerKey};
use crate::read::Focus;

pub fn press(dispatcher: &mut Dispatcher<'_>, key: ModalKey) -> Result<Progress, Stop> {
    let Focus::Picker(picking) = &mut dispatcher.read.focus else { return Err(Stop::Bell) };
    let (key, acts_on_list) = match key {
        ModalKey::Text(text) => (PickerKey::Text(text), false),
        ModalKey::Backspace => (PickerKey::Backspace, false),
        ModalKey::EraseWord => (PickerKey::DeleteWord, false),
        ModalKey::EraseAll => (PickerKey::ClearQuery, false),
        ModalKey::Escape | ModalKey::Meta | ModalKey::Cancel | ModalKey::Control('D' | 'Z') => {
            (PickerKey::Dismiss, false)
        }
        ModalKey::Control('I') => (PickerKey::Scope, false),
        ModalKey::Enter => (PickerKey::Accept, true),
        ModalKey::Named("up") | ModalKey::Control('P' | 'S') => (PickerKey::Up, true),
        ModalKey::Named("down") | ModalKey::Control('N' | 'R') => (PickerKey::Down, true),
        ModalKey::Named("page-up") => (PickerKey::PageUp, true),
        ModalKey::Named("page-down") => (PickerKey::PageDown, true),
        ModalKey::Named("delete") | ModalKey::Control('X') => (PickerKey::Delete, true),
        ModalKey::Control('L') => {
            dispatcher.read.display.screen.redraw();
            return Ok(Progress::Done);
        }
        _ => return Ok(Progress::Done),
    };
    if acts_on_list && !picking.picker.is_settled() {
        return Err(Stop::Busy);
    }
    match picking.picker.key(key) {
        Picked::Open => {}
        Picked::Chosen(text) if dispatcher.read.options.picker => return finish(dispatcher, Ending::Line(text)),
        Picked::Dismissed if dispatcher.read.options.picker => return finish(dispatcher, Ending::Dismissed),
        Picked::Dismissed => dispatcher.read.focus = Focus::Line,
        Picked::Chosen(text) => {
            dispatcher.read.focus = Focus::Line;
            dispatcher.read.set_line(&text, text.len())?;
        }
    }
    Ok(Progress::Done)
}
