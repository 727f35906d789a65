//! Keeps the caller's questions alive from one daemon to the next.
//!
//! When a daemon dies before it has acted on an answer, the next one is given the same line and the same key. It then
//! asks the same question, which is matched with the first and never reaches the caller.

use editd_protocol::{Answer, Draft, Question, Request, Stage};

/// The question that a key led to.
#[derive(Debug)]
struct Pending {
    id: u64,
    /// Its id in the present daemon, once that one has asked it.
    asked_as: Option<u64>,
    question: Question,
    answer: Option<Answer>,
    /// A function waits for the reply to `ReadKey`.
    wants_key: bool,
}

pub(super) enum Asked {
    /// The caller is to answer, under this id.
    New(u64),
    /// The caller has had it, and this is what it has said so far.
    Again(Option<Request>),
}

#[derive(Debug, Default)]
pub(super) struct Questions {
    /// Each daemon's ids start again, so the caller's are this much higher.
    offset: u64,
    highest: u64,
    pending: Option<Pending>,
}

impl Questions {
    pub fn asked(&mut self, id: u64, question: &Question) -> Asked {
        if let Some(pending) = &mut self.pending
            && pending.asked_as.is_none()
            && pending.question == *question
        {
            pending.asked_as = Some(id);
            let answer = pending.answer.clone().map(|answer| Request::Answer { id, answer });
            return Asked::Again(answer.or(pending.wants_key.then_some(Request::ReadKey)));
        }
        let (asked_as, id) = (Some(id), id + self.offset);
        self.highest = self.highest.max(id);
        if cause_of(question).is_some() {
            self.pending = Some(Pending { id, asked_as, question: question.clone(), answer: None, wants_key: false });
        }
        Asked::New(id)
    }

    /// Returns the caller's id for it.
    pub fn withdrawn(&mut self, id: u64) -> u64 {
        self.pending.take_if(|pending| pending.asked_as == Some(id)).map_or(id + self.offset, |pending| pending.id)
    }

    /// The caller's request as the present daemon is to get it, if at all.
    pub fn translate(&mut self, request: Request) -> Option<Request> {
        match (request, &mut self.pending) {
            (Request::Answer { id, answer }, Some(pending)) if id == pending.id => {
                pending.answer = Some(answer.clone());
                Some(Request::Answer { id: pending.asked_as?, answer })
            }
            (Request::Answer { id, answer }, _) => Some(Request::Answer { id: id.checked_sub(self.offset)?, answer }),
            (Request::ReadKey, Some(pending)) => {
                pending.wants_key = true;
                pending.asked_as.map(|_| Request::ReadKey)
            }
            (request, _) => Some(request),
        }
    }

    /// The line that the pending question is about.
    pub fn line(&self) -> Option<&str> {
        cause_of(&self.pending.as_ref()?.question).map(|(line, ..)| line)
    }

    pub fn key_arrived(&mut self) {
        self.pending.iter_mut().for_each(|pending| pending.wants_key = false);
    }

    /// Whether a function of the caller's is running. It may be using the terminal, as for a read of its own.
    pub fn is_in_function(&self) -> bool {
        self.pending.as_ref().is_some_and(|pending| {
            matches!(pending.question, Question::Function { .. }) && pending.answer.is_none() && !pending.wants_key
        })
    }

    /// A draft that differs from the question's line shows that the answer has had its effect.
    pub fn drafted(&mut self, draft: &Draft) {
        let has_moved_on = |(line, cursor, _): Cause<'_>| {
            draft.stage != Stage::Editing || draft.text != line || cursor.is_some_and(|cursor| cursor != draft.cursor)
        };
        self.pending
            .take_if(|pending| pending.answer.is_some() && cause_of(&pending.question).is_some_and(has_moved_on));
    }

    /// After the loss of a daemon: puts the pending question's line into the draft, and returns the key to press again.
    /// A secret's line is not kept, so it has no draft to give.
    pub fn restart(&mut self, draft: Option<&mut Draft>) -> Option<String> {
        self.offset = self.highest + 1;
        let (mut pending, draft) = self.pending.take().zip(draft)?;
        let (line, cursor, key) = cause_of(&pending.question)?;
        draft.cursor = cursor.unwrap_or(if draft.text == line { draft.cursor } else { line.len() as u32 });
        (draft.text, draft.stage) = (line.into(), Stage::Editing);
        let key = key.into();
        pending.asked_as = None;
        self.pending = Some(pending);
        Some(key)
    }
}

/// The line, the cursor if it is known, and the key that lead to a question.
type Cause<'a> = (&'a str, Option<u32>, &'a str);

fn cause_of(question: &Question) -> Option<Cause<'_>> {
    match question {
        Question::Function { key, line, cursor, .. } => Some((line, Some(*cursor), key)),
        Question::IsComplete { line } => Some((line, None, "\r")),
        Question::Complete { line, cursor, .. } => Some((line, Some(*cursor), "\t")),
        _ => None,
    }
}
