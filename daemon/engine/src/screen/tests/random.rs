//! Whatever the edits, prompts and size, the screen that differences built equals one that is drawn whole.

use editd_protocol::{Color, Style};
use editd_text::floor_boundary;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::*;

const TEXTS: &[&str] =
    &["a", "b", " ", "word ", "0123456789", "日", "本語", "é", "\u{301}", "🙂", "\n", "\t", "\x1b", "\u{202e}"];
const PROMPTS: &[&str] = &[
    "",
    "> ",
    "日本> ",
    "a rather long prompt> ",
    "\x1b[1;31mred\nstill\x1b[m\t$ ",
    "\x1b]0;title\x07",
    "\x01\x1b[4m\x02line\n",
];

#[derive(Clone, Debug)]
enum ScreenChange {
    Insert(String),
    Delete(Index),
    Move(Index),
    Prompts([&'static str; 3]),
    Toolbar(&'static str),
    /// An empty line with dim text in it.
    Placeholder(String),
    Suggest(String),
    Highlight(Vec<(u32, u32, bool)>),
    /// A menu, or a message.
    Below(Vec<String>, Option<Index>),
}

fn text(most: usize) -> impl Strategy<Value = String> {
    vec(select(TEXTS), 0..most).prop_map(|parts| parts.concat())
}

fn step() -> impl Strategy<Value = ScreenChange> {
    prop_oneof![
        6 => text(5).prop_map(ScreenChange::Insert),
        2 => any::<Index>().prop_map(ScreenChange::Delete),
        3 => any::<Index>().prop_map(ScreenChange::Move),
        2 => [select(PROMPTS), select(PROMPTS), select(PROMPTS)].prop_map(ScreenChange::Prompts),
        1 => select(PROMPTS).prop_map(ScreenChange::Toolbar),
        1 => text(4).prop_map(ScreenChange::Placeholder),
        1 => text(4).prop_map(ScreenChange::Suggest),
        2 => vec((0..40_u32, 0..40_u32, any::<bool>()), 0..3).prop_map(ScreenChange::Highlight),
        1 => (vec(text(5), 0..4), any::<Option<Index>>()).prop_map(|(rows, cursor)| ScreenChange::Below(rows, cursor)),
    ]
}

fn apply(step: ScreenChange, scene: &mut Scene) {
    let place = |index: Index, text: &str| floor_boundary(text, index.index(text.len() + 1));
    match step {
        ScreenChange::Insert(text) => {
            scene.text.insert_str(scene.cursor, &text);
            scene.cursor += text.len();
        }
        ScreenChange::Delete(index) => {
            let other = place(index, &scene.text);
            scene.text.drain(other.min(scene.cursor)..other.max(scene.cursor));
            scene.cursor = other.min(scene.cursor);
        }
        ScreenChange::Move(index) => scene.cursor = place(index, &scene.text),
        ScreenChange::Prompts(prompts) => {
            [scene.prompt, scene.right_prompt, scene.continuation] = prompts.map(Prompt::parse)
        }
        ScreenChange::Toolbar(text) => scene.toolbar = Prompt::parse(text),
        ScreenChange::Placeholder(text) => (scene.text, scene.cursor, scene.suggestion) = (String::new(), 0, text),
        ScreenChange::Suggest(text) => scene.suggestion = text,
        ScreenChange::Highlight(spans) => {
            let style = |red| if red { Color::RED.into() } else { Style { reverse: true, ..PLAIN } };
            scene.spans = spans.into_iter().map(|(start, end, red)| Span { start, end, style: style(red) }).collect();
        }
        ScreenChange::Below(rows, cursor) => {
            scene.below = plain_rows(&rows.iter().map(String::as_str).collect::<Vec<_>>());
            scene.cursor_below = cursor.zip(rows.first()).map(|(index, row)| (0, place(index, row)));
        }
    }
}

/// The drawing's cells, wraps and cursor, counted from its top.
fn picture(rig: &Rig) -> (Vec<String>, u16) {
    let screen = rig.emulator.screen();
    let Size { rows, columns } = rig.screen.size();
    let describe = |row| {
        let cell = |column| {
            let cell = rig.cell(row, column);
            let marks = [(cell.bold(), "b"), (cell.dim(), "d"), (cell.underline(), "u"), (cell.inverse(), "r")];
            let marks = marks.into_iter().chain([(cell.fgcolor() != vt100::Color::Default, "c")]);
            let marks: String = marks.filter(|mark| mark.0 && cell.has_contents()).map(|mark| mark.1).collect();
            format!("{}{marks}|", cell.contents().trim_matches(' '))
        };
        (0..columns).map(cell).collect::<String>() + if screen.row_wrapped(row) { "wraps" } else { "" }
    };
    let mut drawn: Vec<_> = (rig.cursor().0 - rig.screen.cursor_row()..rows).map(describe).collect();
    while drawn.pop_if(|row| row.bytes().all(|byte| byte == b'|')).is_some() {}
    (drawn, rig.cursor().1)
}

/// The same scene, drawn by `screen` on an empty terminal.
fn drawn_whole(rig: &Rig, mut screen: Screen) -> Rig {
    screen.restart();
    let (terminal, scene, drawn_text) = (rig.terminal.clone(), rig.scene.clone(), rig.scene.text.clone());
    let mut whole = Rig { terminal, scene, drawn_text, emulator: emulator(screen.size()), screen };
    whole.draw();
    whole
}

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn differences_add_up_to_a_full_redraw(columns in 1..24_u16, rows in 1..12_u16, steps in vec(step(), 1..30)) {
        let mut rig = Rig::new(columns, rows, "> ").after("#\r\n");
        for step in steps {
            apply(step, &mut rig.scene);
            rig.draw();
            prop_assert_eq!(picture(&rig), picture(&drawn_whole(&rig, rig.screen.clone())));
            // A drawing that does not scroll owes nothing to the ones before it, cached rows included.
            if rig.screen.shown.height() < rows.into() {
                let anew = drawn_whole(&rig, Screen::new(rig.screen.size(), Start::FreshRow, Look::default()));
                prop_assert_eq!(picture(&rig), picture(&anew));
                prop_assert_eq!(rig.screen.cursor_row(), anew.screen.cursor_row());
            }
            let under_cursor = rig.scene.text[rig.scene.cursor..].chars().next().filter(char::is_ascii_alphanumeric);
            if let (Some(character), None) = (under_cursor, rig.scene.cursor_below) {
                prop_assert!(rig.cell(rig.cursor().0, rig.cursor().1).contents().starts_with(character));
            }
        }
        rig.finish("^C");
        prop_assert_eq!(rig.cursor().1, 0);
        rig.emulator.screen_mut().set_scrollback(usize::MAX);
        prop_assert_eq!(&rig.rows()[0], "#");
    }

    #[test]
    fn a_dumb_terminal_shows_the_cursor_row_with_no_escape(columns in 2..24_u16, steps in vec(step(), 1..30)) {
        let mut rig = Rig { terminal: Terminal::default(), ..Rig::new(columns, 6, "> ") };
        for step in steps {
            apply(step, &mut rig.scene);
            prop_assert!(!rig.draw().contains('\x1b'));
            let (row, column) = rig.cursor();
            let wanted = &rig.screen.shown;
            let shown = rig.emulator.screen().rows(0, columns).nth(row.into()).unwrap();
            prop_assert_eq!(shown.trim_end(), wanted.line(wanted.cursor.row).text.trim_end());
            prop_assert_eq!(usize::from(column), wanted.cursor.column);
        }
        prop_assert!(!rig.finish("").contains('\x1b'));
    }
}
