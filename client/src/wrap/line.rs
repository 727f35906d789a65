//! The line that is being edited for the wrapped program.

use std::io;
use std::os::fd::AsFd;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use editd::session::{Progress, Session, Terminal};
use editd::{Completion, Completions, HistoryName, Start};
use editd_protocol::{Ending, Question, ReadOption, Request, Until};
use editd_sys::terminal;

use super::paste;
use super::prompt::Prompt;
use crate::complete::Sources;

/// Half a line of output that has stood this long may be a new prompt.
const SETTLED: Duration = Duration::from_millis(50);
const COMPLETER_CHECK: Duration = Duration::from_millis(5);
/// Output with no newline is printed above the line once there is this much.
const HALF_LINE_BYTES: usize = 4 << 10;
const UNPRINTED: usize = 8;

/// What the relay must act on.
pub enum LineEvent {
    /// Enter was pressed on a line that is still on the screen.
    Entered,
    EditExternally {
        id: u64,
        line: String,
    },
    Ended(Ending),
}

pub struct LineEditor {
    pub session: Session,
    history: Option<HistoryName>,
    sources: Sources,
    completing: Option<(u64, Completion, JoinHandle<Completions>)>,
    prompt: Prompt,
    /// Output that came during the edit and has no newline yet. It stands above the prompt, or is the next one.
    half_line: Vec<u8>,
    half_line_since: Option<Instant>,
    /// Only blanks are typed so far, so Tab indents: nobody wants every file name there.
    is_indenting: bool,
    /// The keys that opened the editor. Sent before it has asked, they would make it seem to ask for more.
    pub first_keys: Vec<u8>,
    pub wants_keys: bool,
}

impl LineEditor {
    pub fn new(session: Session, history: Option<HistoryName>, sources: Sources) -> Self {
        let (prompt, half_line) = (Prompt::default(), Vec::new());
        Self {
            session,
            history,
            sources,
            completing: None,
            prompt,
            half_line,
            half_line_since: None,
            is_indenting: false,
            first_keys: Vec::new(),
            wants_keys: false,
        }
    }

    pub fn is_open(&self) -> bool {
        self.session.is_reading()
    }

    /// Draws over the prompt that the program has printed.
    pub fn open(&mut self, prompt: Prompt, text: String) -> editd::Result<()> {
        let columns = usize::from(terminal::size(io::stdin().as_fd()).columns);
        // The start of a prompt that has wrapped is out of reach, so editing goes on below it.
        let fits = columns == 0 || prompt.columns < columns;
        // What stands on the row may also be a prompt that came by another way than the program's terminal.
        let start = if fits && prompt.columns > 0 { Start::ThisRow } else { Start::FreshRow };
        self.is_indenting = text.is_empty() && self.sources.are_file_names();
        self.prompt = if fits { prompt } else { Prompt::default() };
        let mut options = vec![
            ReadOption::Prompt(self.prompt.text.clone()),
            ReadOption::Text { text, cursor: None },
            ReadOption::Start(start),
            ReadOption::Until(Until::ClientAgrees),
            ReadOption::Complete,
            ReadOption::Suggest,
        ];
        options.extend(self.history.clone().map(ReadOption::History));
        self.session.start(Terminal::new(io::stdin().as_fd())?.held_by_caller(), options)
    }

    /// Erases the prompt and the line. Returns how the read ended, and the output that belongs on the cursor's row.
    pub fn close(&mut self) -> (Option<Ending>, Vec<u8>) {
        let ending = self.session.cancel(true);
        self.completing.take().iter().for_each(|(_, request, _)| request.cancel());
        (self.wants_keys, self.half_line_since) = (false, None);
        let below = self.below(&Prompt::of(&self.half_line)).replace('\n', "\r\n");
        let mut output = std::mem::take(&mut self.half_line);
        output.extend(&*editd_text::Charset::from_env().encode(&below));
        self.prompt = Prompt::default();
        (ending, output)
    }

    /// What follows half a line of output: the prompt, on a row of its own, unless that output replaces it.
    fn below(&self, half: &Prompt) -> String {
        match half.columns {
            0 => self.prompt.text.clone(),
            _ if half.looks_whole() || self.prompt.columns == 0 => String::new(),
            _ => format!("\n{}", self.prompt.text),
        }
    }

    pub fn record(&mut self, line: &str) -> editd::Result<()> {
        self.history.clone().map_or(Ok(()), |history| self.session.record(history, line))
    }

    pub fn feed(&mut self, mut keys: Vec<u8>) -> editd::Result<()> {
        self.is_indenting &= keys.iter().all(|key| b" \t".contains(key));
        if self.is_indenting && keys.contains(&b'\t') {
            keys = [paste::START, &keys, paste::END].concat();
        }
        if !std::mem::take(&mut self.wants_keys) {
            self.first_keys.extend(keys);
            return Ok(());
        }
        self.session.send(Request::Input(keys))
    }

    /// A program that prints faster than the terminal draws must wait.
    pub fn takes_output(&self) -> bool {
        self.session.unprinted() < UNPRINTED
    }

    /// Puts the program's output above the line.
    pub fn show(&mut self, output: &[u8]) -> editd::Result<()> {
        self.half_line.extend(output);
        let mut whole = self.half_line.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
        if self.half_line.len() - whole > HALF_LINE_BYTES {
            whole = self.half_line.len();
        }
        if whole > 0 {
            let lines = self.half_line.drain(..whole).collect();
            self.session.send(Request::Write(lines))?;
        }
        let half = Prompt::of(&self.half_line);
        let half = if half == self.prompt {
            self.half_line.clear();
            Prompt::default()
        } else {
            half
        };
        self.half_line_since = (!self.half_line.is_empty()).then(Instant::now);
        self.session.send(Request::SetPrompt(format!("{}{}", half.text, self.below(&half))))
    }

    pub fn deadline(&self) -> Option<Instant> {
        let completer = self.completing.as_ref().map(|_| Instant::now() + COMPLETER_CHECK);
        [self.session.deadline(), self.half_line_since.map(|since| since + SETTLED), completer]
            .into_iter()
            .flatten()
            .min()
    }

    pub fn advance(&mut self) -> editd::Result<Option<LineEvent>> {
        if self.half_line_since.take_if(|since| since.elapsed() >= SETTLED).is_some()
            && Prompt::of(&self.half_line).looks_whole()
        {
            self.prompt = Prompt::of(&std::mem::take(&mut self.half_line));
        }
        if let Some((id, request, completer)) = self.completing.take_if(|(_, _, completer)| completer.is_finished()) {
            let answer = completer.join().unwrap_or_default().into_answer(&request);
            self.session.send(Request::Answer { id, answer })?;
        }
        while let Some(progress) = self.session.poll()? {
            match progress {
                Progress::WantInput if self.first_keys.is_empty() => self.wants_keys = true,
                Progress::WantInput => self.session.send(Request::Input(std::mem::take(&mut self.first_keys)))?,
                Progress::Finished(ending) => return Ok(Some(LineEvent::Ended(ending))),
                Progress::Ask { question: Question::IsComplete { .. }, .. } => return Ok(Some(LineEvent::Entered)),
                Progress::Ask { id, question: Question::ExternalEdit { line } } => {
                    return Ok(Some(LineEvent::EditExternally { id, line }));
                }
                Progress::Ask { id, question } => {
                    self.complete(id, Completion::from_question(question).unwrap_or_default())
                }
                Progress::Withdraw { .. } => self.completing.iter().for_each(|(_, request, _)| request.cancel()),
                _ => {}
            }
        }
        Ok(None)
    }

    fn complete(&mut self, id: u64, request: Completion) {
        let (sources, asked) = (self.sources.clone(), request.clone());
        let earlier = self.completing.replace((id, request, std::thread::spawn(move || sources.candidates(&asked))));
        earlier.iter().for_each(|(_, request, _)| request.cancel());
    }
}
