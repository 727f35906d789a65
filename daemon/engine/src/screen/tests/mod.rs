//! Draws on an emulated terminal, and reads it back.

mod drawing;
mod dumb;
mod long_lines;
mod random;
mod surroundings;
mod terminfo;

use editd_protocol::{Size, Span, Start};
use editd_text::floor_boundary;

use super::*;

/// The owned parts of a [`View`].
#[derive(Clone, Debug, Default)]
struct Scene {
    prompt: Prompt,
    right_prompt: Prompt,
    continuation: Prompt,
    indicator: &'static str,
    text: String,
    cursor: usize,
    spans: Vec<Span>,
    suggestion: String,
    below: Vec<Row>,
    toolbar: Prompt,
    cursor_below: Option<(usize, usize)>,
    shape: CursorShape,
}

impl Scene {
    fn view(&self, changed_from: usize) -> View<'_> {
        View {
            prompt: &self.prompt,
            right_prompt: &self.right_prompt,
            continuation: &self.continuation,
            indicator: self.indicator,
            text: &self.text,
            cursor: self.cursor,
            changed_from,
            spans: &self.spans,
            suggestion: &self.suggestion,
            below: &self.below,
            toolbar: &self.toolbar,
            cursor_below: self.cursor_below,
            shape: self.shape,
        }
    }
}

struct Rig {
    terminal: Terminal,
    screen: Screen,
    scene: Scene,
    drawn_text: String,
    emulator: vt100::Parser,
}

fn emulator(size: Size) -> vt100::Parser {
    vt100::Parser::new(size.rows.try_into().unwrap(), size.columns.try_into().unwrap(), 1000)
}

fn plain_rows(texts: &[&str]) -> Vec<Row> {
    texts.iter().map(|&text| Row { pieces: vec![(text.to_owned(), PLAIN)] }).collect()
}

impl Rig {
    fn new(columns: u16, rows: u16, prompt: &str) -> Self {
        let size = Size { rows, columns };
        Self {
            terminal: Terminal::new("xterm-256color", &[]),
            screen: Screen::new(size, Start::FreshRow, Look::default()),
            scene: Scene { prompt: Prompt::parse(prompt), continuation: Prompt::parse(". "), ..Scene::default() },
            drawn_text: String::new(),
            emulator: emulator(size),
        }
    }

    fn starting(mut self, start: Start, look: Look) -> Self {
        self.screen = Screen::new(self.screen.size(), start, look);
        self
    }

    fn after(mut self, output: &str) -> Self {
        self.emulator.process(output.as_bytes());
        self
    }

    /// Runs a method of the screen, and returns what it wrote.
    fn run(&mut self, action: impl FnOnce(&mut Screen, &Terminal, &View<'_>, &mut Vec<u8>)) -> String {
        let text = &self.scene.text;
        let same = text.bytes().zip(self.drawn_text.bytes()).take_while(|(new, old)| new == old).count();
        let changed_from = if *text == self.drawn_text { usize::MAX } else { floor_boundary(text, same) };
        self.drawn_text.clone_from(text);
        let mut out = Vec::new();
        action(&mut self.screen, &self.terminal, &self.scene.view(changed_from), &mut out);
        self.emulator.process(&out);
        String::from_utf8_lossy(&out).into_owned()
    }

    fn draw(&mut self) -> String {
        self.run(Screen::draw)
    }

    /// Draws a line in which `|` marks the cursor, which is otherwise at the end.
    fn show(&mut self, marked: &str) -> String {
        self.scene.text = marked.replacen('|', "", 1);
        self.scene.cursor = marked.find('|').unwrap_or(marked.len());
        self.draw()
    }

    fn finish(&mut self, mark: &str) -> String {
        self.run(|screen, terminal, view, out| screen.finish(terminal, view, mark, true, out))
    }

    /// Without the blanks at their ends, or the empty rows at the bottom.
    fn rows(&self) -> Vec<String> {
        let mut rows: Vec<_> = self.emulator.screen().rows(0, u16::MAX).map(|row| row.trim_end().to_owned()).collect();
        while rows.pop_if(|row| row.is_empty()).is_some() {}
        rows
    }

    /// Row and column.
    fn cursor(&self) -> (u16, u16) {
        self.emulator.screen().cursor_position()
    }

    fn cell(&self, row: u16, column: u16) -> &vt100::Cell {
        self.emulator.screen().cell(row, column).unwrap()
    }

    #[track_caller]
    fn expect(&self, rows: &[&str], cursor: (u16, u16)) {
        assert_eq!(self.rows(), rows);
        assert_eq!(self.cursor(), cursor);
    }
}
