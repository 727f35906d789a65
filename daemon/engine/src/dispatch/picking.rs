//! The keys of the history picker.

use editd_protocol::Ending;
use editd_protocol::history::Choice;
use unicode_segmentation::UnicodeSegmentation;

use super::effects::{finish, perform};
use super::{Dispatcher, Progress};
use crate::command::{Effect, ModalKey, Stop};
use crate::picker::{Picked, PickerKey};
use crate::read::Focus;

pub fn press(dispatcher: &mut Dispatcher<'_>, key: ModalKey) -> Result<Progress, Stop> {
    let Focus::Picker(picking) = &mut dispatcher.read.focus else { return Err(Stop::Bell) };
    let picker = &mut picking.picker;
    let query = picker.query().to_owned();
    let mut edit = |query: &str| {
        picker.set_query(query, query.len());
        Ok(Progress::Done)
    };
    let key = match key {
        ModalKey::Text(text) => return edit(&(query + &text)),
        ModalKey::Backspace => return edit(&query[..query.grapheme_indices(true).next_back().map_or(0, |(at, _)| at)]),
        ModalKey::EraseWord => return edit(query.trim_end().trim_end_matches(|c: char| !c.is_whitespace())),
        ModalKey::EraseAll => return edit(""),
        ModalKey::Escape | ModalKey::Meta | ModalKey::Cancel | ModalKey::Control('D' | 'Z') => PickerKey::Dismiss,
        ModalKey::Control('I') => PickerKey::Scope,
        ModalKey::Named("shift-tab") => PickerKey::PreviousScope,
        ModalKey::Control('T') => PickerKey::Successes,
        ModalKey::Control('O') => PickerKey::Inspect,
        ModalKey::Enter => PickerKey::Accept,
        ModalKey::Control('Y') => PickerKey::AcceptOther,
        ModalKey::Named("up") | ModalKey::Control('P' | 'S') => PickerKey::Up,
        ModalKey::Named("down") | ModalKey::Control('N' | 'R') => PickerKey::Down,
        ModalKey::Named("page-up") => PickerKey::PageUp,
        ModalKey::Named("page-down") => PickerKey::PageDown,
        ModalKey::Named("delete") | ModalKey::Control('X') => PickerKey::Delete,
        ModalKey::Control('L') => {
            dispatcher.read.display.screen.redraw();
            return Ok(Progress::Done);
        }
        _ => return Ok(Progress::Done),
    };
    if key.acts_on_list() && !picker.is_settled() {
        return Err(Stop::Busy);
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
    dispatcher.read.focus = Focus::Line;
    if let Some(Choice::Edit(text) | Choice::Run(text) | Choice::Query(text)) = &choice {
        dispatcher.read.set_line(text, text.len())?;
    }
    if matches!(choice, Some(Choice::Run(_))) { perform(dispatcher, Effect::Accept) } else { Ok(Progress::Done) }
}
