//! The daemon's questions, which the program's functions answer.

use editd::session::edit_externally_by;
use editd_protocol::{Answer, Outcome, Question, Request};
use libc::wchar_t;

use super::call::{Call, Purpose, Stage};
use super::step::{Kind, Step};
use super::{EditLine, Editor, environment};
use crate::boundary::contained;
use crate::text::{self, Unit};

/// Indexed by the `CC_*` values.
const OUTCOMES: [Outcome; 10] = [
    Outcome::Normal,
    Outcome::Newline,
    Outcome::EndOfFile,
    Outcome::ArgHack,
    Outcome::Refresh,
    Outcome::Cursor,
    Outcome::Error,
    Outcome::Fatal,
    Outcome::Redisplay,
    Outcome::RefreshBeep,
];

/// The user's editor inherits the signal mask, so it runs as a step of its own.
extern "C" fn run_external_editor(handle: &EditLine) {
    let request =
        handle.with(None, |editor| editor.read.as_mut().and_then(|read| Some((read.external.take()?, read.terminal))));
    let getenv = handle.with(None, |editor| editor.getenv);
    let name = ["VISUAL", "EDITOR"].into_iter().find_map(|name| environment::variable(getenv, name));
    let edited = contained(None, || request.and_then(|(line, terminal)| edit_externally_by(name, &line, terminal)));
    handle.with((), |editor| editor.read.iter_mut().for_each(|read| read.external.clone_from(&edited)));
}

impl Editor {
    /// `None` when the question has been answered without a step.
    pub fn ask_program(&mut self, id: u64, question: Question, call: &Call<'_>, step: &mut Step) -> Option<Stage> {
        let read = self.read.as_mut()?;
        let answer = match question {
            Question::Function { name, key, line, cursor } => match self.functions.get(&name) {
                Some(&function) => {
                    self.line.set(&line, cursor as usize);
                    (read.function, read.accepted_by_function) = (Some(id), false);
                    step.character = key.chars().last().map_or(0, wchar_t::from_char);
                    step.call(Kind::Function, function);
                    return Some(Stage::Function(id));
                }
                None => Answer::Function { line, cursor, outcome: Outcome::Error },
            },
            Question::Alias { name } => match self.alias {
                Some((function, data)) => {
                    (step.data, step.name) = (data, self.keep(&name));
                    step.call(Kind::Alias, function);
                    return Some(Stage::Alias(id));
                }
                None => Answer::Alias(None),
            },
            Question::ExternalEdit { line } => {
                read.external = Some(line);
                step.perform(run_external_editor, call.handle);
                return Some(Stage::External(id));
            }
            // The read's options ask for no other.
            _ => return None,
        };
        self.send(Request::Answer { id, answer });
        None
    }

    pub fn after_function(&mut self, id: u64, step: &mut Step) -> Stage {
        let outcome = usize::try_from(step.result).ok().and_then(|index| OUTCOMES.get(index).copied());
        // The function may have changed what the prompt says.
        self.ask_for_prompts(Purpose::Answer { id, outcome: outcome.unwrap_or(Outcome::Error) }, step)
    }

    pub fn answer_function(&mut self, id: u64, outcome: Outcome, call: &mut Call<'_>, step: &mut Step) -> Stage {
        let Some(read) = self.read.as_mut().filter(|read| read.function == Some(id)) else {
            return self.start_over(call, step);
        };
        (read.function, read.accepted_by_function) = (None, outcome == Outcome::Newline);
        let has_listed = std::mem::take(&mut read.has_listed);
        let outcome = if outcome == Outcome::Redisplay && !has_listed { self.redisplay() } else { outcome };
        if outcome == Outcome::Newline {
            self.leave_screen_to_program();
        }
        let (line, cursor) = self.line.contents();
        self.send_prompts();
        self.send_pushed();
        self.answer(id, Answer::Function { line, cursor, outcome }, call, step)
    }

    /// Programs give `CC_REDISPLAY` whether they printed or not. As in libedit, the cursor is taken to be on its row.
    fn redisplay(&mut self) -> Outcome {
        self.streams.output.flush();
        self.send(Request::Redisplay);
        Outcome::Refresh
    }

    pub fn after_alias(&mut self, id: u64, call: &mut Call<'_>, step: &mut Step) -> Stage {
        // SAFETY: by the interface, the function returned NULL or a narrow string.
        self.answer(id, Answer::Alias(unsafe { text::string::<u8>(step.text.cast()) }), call, step)
    }

    pub fn after_external(&mut self, id: u64, call: &mut Call<'_>, step: &mut Step) -> Stage {
        let edited = self.read.as_mut().and_then(|read| read.external.take());
        self.answer(id, Answer::Edited(edited), call, step)
    }

    fn answer(&mut self, id: u64, answer: Answer, call: &mut Call<'_>, step: &mut Step) -> Stage {
        self.send(Request::Answer { id, answer });
        self.edit(call, step)
    }
}
