//! Serves readline's C interface, whose program looks at the line between keys, runs commands, and prints.

mod changes;
mod drawing;

use editd_protocol::Ending;
use editd_protocol::readline::{Drawing, Line, ReadState, ReadlineEvent, ReadlineRequest, Undo};

use crate::commands::readline;
use crate::line::StepKind;
use crate::read::{Activity, Read};
use crate::state::{Mark, Overwrite};
use crate::{Editor, Event, History};

#[derive(Default)]
pub struct Remote {
    /// The client wants each state, and the replies.
    is_watched: bool,
    /// For the next `run`, with its argument and key.
    command: Option<(String, Option<i32>, char)>,
    /// For the next `draw`.
    drawings: Vec<Drawing>,
    owes_reply: bool,
    /// The editor's revision when its state was last sent, and whether it was busy and searching.
    reported: Option<(u64, bool, bool)>,
    is_held: bool,
    is_drawn: bool,
    /// Nothing has been drawn since a `Release`, and the end of the read is to draw nothing either.
    is_released: bool,
}

impl Editor {
    /// Like the other methods that steer a read, it only notes things.
    pub fn readline(&mut self, request: ReadlineRequest) {
        self.remote.is_watched |= !matches!(request, ReadlineRequest::Draw(_));
        match request {
            ReadlineRequest::Configure(changes) => changes.iter().for_each(|change| drop(self.apply_change(change))),
            ReadlineRequest::SetLine { line, undo } => self.take_line(&line, undo),
            ReadlineRequest::Run { command, argument, key } => {
                self.remote.command = self.read.is_some().then_some((command, argument, key));
                self.remote.owes_reply = true;
            }
            // It has crossed with the end of its read. Only a hold is ever meant for the next one.
            ReadlineRequest::Draw(drawing) if self.read.is_none() && drawing != Drawing::Hold => {}
            ReadlineRequest::Draw(drawing) => {
                self.remote.note(drawing);
                self.remote.owes_reply = true;
            }
        }
    }

    fn take_line(&mut self, line: &Line, undo: Undo) {
        let Some(read) = self.read.as_mut().filter(|read| !read.is_finished()) else { return };
        let (buffer, cursor) = (&mut read.line.buffer, line.cursor as usize);
        if buffer.text() != line.text {
            // The client gets the line that it had back, if its own is over the limit.
            read.display.bell |= read.set_line(&line.text, cursor).is_err();
        } else if undo == Undo::Step {
            buffer.begin_undo_step(buffer.cursor(), StepKind::Whole);
            buffer.end_undo_step();
        }
        if undo == Undo::Forget {
            read.line.buffer.forget_undo();
        }
        read.line.buffer.move_to(cursor);
        read.line.mark = Mark::Bytes(line.mark as usize);
        self.revision += 1;
    }

    /// Comes at the end of each `run`.
    pub(crate) fn serve_remote(&mut self, history: &mut dyn History) {
        if !self.remote.is_watched {
            return;
        }
        let failed = self.remote.command.take().is_some_and(|(name, argument, key)| {
            self.revision += 1;
            let command = readline::named(&name);
            command
                .zip(self.dispatcher(history))
                .is_none_or(|(it, mut dispatcher)| !dispatcher.run_command(it, argument, key))
        });
        let Some(read) = &self.read else { return };
        if self.events.queue.contains(&Event::Finished(Ending::EndOfFile)) {
            self.remote.note(Drawing::Release);
        }
        let owes_reply = std::mem::take(&mut self.remote.owes_reply);
        let now = (self.revision, is_busy(read), is_searching(read));
        if self.remote.reported.replace(now) != Some(now) || owes_reply {
            let state = ReadlineEvent::State(self.state_of(read));
            self.events.queue.push_front(Event::Readline(state));
        }
        // The end of the read stands for any reply.
        if owes_reply && !read.is_finished() {
            self.events.push(Event::Readline(ReadlineEvent::Done { failed }));
        }
    }

    fn state_of(&self, read: &Read) -> ReadState {
        let (text, cursor) = read.public_line();
        ReadState {
            line: Line { text: text.into(), cursor: cursor as u32, mark: read.line.mark.offset(text) as u32 },
            keymap: self.settings.keymap_name(read.line.command_mode),
            overwrite: read.line.overwrite != Overwrite::Off,
            argument: read.line.argument(),
            previous: self.recent.previous_name().into(),
            busy: is_busy(read),
            searching: is_searching(read),
        }
    }
}

fn is_busy(read: &Read) -> bool {
    // The picker also follows what other terminals add.
    read.schedule.deadline.is_some() || is_searching(read) || read.picking.is_some()
}

fn is_searching(read: &Read) -> bool {
    matches!(read.activity, Activity::Retrying { .. })
        || read.picking.as_ref().is_some_and(|picking| picking.awaits_reply())
}
