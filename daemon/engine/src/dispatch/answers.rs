//! What the answers do that keys have waited for.

use std::sync::Arc;

use editd_protocol::{Answer, Ending, Outcome, Question};

use super::effects::{accept, ask, continue_line, finish};
use super::{Dispatcher, Progress};
use crate::command::{NOTHING, Stop};
use crate::commands::libedit;
use crate::inputrc;
use crate::read::{Focus, Wait};

pub fn call_function(dispatcher: &mut Dispatcher<'_>, name: &Arc<str>, keys: &str) {
    dispatcher.read.focus = Focus::Line;
    dispatcher.read.line.highlight = None;
    let buffer = &dispatcher.read.line.buffer;
    let (line, cursor) = (buffer.text().to_owned(), buffer.cursor() as u32);
    let question = Question::Function { name: name.to_string(), key: keys.into(), line, cursor };
    let _ = ask(dispatcher, question, Wait::Function { name: name.clone(), wants_key: false });
}

pub fn take(dispatcher: &mut Dispatcher<'_>, answer: Answer, wait: Wait) -> Result<Progress, Stop> {
    let line = &dispatcher.read.line;
    match (answer, wait) {
        (Answer::Candidates { start, candidates }, Wait::Completion(then)) => {
            let result = then(&mut dispatcher.context(), start.map(|start| start as usize), candidates);
            dispatcher.perform(result)
        }
        (Answer::Invalid { message, cursor }, _) => {
            cursor.into_iter().for_each(|cursor| dispatcher.read.line.buffer.move_to(cursor as usize));
            Err(Stop::Refused(message))
        }
        (Answer::Failed(message), _) => Err(Stop::Refused(message)),
        (Answer::Function { line, cursor, outcome }, Wait::Function { name, .. }) => {
            (dispatcher.recent.previous, dispatcher.recent.function) = (&NOTHING, Some(name));
            dispatcher.read.set_line(&line, cursor as usize)?;
            take_outcome(dispatcher, outcome)
        }
        (Answer::IsComplete(true), _) => finish(dispatcher, Ending::Line(line.buffer.text().to_owned())),
        (Answer::IsComplete(false), _) => continue_line(dispatcher, line.command_mode),
        (Answer::Alias(Some(text)), _) => dispatcher.context().queue_macro(&text).map(|()| Progress::Done),
        (Answer::Edited(Some(text)), Wait::ExternalEdit { then_accept }) => {
            dispatcher.read.set_line(text.strip_suffix('\n').unwrap_or(&text), usize::MAX)?;
            if then_accept { accept(dispatcher) } else { Ok(Progress::Done) }
        }
        (Answer::Home(Some(home)), Wait::Home { range, revision, then }) if revision == line.buffer.revision() => {
            let result = then(&mut dispatcher.context(), range, &home);
            dispatcher.perform(result)
        }
        (Answer::Inputrc(files), _) => {
            let errors = inputrc::source(dispatcher.settings, &files).errors;
            dispatcher.read.line.command_mode &= dispatcher.settings.is_vi();
            errors.into_iter().next().map_or(Ok(Progress::Done), |first| Err(Stop::Refused(first)))
        }
        _ => Ok(Progress::Done),
    }
}

fn take_outcome(dispatcher: &mut Dispatcher<'_>, outcome: Outcome) -> Result<Progress, Stop> {
    match outcome {
        Outcome::Normal | Outcome::Refresh | Outcome::Cursor => {}
        Outcome::Error | Outcome::RefreshBeep => return Err(Stop::Bell),
        Outcome::ArgHack => return Ok(Progress::Continue),
        Outcome::Newline => return accept(dispatcher),
        Outcome::EndOfFile => return finish(dispatcher, Ending::EndOfFile),
        Outcome::Redisplay => dispatcher.read.display.screen.restart(),
        Outcome::Fatal => {
            dispatcher.input.drop_macros();
            dispatcher.read.display.screen.restart();
            libedit::start_over(&mut dispatcher.context())?;
        }
    }
    Ok(Progress::Done)
}
