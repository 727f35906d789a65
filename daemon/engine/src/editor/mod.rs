//! The editor as its owner sees it.

mod configure;
mod stop_bytes;

use std::time::Instant;

use editd_protocol::history::HistoryReply;
use editd_protocol::{Answer, Draft, Size, Stage};
use stop_bytes::StopBytes;

use crate::command::Recent;
use crate::dispatch::Dispatcher;
use crate::input::Input;
use crate::read::{Activity, Display, Events, Focus, MainPrompt, Phase, Read, Wait};
use crate::remote::Remote;
use crate::settings::Settings;
use crate::state::Memory;
use crate::{Event, History, Intake, ReadOptions, TooLarge, Tty};

/// One client's editor: its settings, key bindings and kill ring, and at most one open read.
///
/// Methods that steer a read only note things, and are harmless when none is open. After any of them, call
/// [`run`](Self::run) and [`draw`](Self::draw), and take the events.
#[derive(Default)]
pub struct Editor {
    pub(crate) settings: Settings,
    pub(crate) recent: Recent,
    pub(crate) memory: Memory,
    pub(crate) input: Input,
    pub(crate) events: Events,
    pub(crate) read: Option<Box<Read>>,
    pub(crate) revision: u64,
    pub(crate) remote: Remote,
    stop_bytes: StopBytes,
}

impl Editor {
    /// Cheap: the default keymaps are parsed once, and shared.
    pub fn new() -> Self {
        Self::default()
    }

    /// Opens a read, and drops any that is open.
    pub fn start(&mut self, options: ReadOptions, tty: Tty) -> Result<(), TooLarge> {
        self.close();
        let was_pasting = options.recover.as_ref().is_some_and(|draft| draft.stage == Stage::Pasting);
        let mut read = Box::new(Read::new(options, tty, &self.settings)?);
        if was_pasting {
            self.input.decoder.skip_paste();
            read.display.message.get_or_insert_with(|| "paste it again: the editor was restarted".into());
        }
        self.input.decoder.secret = read.options.secret;
        (self.read, self.recent) = (Some(read), Recent::default());
        self.attach(tty);
        self.dispatcher(&mut Vec::new()).iter_mut().for_each(Dispatcher::begin_line);
        self.revision += 1;
        Ok(())
    }

    fn attach(&mut self, tty: Tty) {
        if let Some(read) = &mut self.read {
            read.chars = self.settings.tty.editing_chars(tty.chars);
            self.input.decoder.newlines_swapped = tty.newlines_swapped;
            self.settings.generation += 1;
            self.resize(tty.size);
        }
    }

    fn close(&mut self) {
        if let Some(mut read) = self.read.take() {
            read.withdraw_questions(&mut self.events);
            self.input.decoder.tidy();
            self.remote.reset();
        }
    }

    /// The read, unless it has ended.
    fn open(&mut self) -> Option<&mut Read> {
        self.read.as_deref_mut().filter(|read| !read.is_finished())
    }

    /// Takes bytes from the terminal. Those that come after the read has ended are kept for `take_unread`.
    pub fn feed(&mut self, bytes: &[u8], now: Instant) {
        let interrupt = self.read.as_ref().map_or(0, |read| read.chars.interrupt);
        self.input.decoder.feed(bytes, interrupt, now);
    }

    /// Queues text as if it were typed; with no read open, for the next one.
    pub fn push(&mut self, text: &str) -> Result<(), TooLarge> {
        self.input.macros.append(text, 1)
    }

    /// A stale id, or an answer of the wrong kind, is ignored.
    pub fn answer(&mut self, id: u64, answer: Answer) {
        match (self.open(), answer) {
            (Some(read), Answer::Decoration { hint, spans }) => read.take_decoration(id, hint, spans),
            (Some(read), Answer::Candidates { start, candidates }) if read.preview.question == Some(id) => {
                read.preview.take_answer(
                    &read.line.buffer,
                    start.map(|start| start as usize),
                    candidates,
                    read.options.matching,
                );
            }
            (Some(Read { chooser: Some(chooser), .. }), Answer::Items { items, matching, total }) => {
                chooser.take_answer(id, items, matching, total);
            }
            (Some(read), answer) => read.activity.note_answer(id, answer),
            (None, _) => {}
        }
    }

    /// Answers an [`Event::History`].
    pub fn history_reply(&mut self, id: u64, reply: Result<HistoryReply, String>, now_unix_ms: i64) {
        if let Some(picking) = self.open().and_then(|read| read.picking.as_mut()) {
            picking.reply(id, reply, now_unix_ms);
        }
    }

    /// Looks again for the suggestion and the picker's rows. If entries were `deleted`, copies of any are dropped.
    pub fn history_changed(&mut self, deleted: bool) {
        if deleted {
            self.memory.readline.edited.clear();
        }
        let Some(read) = self.open() else { return };
        read.display.forget_suggestion(deleted);
        if deleted {
            read.line.walk.forget_text();
            read.line.offered = None;
        }
        read.picking.iter_mut().for_each(|picking| picking.picker.refresh(deleted));
        if deleted && let Focus::Modal(modal) = &mut read.focus {
            modal.forget_entries();
        }
    }

    pub fn resize(&mut self, size: Size) {
        self.settings.terminal.set_size(size);
        if let Some(read) = &mut self.read {
            read.display.screen.resize(size);
        }
    }

    pub fn set_prompt(&mut self, text: &str) -> Result<(), TooLarge> {
        self.open().map_or(Ok(()), |read| MainPrompt::new(text).map(|prompt| read.display.prompt = prompt))
    }

    pub fn set_right_prompt(&mut self, text: &str) -> Result<(), TooLarge> {
        self.open().map_or(Ok(()), |read| Display::parse_prompt(text).map(|prompt| read.display.right_prompt = prompt))
    }

    pub fn set_toolbar(&mut self, text: &str) -> Result<(), TooLarge> {
        self.open().map_or(Ok(()), |read| Display::parse_prompt(text).map(|toolbar| read.display.toolbar = toolbar))
    }

    pub fn set_line(&mut self, text: &str, cursor: usize) -> Result<(), TooLarge> {
        let Some(read) = self.read.as_mut().filter(|read| !read.is_finished()) else { return Ok(()) };
        read.set_line(text, cursor)?;
        read.abandon_completion(&mut self.events);
        self.revision += 1;
        Ok(())
    }

    /// Makes the next draw repaint the prompt and line.
    pub fn redisplay(&mut self) {
        if let Some(read) = self.open() {
            read.display.screen.redraw();
        }
    }

    /// While a function's question is open, asks for an [`Event::Key`].
    pub fn read_key(&mut self) {
        if let Some(Activity::Asked { wait: Wait::Function { wants_key, .. }, .. }) =
            self.open().map(|read| &mut read.activity)
        {
            *wants_key = true;
        }
    }

    /// Lets an unbuffered read run one more command.
    pub fn step(&mut self) {
        if let Some(read) = self.open().filter(|read| matches!(read.activity, Activity::Stepped)) {
            read.activity = Activity::Ready;
        }
    }

    /// Runs queued keys and due timers. A long macro yields after a while, with the deadline due at once.
    pub fn run(&mut self, now: Instant, history: &mut dyn History) {
        let Some(mut dispatcher) = self.dispatcher(history) else { return };
        let has_worked = dispatcher.run(now);
        if dispatcher.read.phase == Phase::Editing {
            dispatcher.read.send_requests(dispatcher.events);
        }
        self.revision += u64::from(has_worked);
        self.serve_remote(history);
    }

    pub(crate) fn dispatcher<'a>(&'a mut self, history: &'a mut dyn History) -> Option<Dispatcher<'a>> {
        let Self { settings, recent, memory, input, events, read, .. } = self;
        Some(Dispatcher { read: read.as_mut()?, settings, recent, memory, input, events, history })
    }

    /// Appends what brings the screen up to date, which is often nothing. It may add an event.
    pub fn draw(&mut self, history: &mut dyn History, out: &mut Vec<u8>) {
        if self.draw_remote(out) {
            return;
        }
        let Some(read) = &mut self.read else { return };
        match read.phase {
            Phase::Paused => {}
            Phase::Finished(_) => self.draw_ending(out),
            Phase::Editing | Phase::Suspending => {
                let row = read.display.screen.cursor_row();
                read.decorate(&self.settings, history, &mut self.events);
                read.draw(&self.settings, out);
                self.revision += u64::from(row != read.display.screen.cursor_row());
            }
        }
    }

    fn draw_ending(&mut self, out: &mut Vec<u8>) {
        if let Some(read) = &mut self.read
            && let Phase::Finished(mark) = read.phase
        {
            read.leave(&self.settings, mark, out);
            self.close();
        }
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.events.queue.pop_front()
    }

    /// When to call `run` again although nothing has happened.
    pub fn deadline(&self) -> Option<Instant> {
        self.read.as_ref().filter(|read| read.phase == Phase::Editing)?.schedule.deadline
    }

    pub fn intake(&self) -> Intake {
        let Some(read) = self.read.as_ref().filter(|read| read.phase == Phase::Editing) else { return Intake::Nothing };
        if !read.activity.takes_keys() || read.schedule.holds_enter || self.input.decoder.has_backlog() {
            Intake::Nothing
        } else if self.input.decoder.in_long_paste() {
            Intake::Bulk
        } else {
            Intake::Byte
        }
    }

    /// For relay mode: every byte that can be the last of a key which ends, pauses or hands over the read.
    pub fn stop_bytes(&mut self) -> &[u8] {
        self.stop_bytes.of(&self.settings, self.read.as_deref())
    }

    /// Puts text where the drawing was; the next draw goes below it. Colours are kept, other controls made harmless.
    pub fn print_above(&mut self, text: &str, out: &mut Vec<u8>) {
        if let Some(read) = &mut self.read {
            read.display.screen.print_above(&self.settings.terminal, text, out);
        }
    }

    /// As [`print_above`](Self::print_above), with bytes that are written as they are.
    pub fn write_above(&mut self, bytes: &[u8], out: &mut Vec<u8>) {
        if let Some(read) = &mut self.read {
            read.display.screen.write_above(&self.settings.terminal, bytes, out);
        }
    }

    /// Leaves the screen tidy for another program. Nothing is drawn or run until [`resume`](Self::resume).
    pub fn pause(&mut self, out: &mut Vec<u8>) {
        self.draw_ending(out);
        if let Some(read) = self.read.as_mut().filter(|read| read.phase != Phase::Paused) {
            read.leave(&self.settings, "", out);
            read.phase = Phase::Paused;
        }
    }

    /// The next draw starts on a fresh row.
    pub fn resume(&mut self, tty: Tty) {
        if let Some(read) = self.open() {
            read.phase = Phase::Editing;
            read.display.screen.restart();
            self.attach(tty);
        }
    }

    /// Ends the read from outside, with no [`Event::Finished`]. Returns its text and cursor, unless they are secret.
    pub fn cancel(&mut self, erase: bool, out: &mut Vec<u8>) -> (String, usize) {
        let Draft { text, cursor, .. } = self.draft();
        match &mut self.read {
            Some(read) if erase && !read.is_finished() => read.erase(&self.settings, out),
            _ => self.pause(out),
        }
        self.close();
        (text, cursor as usize)
    }

    /// What another daemon would need to carry on.
    pub fn draft(&self) -> Draft {
        self.read.as_ref().map_or_else(Draft::default, |read| {
            let (text, cursor) = read.public_line();
            let cursor_row = read.display.screen.cursor_row();
            let stage = if self.is_pasting() { Stage::Pasting } else { Stage::Editing };
            Draft {
                text: text.to_owned(),
                cursor: cursor as u32,
                cursor_row,
                vi_command_mode: read.line.command_mode,
                stage,
            }
        })
    }

    /// Whether a paste has begun and not ended.
    pub fn is_pasting(&self) -> bool {
        self.input.decoder.is_pasting()
    }

    /// Grows whenever [`draft`](Self::draft) would differ in more than its stage.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn line_len(&self) -> usize {
        self.read.as_ref().map_or(0, |read| read.line.buffer.len())
    }

    /// After the read has ended: the bytes that were fed and not used, as the terminal sent them.
    pub fn take_unread(&mut self) -> Vec<u8> {
        self.input.take_unread()
    }
}
