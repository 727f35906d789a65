//! Answers the daemon's questions with the program's callbacks. Those that may be slow run on threads of their own, so
//! that keys and signals never wait for them.

use std::collections::HashMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, PoisonError, mpsc};
use std::thread;

use editd_protocol::{Answer, Outcome, Question, Request};
use editd_text::floor_boundary;

use crate::completion::Completion;
use crate::handle::{Mail, Mailbox};
use crate::hooks::{Hooks, Verdict};

type Items = Box<dyn FnMut(&str, u64, u32) -> Answer + Send>;
pub(crate) type Function = Box<dyn FnMut(&mut Line) -> Outcome + Send>;

/// The line, as a function bound to a key sees and changes it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    pub text: String,
    /// A byte offset into `text`.
    pub cursor: usize,
    /// The key that was pressed.
    pub key: String,
}

impl Line {
    /// Inserts at the cursor, and moves the cursor past the new text.
    pub fn insert(&mut self, text: &str) {
        let at = floor_boundary(&self.text, self.cursor);
        self.text.insert_str(at, text);
        self.cursor = at + text.len();
    }
}

#[derive(Default)]
pub(crate) struct Callbacks {
    /// Those of the open read.
    pub hooks: Hooks,
    pub items: Option<Items>,
    pub functions: HashMap<String, Function>,
    /// The last question that the completer got.
    completing: Option<(u64, Completion)>,
    decorator: Option<mpsc::Sender<(u64, String, usize)>>,
}

impl Callbacks {
    /// `None` when the answer will come by mail.
    pub fn answer(&mut self, id: u64, question: Question, mailbox: &Arc<Mailbox>) -> io::Result<Option<Answer>> {
        Ok(Some(match question {
            Question::Complete { .. } => {
                let request = Completion::from_question(question).unwrap_or_default();
                return self.complete(id, request, mailbox.clone()).map(|()| None);
            }
            Question::Decorate { line, cursor } => {
                let decorator = self.decorator.take().map_or_else(|| self.start_decorator(mailbox.clone()), Ok)?;
                let _ = self.decorator.insert(decorator).send((id, line, cursor as usize));
                return Ok(None);
            }
            Question::IsComplete { line } => self.validate(&line).into(),
            Question::Function { name, key, line, cursor } => {
                let mut line = Line { text: line, cursor: cursor as usize, key };
                let outcome = self.functions.get_mut(&name).map_or(Outcome::Error, |function| function(&mut line));
                Answer::Function { cursor: line.cursor.min(line.text.len()) as u32, line: line.text, outcome }
            }
            Question::Alias { .. } => Answer::Alias(None),
            // The session or the read has seen to these.
            Question::ExternalEdit { .. } | Question::Inputrc | Question::Home { .. } => return Ok(None),
            Question::Items { query, offset, count } => match &mut self.items {
                Some(items) => items(&query, offset, count),
                None => return Ok(None),
            },
        }))
    }

    /// Takes up the callbacks of a new read.
    pub fn begin(&mut self, hooks: Hooks) {
        (self.hooks, self.decorator) = (hooks, None);
    }

    pub fn validate(&mut self, text: &str) -> Verdict {
        let validator = self.hooks.validator.as_ref();
        validator.map_or(Verdict::Complete, |validator| validator.lock().unwrap_or_else(PoisonError::into_inner)(text))
    }

    /// Tells the completer that its answer to this question, or to any, is no longer wanted.
    pub fn withdraw(&mut self, id: Option<u64>) {
        if let Some((_, request)) = self.completing.take_if(|(asked, _)| id.is_none_or(|id| id == *asked)) {
            request.cancel();
        }
    }

    fn complete(&mut self, id: u64, request: Completion, mailbox: Arc<Mailbox>) -> io::Result<()> {
        self.withdraw(None);
        self.completing = Some((id, request.clone()));
        let completer = self.hooks.completer.clone();
        let job = move || {
            let mail = mail_from(id, || completer.map(|ask| ask(&request)).unwrap_or_default().into_answer(&request));
            if !request.is_cancelled() {
                mailbox.post(mail);
            }
        };
        thread::Builder::new().name("editd completer".into()).spawn(job).map(drop)
    }

    fn start_decorator(&self, mailbox: Arc<Mailbox>) -> io::Result<mpsc::Sender<(u64, String, usize)>> {
        let (sender, questions) = mpsc::channel::<(u64, String, usize)>();
        let (hinter, highlighter) = (self.hooks.hinter.clone(), self.hooks.highlighter.clone());
        let job = move || {
            while let Ok(oldest) = questions.recv() {
                let (id, line, cursor) = questions.try_iter().last().unwrap_or(oldest);
                mailbox.post(mail_from(id, || Answer::Decoration {
                    hint: hinter.as_ref().and_then(|hinter| hinter(&line, cursor)),
                    spans: highlighter.as_ref().map(|highlighter| highlighter(&line)).unwrap_or_default(),
                }));
            }
        };
        thread::Builder::new().name("editd decorator".into()).spawn(job)?;
        Ok(sender)
    }
}

fn mail_from(id: u64, callback: impl FnOnce() -> Answer) -> Mail {
    catch_unwind(AssertUnwindSafe(callback))
        .map_or_else(Mail::Panic, |answer| Mail::Send(Request::Answer { id, answer }))
}
