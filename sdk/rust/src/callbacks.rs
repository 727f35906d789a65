//! Answers the daemon's questions with the program's callbacks. Those that may be slow run on threads of their own, so
//! that keys and signals never wait for them.

use std::collections::HashMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::thread;

use editd_protocol::{Answer, Outcome, Question, Request, Span};
use editd_text::floor_boundary;

use crate::completion::{Completion, Completions};
use crate::handle::{Mail, Mailbox};

type Completer = Arc<dyn Fn(&Completion) -> Completions + Send + Sync>;
type Hinter = Arc<dyn Fn(&str, usize) -> Option<String> + Send + Sync>;
type Highlighter = Arc<dyn Fn(&str) -> Vec<Span> + Send + Sync>;
type Validator = Box<dyn FnMut(&str) -> bool + Send>;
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
    pub completer: Option<Completer>,
    pub hinter: Option<Hinter>,
    pub highlighter: Option<Highlighter>,
    pub validator: Option<Validator>,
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
            Question::IsComplete { line } => Answer::IsComplete(self.is_complete(&line)),
            Question::Function { name, key, line, cursor } => {
                let mut line = Line { text: line, cursor: cursor as usize, key };
                let outcome = self.functions.get_mut(&name).map_or(Outcome::Error, |function| function(&mut line));
                Answer::Function { cursor: line.cursor.min(line.text.len()) as u32, line: line.text, outcome }
            }
            Question::Alias { .. } => Answer::Alias(None),
            Question::ExternalEdit { .. } => Answer::Edited(None),
            Question::Inputrc => Answer::Inputrc(Vec::new()),
            Question::Home { .. } => Answer::Home(None),
            Question::Items { .. } => Answer::Items { items: Vec::new(), matching: 0, total: 0 },
        }))
    }

    pub fn is_complete(&mut self, text: &str) -> bool {
        self.validator.as_mut().is_none_or(|validator| validator(text))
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
        let completer = self.completer.clone();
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
        let (hinter, highlighter) = (self.hinter.clone(), self.highlighter.clone());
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
