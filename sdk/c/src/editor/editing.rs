//! A call's steps while the daemon edits the line.

use std::ffi::c_int;
use std::os::fd::AsRawFd;
use std::time::{Duration, Instant};

use editd::Error;
use editd::session::Progress;
use editd_engine::limits::ESCAPE_WAIT;
use editd_protocol::readline::ReadlineEvent;
use editd_protocol::{Ending, ErrorKind, Event, Request};
use editd_sys::signals::Signal;
use editd_sys::{self as sys, process, terminal};
use libc::{EINTR, EIO};

use super::call::{Call, Finish, Goal, Purpose, Stage};
use super::signals::{self, Effect};
use super::step::{Kind, Step};
use super::{EditLine, Editor};
use crate::locale;
use crate::text::Unit;

/// How often the window is measured when another thread may take `SIGWINCH`.
const THREADED_TICK: Duration = Duration::from_millis(250);
const END_OF_FILE: &str = "\u{4}";

extern "C" fn signal_job<const SIGNAL: c_int>(editor: &EditLine) {
    if let (Some(input), Ok(signal)) = (editor.with(None, |editor| editor.streams.input.terminal()), SIGNAL.try_into())
    {
        process::signal_job(input, signal);
    }
}

impl Editor {
    /// Moves the read on until there is a step to take.
    pub fn edit(&mut self, call: &mut Call<'_>, step: &mut Step) -> Stage {
        if call.goal == Goal::Open {
            return self.show_prompt(call, step);
        }
        loop {
            self.follow_size();
            // A handler or a callback has closed the read, as with `el_reset`.
            let Some(read) = &mut self.read else { return self.start_over(call, step) };
            let stage = match read.held.take().map_or_else(|| self.backend.session.poll(), |held| Ok(Some(held))) {
                Ok(Some(progress)) => self.follow(progress, call, step),
                Ok(None) => self.idle(call, step),
                Err(error) => Some(self.fail(&error, call, step)),
            };
            if let Some(stage) = stage {
                return stage;
            }
        }
    }

    pub fn start_over(&mut self, call: &Call<'_>, step: &mut Step) -> Stage {
        if call.goal == Goal::Line { self.ask_for_prompts(Purpose::Edit, step) } else { self.end(Finish::Failed(EIO)) }
    }

    /// Starts an unbuffered read, whose line is the program's to change until its first `el_gets`.
    fn show_prompt(&mut self, call: &Call<'_>, step: &mut Step) -> Stage {
        match self.backend.session.poll() {
            Ok(progress) => self.hold(progress),
            Err(error) => return self.fail(&error, call, step),
        }
        self.read.iter_mut().for_each(|read| read.awaits_step = true);
        self.show_drawing();
        Stage::Over(Finish::Done)
    }

    /// Returns once the screen is up to date, for a call that does not go on reading.
    pub fn show_drawing(&mut self) {
        self.catch_up();
        while self.read.as_ref().is_some_and(|read| read.held.is_none()) {
            match self.backend.session.poll() {
                Ok(None) => break,
                Ok(progress) => self.hold(progress),
                // The next call starts afresh, and reports it if it lasts.
                Err(_) => self.read = None,
            }
        }
    }

    fn hold(&mut self, progress: Option<Progress>) {
        match (&mut self.read, progress) {
            (Some(read), Some(Progress::WantInput)) => read.wants_input = true,
            (Some(read), Some(Progress::Event(Event::Readline(event)))) => {
                read.is_searching = matches!(event, ReadlineEvent::State(state) if state.searching)
            }
            (Some(read), progress) => read.held = progress,
            (None, _) => {}
        }
    }

    fn follow(&mut self, progress: Progress, call: &mut Call<'_>, step: &mut Step) -> Option<Stage> {
        let wants_key = call.goal == Goal::Character;
        match progress {
            Progress::WantInput | Progress::Event(Event::Readline(_)) => self.hold(Some(progress)),
            Progress::Suspend => {
                step.perform(signal_job::<{ libc::SIGTSTP }>, call.handle);
                return Some(Stage::Waiting);
            }
            Progress::Background => {
                // The kernel stops a background job that reads, even no bytes.
                step.read(self.streams.input.descriptor, 0);
                return Some(Stage::Foreground);
            }
            Progress::Key(key) if wants_key => {
                // A program gets these two as the terminal's modes deliver them: as each other.
                let delivered = key.chars().next().map(|character| match character {
                    '\r' => '\n',
                    '\n' => '\r',
                    other => other,
                });
                return Some(Stage::Over(delivered.map_or(Finish::Done, Finish::Character)));
            }
            Progress::Finished(_) | Progress::Ask { .. } | Progress::Stepped { .. } if wants_key => {
                let is_signal = matches!(progress, Progress::Finished(Ending::Interrupt | Ending::Quit));
                self.hold(Some(progress));
                return Some(Stage::Over(if is_signal { Finish::Failed(EINTR) } else { Finish::Done }));
            }
            Progress::Finished(ending) => return Some(self.finish(ending, call, step)),
            Progress::Ask { id, question } => return self.ask_program(id, question, call, step),
            Progress::Stepped { line, cursor } => {
                self.line.set(&line, cursor);
                self.read.iter_mut().for_each(|read| read.awaits_step = true);
                return Some(Stage::Over(if line.is_empty() { Finish::Failed(0) } else { Finish::Done }));
            }
            _ => {}
        }
        None
    }

    /// The daemon has nothing to say: see to signals and input, or wait. `None` to look again at once.
    fn idle(&mut self, call: &mut Call<'_>, step: &mut Step) -> Option<Stage> {
        if let Some(effect) = Effect::of_pending(&step.program_mask, self.manages_signals) {
            return Some(self.let_signals_through(effect, call, step));
        }
        let read = self.read.as_ref()?;
        let has_source = !self.character_source.is_null();
        // Once the program's function waits for a key, nothing can be drawn, so a lone Esc or a search is seen to first.
        let escape_due = read.escape_due.filter(|_| read.wants_input && !sys::is_readable(read.terminal));
        if escape_due.is_some_and(|due| due <= Instant::now()) {
            self.read.as_mut()?.escape_due = None;
            self.catch_up();
            return None;
        }
        if read.wants_input
            && has_source
            && escape_due.is_none()
            && (!read.is_searching || sys::is_readable(read.terminal))
        {
            step.call(Kind::Character, self.character_source);
            return Some(Stage::Input);
        }
        if read.wants_input && !has_source && sys::is_readable(read.terminal) {
            step.read(read.terminal.as_raw_fd(), 1);
            return Some(Stage::Input);
        }
        let session = &self.backend.session;
        let [socket, signals, terminal] = session.sources().map(|source| source.map(|fd| fd.as_raw_fd()));
        let keys = read.wants_input.then(|| read.terminal.as_raw_fd());
        let sources = [socket, signals, terminal, keys, Some(read.signals.descriptor())];
        step.sources = sources.map(|fd| libc::pollfd { fd: fd.unwrap_or(-1), events: libc::POLLIN, revents: 0 });
        let left = session
            .deadline()
            .into_iter()
            .chain(escape_due)
            .min()
            .map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let timeout = left.into_iter().chain(signals::has_other_threads().then_some(THREADED_TICK)).min();
        step.timeout = timeout.map_or(-1, |time| time.as_micros().div_ceil(1000).try_into().unwrap_or(c_int::MAX));
        step.kind = Kind::Wait;
        Some(Stage::Waiting)
    }

    pub fn take_input(&mut self, call: &mut Call<'_>, step: &mut Step) -> Stage {
        let keys = match step.kind {
            _ if step.result < 0 && matches!(step.kind, Kind::Character) => {
                return self.give_up(Finish::Failed(step.error), call, step);
            }
            _ if step.result < 0 && matches!(step.error, EINTR | libc::EAGAIN) => return self.edit(call, step),
            _ if step.result <= 0 && matches!(step.kind, Kind::Character) => {
                return self.give_up(
                    if call.goal == Goal::Line { Finish::Failed(0) } else { Finish::Done },
                    call,
                    step,
                );
            }
            Kind::Character => locale::encode(&step.character.to_char().to_string()),
            _ => step.bytes[..step.taken].to_vec(),
        };
        let escape_due =
            (keys == b"\x1b" && matches!(step.kind, Kind::Character)).then(|| Instant::now() + 2 * ESCAPE_WAIT);
        if let Some(read) = &mut self.read {
            (read.wants_input, read.is_searching, read.escape_due) = (false, false, escape_due);
        }
        if matches!(step.kind, Kind::Character) {
            self.watch_state();
        }
        self.send(Request::Input(keys));
        self.edit(call, step)
    }

    fn let_signals_through(&mut self, effect: Effect, call: &mut Call<'_>, step: &mut Step) -> Stage {
        let effect = Effect { interrupts: self.is_interrupted_by(effect, call), ..effect };
        if effect.interrupts && call.goal == Goal::Line && !self.is_unbuffered {
            // They come through as the call returns, with the terminal restored.
            return self.give_up(Finish::Failed(EINTR), call, step);
        }
        if effect.may_leave {
            self.step_aside();
        }
        step.call(Kind::Perform, std::ptr::null());
        Stage::Signals(effect)
    }

    pub fn after_signals(&mut self, effect: Effect, call: &mut Call<'_>, step: &mut Step) -> Stage {
        self.step_back(effect.needs_redraw);
        if effect.interrupts { Stage::Over(Finish::Failed(EINTR)) } else { self.edit(call, step) }
    }

    pub fn after_foreground(&mut self, call: &mut Call<'_>, step: &mut Step) -> Stage {
        let is_behind = self.streams.input.terminal().is_some_and(terminal::in_background);
        if step.result < 0 && step.error != libc::EAGAIN && is_behind {
            return self.give_up(Finish::Failed(step.error), call, step);
        }
        self.edit(call, step)
    }

    /// Ends the call without a line, unless the user has just entered one. Only a plain `el_gets` takes its read along.
    fn give_up(&mut self, finish: Finish, call: &mut Call<'_>, step: &mut Step) -> Stage {
        if call.goal != Goal::Line || self.is_unbuffered {
            return Stage::Over(finish);
        }
        // The program's own function has ended the input, and may have printed.
        let is_left = matches!(step.kind, Kind::Character) && self.leave_screen_to_program();
        if is_left {
            self.show_drawing();
        }
        let ended = self
            .read
            .take()
            .and_then(|read| if let Some(Progress::Finished(ending)) = read.held { Some(ending) } else { None });
        match ended.or_else(|| self.backend.session.cancel(is_left)) {
            Some(Ending::Cancelled { text, cursor }) => self.line.set(&text, cursor as usize),
            Some(ending) => return self.finish(ending, call, step),
            None => {}
        }
        self.end(finish)
    }

    fn finish(&mut self, ending: Ending, call: &mut Call<'_>, step: &mut Step) -> Stage {
        let has_newline = !self.read.take().is_some_and(|read| read.accepted_by_function);
        let finish = match ending {
            Ending::Line(line) => {
                self.line.set(&format!("{line}{}", if has_newline { "\n" } else { "" }), line.len());
                Finish::Done
            }
            Ending::EndOfFile => {
                self.line.set(if self.is_unbuffered { END_OF_FILE } else { "" }, usize::MAX);
                Finish::Done
            }
            Ending::Interrupt => return self.send_signal::<{ Signal::SIGINT as c_int }>(call, step),
            Ending::Quit => return self.send_signal::<{ Signal::SIGQUIT as c_int }>(call, step),
            Ending::Failed(message) => {
                self.streams.errors.complain(message);
                Finish::Failed(EIO)
            }
            _ => Finish::Failed(EIO),
        };
        self.end(finish)
    }

    /// Does what the terminal would have done for the key. If that does not end the call, the line comes back.
    fn send_signal<const SIGNAL: c_int>(&mut self, call: &Call<'_>, step: &mut Step) -> Stage {
        let draft = self.backend.session.take_interrupted_draft();
        self.line.set(&draft.text, draft.cursor as usize);
        step.perform(signal_job::<SIGNAL>, call.handle);
        let is_blocked = signals::contains(&step.program_mask, SIGNAL);
        Stage::SignalKey(if is_blocked { Effect::default() } else { Effect::of(SIGNAL, self.manages_signals) })
    }

    /// The read could not start, or is over.
    pub fn fail(&mut self, error: &Error, call: &Call<'_>, step: &mut Step) -> Stage {
        self.close_read();
        let cause = match error {
            Error::Terminal(cause) => return self.end(Finish::Failed(cause.raw_os_error().unwrap_or(EIO))),
            Error::NotATerminal => return self.end(Finish::Failed(libc::ENOTTY)),
            Error::Refused { kind: ErrorKind::TerminalBusy, .. } => libc::EBUSY,
            Error::Refused { .. } | Error::Frame(_) => libc::EINVAL,
            _ => {
                self.backend.lose(error, &self.streams);
                self.update_sharing();
                if call.goal != Goal::Character {
                    return self.ask_for_prompts(Purpose::Plain, step);
                }
                return self.end(Finish::Failed(EIO));
            }
        };
        self.streams.errors.complain(error);
        self.end(Finish::Failed(cause))
    }
}
