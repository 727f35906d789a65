//! Drives an editor as the daemon does, with a clock that only the test moves and an emulated screen.

use std::time::{Duration, Instant};

use editd_engine::{Editor, Event, History, Intake, ReadOptions, Tty};
use editd_protocol::{Answer, Ending, Mode, Question, Size};

const SIZE: Size = Size { rows: 12, columns: 40 };

pub struct Rig<H = Vec<String>> {
    pub editor: Editor,
    pub history: H,
    pub now: Instant,
    pub tty: Tty,
    pub screen: vt100::Parser,
    pub output: Vec<u8>,
    pub events: Vec<Event>,
    /// Typed, and still in the terminal.
    pub unread: Vec<u8>,
}

impl Rig {
    pub fn new(mode: Mode) -> Self {
        Self::with_history(mode, Vec::new())
    }

    /// An open read on `line`, in which `|` marks the cursor.
    pub fn on(mode: Mode, line: &str) -> Self {
        let options = ReadOptions { text: line.replacen('|', "", 1), cursor: line.find('|'), ..prompt() };
        Self::new(mode).start(options)
    }

    pub fn entries(mut self, entries: &[&str]) -> Self {
        self.history = entries.iter().map(|&entry| entry.to_owned()).collect();
        self
    }
}

impl<H: History> Rig<H> {
    pub fn with_history(mode: Mode, history: H) -> Self {
        let mut editor = Editor::new();
        editor.set_terminal("xterm-256color", &[]);
        editor.set_program("probe");
        editor.set_mode(mode);
        Self {
            editor,
            history,
            now: Instant::now(),
            tty: Tty { size: SIZE, ..Tty::default() },
            screen: emulator(SIZE),
            output: Vec::new(),
            events: Vec::new(),
            unread: Vec::new(),
        }
    }

    #[track_caller]
    pub fn editrc(mut self, text: &str) -> Self {
        assert_eq!(self.editor.source("editrc", text).errors, [""; 0]);
        self
    }

    pub fn start(mut self, options: ReadOptions) -> Self {
        self.restart(options);
        self
    }

    pub fn restart(&mut self, options: ReadOptions) -> &mut Self {
        self.events.clear();
        self.editor.start(options, self.tty).unwrap();
        self.settle()
    }

    /// Types bytes in one burst.
    pub fn bytes(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.unread.extend(bytes.as_ref());
        self.settle()
    }

    /// Types keys in the notation of [`encode`], with a pause after each word.
    pub fn keys(&mut self, keys: &str) -> &mut Self {
        for word in keys.split_whitespace() {
            self.bytes(encode(word)).wait(30);
        }
        self
    }

    pub fn paste(&mut self, text: &str) -> &mut Self {
        self.bytes(format!("\x1b[200~{text}\x1b[201~"))
    }

    pub fn wait(&mut self, milliseconds: u64) -> &mut Self {
        self.now += Duration::from_millis(milliseconds);
        if self.editor.deadline().is_some_and(|deadline| deadline <= self.now) { self.settle() } else { self }
    }

    /// Runs the editor on as much input as it will take, then draws.
    pub fn settle(&mut self) -> &mut Self {
        let mut used = 0;
        loop {
            self.editor.run(self.now, &mut self.history);
            let left = self.unread.len() - used;
            let length = match self.editor.intake() {
                Intake::Nothing => 0,
                Intake::Byte => left.min(1),
                Intake::Bulk => left.min(4096),
            };
            if length > 0 {
                self.editor.feed(&self.unread[used..used + length], self.now);
                used += length;
            } else if self.editor.deadline().is_none_or(|deadline| deadline > self.now) {
                break;
            }
        }
        self.unread.drain(..used);
        self.write(|editor, history, out| editor.draw(history, out));
        self.events.extend(std::iter::from_fn(|| self.editor.next_event()));
        self
    }

    /// Sends to the screen what `act` writes.
    pub fn write<T>(&mut self, act: impl FnOnce(&mut Editor, &mut H, &mut Vec<u8>) -> T) -> T {
        let from = self.output.len();
        let result = act(&mut self.editor, &mut self.history, &mut self.output);
        self.screen.process(&self.output[from..]);
        result
    }

    /// Takes the oldest question that has been asked.
    #[track_caller]
    pub fn question(&mut self) -> (u64, Question) {
        let index = self.events.iter().position(|event| matches!(event, Event::Ask { .. })).expect("no question");
        let Event::Ask { id, question } = self.events.remove(index) else { unreachable!() };
        (id, question)
    }

    #[track_caller]
    pub fn answer(&mut self, answer: Answer) -> &mut Self {
        let (id, _) = self.question();
        self.editor.answer(id, answer);
        self.settle()
    }

    /// The line, with `|` at the cursor.
    pub fn line(&self) -> String {
        let mut draft = self.editor.draft();
        draft.text.insert(draft.cursor as usize, '|');
        draft.text
    }

    pub fn ending(&self) -> Option<Ending> {
        self.events
            .iter()
            .find_map(|event| if let Event::Finished(ending) = event { Some(ending.clone()) } else { None })
    }

    /// The rows of the screen, down to the last that shows anything.
    pub fn rows(&self) -> Vec<String> {
        let screen = self.screen.screen();
        let mut rows: Vec<String> = screen.rows(0, u16::MAX).map(|row| row.trim_end().to_owned()).collect();
        rows.truncate(rows.iter().rposition(|row| !row.is_empty()).map_or(0, |last| last + 1));
        rows
    }

    /// Whether the bell has rung since the last call.
    pub fn rang(&mut self) -> bool {
        std::mem::take(&mut self.output).contains(&7)
    }
}

pub fn emulator(size: Size) -> vt100::Parser {
    vt100::Parser::new(size.rows.try_into().unwrap(), size.columns.try_into().unwrap(), 0)
}

pub fn prompt() -> ReadOptions {
    ReadOptions { prompt: "$ ".into(), ..ReadOptions::default() }
}

pub fn accepted(line: &str) -> Option<Ending> {
    Some(Ending::Line(line.into()))
}

/// The bytes of one word: a key's name, `C-x`, `M-x`, or text.
pub fn encode(word: &str) -> String {
    let named = match word {
        "Esc" => "\x1b",
        "Enter" => "\r",
        "Tab" => "\t",
        "Space" => " ",
        "Backspace" => "\x7f",
        "Up" => "\x1b[A",
        "Down" => "\x1b[B",
        "Right" => "\x1b[C",
        "Left" => "\x1b[D",
        "Home" => "\x1b[H",
        "End" => "\x1b[F",
        "Delete" => "\x1b[3~",
        "S-Tab" => "\x1b[Z",
        "C-Right" => "\x1b[1;5C",
        "C-Left" => "\x1b[1;5D",
        _ => match (word.strip_prefix("M-"), word.strip_prefix("C-").map(str::as_bytes)) {
            (Some(key), _) => return format!("\x1b{}", encode(key)),
            (_, Some([letter])) => return char::from(letter & 0x1f).into(),
            _ => word,
        },
    };
    named.into()
}

#[track_caller]
pub fn emacs(before: &str, keys: &str, after: &str) {
    assert_eq!(Rig::on(Mode::Emacs, before).keys(keys).line(), after, "{keys} on {before}");
}

/// Starts in command mode, on the character after the `|`.
#[track_caller]
pub fn vi(before: &str, keys: &str, after: &str) {
    let mut rig = Rig::on(Mode::Vi, "");
    rig.keys("Esc").editor.set_line(&before.replacen('|', "", 1), before.find('|').unwrap()).unwrap();
    assert_eq!(rig.keys(keys).line(), after, "{keys} on {before}");
}
