//! One call that may wait or run the program's functions, as a series of [`Step`]s that `shim/drive.c` takes.

use std::ffi::{c_int, c_void};

use editd_protocol::{Outcome, Request};

use super::plain::Plain;
use super::prompt::Side;
use super::signals::Effect;
use super::step::{Kind, Step, editd_drive};
use super::{EditLine, Editor};
use crate::boundary::contained;

/// What the program asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Line,
    Character,
    /// `EL_UNBUFFERED` was turned on, which shows the prompt.
    Open,
    Refresh,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Finish {
    /// For a line, the editor's [`Line`](super::line::Line) is the result; an empty one means the end of input.
    Done,
    Character(char),
    /// With `errno`, or 0 to leave that as it is.
    Failed(c_int),
}

/// What the prompts are wanted for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Edit,
    Plain,
    Refresh,
    Answer { id: u64, outcome: Outcome },
}

/// The step that is being taken.
#[derive(Clone, Copy)]
pub enum Stage {
    Begin,
    Prompt(Side, Purpose),
    Plain(Plain),
    Waiting,
    Foreground,
    Input,
    Function(u64),
    Alias(u64),
    External(u64),
    /// Signals are let through, with the read still open.
    Signals(Effect),
    /// The interrupt or quit character has ended the read, and its signal is sent.
    SignalKey(Effect),
    Over(Finish),
}

/// Nothing in it needs to be dropped, since the program may jump past it.
pub struct Call<'a> {
    pub handle: &'a EditLine,
    pub goal: Goal,
    stage: Stage,
    /// `EL_SAFEREAD` has had its one second try.
    pub has_retried: bool,
}

impl EditLine {
    pub fn drive(&self, goal: Goal) -> Finish {
        if matches!(goal, Goal::Line | Goal::Open) && self.with(false, |editor| editor.will_open_read()) {
            self.send_own_entries();
        }
        let errno = nix::Error::last_raw();
        let (mut call, mut step) = (Call { handle: self, goal, stage: Stage::Begin, has_retried: false }, Step::new());
        // SAFETY: `decide` is given this call, which outlives the loop.
        unsafe { editd_drive(std::ptr::from_ref(self).cast(), &raw mut step, decide, (&raw mut call).cast()) };
        let finish = if let Stage::Over(finish) = call.stage { finish } else { Finish::Failed(libc::EIO) };
        nix::Error::set_raw(if let Finish::Failed(cause @ 1..) = finish { cause } else { errno });
        finish
    }
}

unsafe extern "C" fn decide(step: &mut Step, call: *mut c_void) {
    // SAFETY: `drive` passed it.
    let call = unsafe { &mut *call.cast::<Call<'_>>() };
    let handle = call.handle;
    call.stage = contained(None, || Some(handle.lock().advance(call, step))).unwrap_or_else(|| {
        contained((), || drop(handle.lock().close_read()));
        Stage::Over(Finish::Failed(libc::EIO))
    });
    if matches!(call.stage, Stage::Over(_)) {
        step.kind = Kind::Done;
    }
}

impl Editor {
    fn will_open_read(&self) -> bool {
        self.streams.terminal().is_some() && !(self.is_unbuffered && self.read.is_some())
    }

    /// Takes what came of the last step, and sets up the next.
    fn advance(&mut self, call: &mut Call<'_>, step: &mut Step) -> Stage {
        let stage = call.stage;
        match stage {
            Stage::Begin => self.begin(call, step),
            Stage::Prompt(side, purpose) => {
                // SAFETY: the step called this side's function.
                unsafe { self.prompts[side as usize].take(step.text) };
                match side {
                    Side::Left => self.ask_for_prompt(Side::Right, purpose, step),
                    Side::Right => self.use_prompts(purpose, call, step),
                }
            }
            Stage::Plain(plain) => self.take_plain(plain, call, step),
            Stage::Waiting => self.edit(call, step),
            Stage::Foreground => self.after_foreground(call, step),
            Stage::Input => self.take_input(call, step),
            Stage::Function(id) => self.after_function(id, step),
            Stage::Alias(id) => self.after_alias(id, call, step),
            Stage::External(id) => self.after_external(id, call, step),
            Stage::Signals(effect) => self.after_signals(effect, call, step),
            Stage::SignalKey(effect) if self.is_interrupted_by(effect, call) => self.end(Finish::Failed(libc::EINTR)),
            Stage::SignalKey(_) => self.ask_for_prompts(Purpose::Edit, step),
            over @ Stage::Over(_) => over,
        }
    }

    fn begin(&mut self, call: &mut Call<'_>, step: &mut Step) -> Stage {
        self.streams.output.flush();
        let (in_function, awaits_step) =
            self.read.as_ref().map_or((false, false), |read| (read.function.is_some(), read.awaits_step));
        match call.goal {
            Goal::Character if in_function => {
                self.send_pushed();
                self.send(Request::ReadKey);
                self.edit(call, step)
            }
            Goal::Character => self.begin_plain_character(step),
            Goal::Refresh => self.ask_for_prompts(Purpose::Refresh, step),
            Goal::Line if self.is_unbuffered && self.read.is_some() && !in_function => {
                if awaits_step {
                    self.send(self.line.as_request());
                    self.send(Request::Step);
                    self.read.iter_mut().for_each(|read| read.awaits_step = false);
                }
                self.send_pushed();
                self.edit(call, step)
            }
            Goal::Line | Goal::Open => self.begin_line(call, step),
        }
    }

    fn begin_line(&mut self, call: &mut Call<'_>, step: &mut Step) -> Stage {
        // One is open only if the program jumped out of the last call.
        self.close_read();
        self.line.clear();
        self.partial.clear();
        self.note_locale();
        self.backend.try_again();
        let edits = self.state().editing && self.backend.is_remote(&self.streams);
        self.update_sharing();
        if edits {
            self.ask_for_prompts(Purpose::Edit, step)
        } else if self.streams.terminal().is_some() && (!self.is_unbuffered || call.goal == Goal::Open) {
            self.ask_for_prompts(Purpose::Plain, step)
        } else {
            self.begin_plain_line(call, step)
        }
    }

    pub fn ask_for_prompts(&mut self, purpose: Purpose, step: &mut Step) -> Stage {
        self.ask_for_prompt(Side::Left, purpose, step)
    }

    fn ask_for_prompt(&mut self, side: Side, purpose: Purpose, step: &mut Step) -> Stage {
        step.call(Kind::Prompt, self.prompts[side as usize].function);
        Stage::Prompt(side, purpose)
    }

    fn use_prompts(&mut self, purpose: Purpose, call: &mut Call<'_>, step: &mut Step) -> Stage {
        self.streams.output.flush();
        match purpose {
            Purpose::Edit => match self.open_read(&step.program_mask) {
                Ok(()) => self.edit(call, step),
                Err(error) => self.fail(&error, call, step),
            },
            Purpose::Plain => {
                self.raw_mode = None;
                self.streams.output.write(&self.prompts[Side::Left as usize].plain());
                self.begin_plain_line(call, step)
            }
            Purpose::Refresh => self.refresh(),
            Purpose::Answer { id, outcome } => self.answer_function(id, outcome, call, step),
        }
    }

    fn refresh(&mut self) -> Stage {
        let Some(read) = &self.read else {
            let line = editd_text::harmless(self.line.contents().0.trim_end_matches('\n')).into_owned();
            self.streams.output.write(&(self.prompts[Side::Left as usize].plain() + &line));
            return Stage::Over(Finish::Done);
        };
        // At any other time the daemon's line is newer than ours.
        if read.function.is_some() || read.awaits_step {
            self.send(self.line.as_request());
        }
        self.send_prompts();
        self.send(Request::Redisplay);
        self.show_drawing();
        Stage::Over(Finish::Done)
    }

    pub fn is_interrupted_by(&self, effect: Effect, call: &mut Call<'_>) -> bool {
        effect.interrupts && !self.may_retry(call)
    }

    pub fn may_retry(&self, call: &mut Call<'_>) -> bool {
        self.reads_safely && !std::mem::replace(&mut call.has_retried, true)
    }

    /// Ends a call whose read has ended. An unbuffered program goes on watching for single keys.
    pub fn end(&mut self, finish: Finish) -> Stage {
        self.read = None;
        if self.is_unbuffered {
            self.hold_raw_mode();
        }
        Stage::Over(finish)
    }
}
