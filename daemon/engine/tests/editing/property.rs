//! Random keys, prompts and sizes. The seed is fixed; `PROPTEST_CASES` asks for more cases.

use editd_engine::{Event, Preferences, ReadOptions};
use editd_protocol::{Answer, Keys, Mode, Question, Size};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::editrc::run;
use crate::rig::{Rig, emulator, encode};

const TEXT: &str = "a b Z 1 2 Space Space . ( ) \" é e\u{301} \u{301} 日 本 😀 word a-longer-word";
const KEYS: &str = "Esc Esc Tab S-Tab Backspace Delete Up Down Left Right Home End C-Left C-Right C-a C-b C-e C-f C-g \
    C-k C-l C-n C-p C-r C-t C-u C-v C-w C-x C-y C-_ C-^ M-b M-c M-d M-f M-p M-n M-u M-w M-x M-y M-. M-2 M-Enter M-Space \
    M-- M-t M-* M-? M-< M-> M-& M-r C-] C-s";
const VI: &str = "h l w b e W B E 0 ^ $ % | f F t T ; , d c y dd cc yy diw ca( di\" x X s S C D Y r R ~ p P u U . i a I A \
    o j k G K J n N / _";
const PROMPTS: &[&str] =
    &["", "$ ", "\x1b[1;32m日本>\x1b[0m ", "two\nrows> ", "\x01\x1b]0;title\x07\x02a rather long prompt> "];
const ENTRIES: &[&str] = &["a word", "b 日本 (\"x\")", "a\nb\tc", "word\x1b[31m"];

fn config() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn words(list: &'static str) -> impl Strategy<Value = String> {
    select(list.split_whitespace().map(encode).collect::<Vec<_>>())
}

fn key() -> impl Strategy<Value = String> {
    let pasted =
        select(vec!["x\ty\n", "\x1b\x7f", "日本語 ", "\r\n\r\n"]).prop_map(|text| format!("\x1b[200~{text}\x1b[201~"));
    prop_oneof![6 => words(TEXT), 5 => words(KEYS), 4 => words(VI), 1 => pasted]
}

fn mode() -> impl Strategy<Value = Mode> {
    select(vec![Mode::Emacs, Mode::Vi])
}

/// Presses a key, and plays the client. Returns whether the read is still open.
fn press(rig: &mut Rig, key: impl AsRef<[u8]>) -> bool {
    rig.bytes(key).wait(30);
    while let Some(Event::Ask { id, question }) = rig.events.pop_if(|event| matches!(event, Event::Ask { .. })) {
        let candidates = ["word", "words", "a b", "日本語", "b\x1b"].map(Into::into).into();
        let answer = match question {
            Question::Complete { .. } => Answer::Candidates { start: None, candidates },
            Question::Home { .. } => Answer::Home(Some("/é".into())),
            Question::Inputrc => Answer::Inputrc(Vec::new()),
            _ => Answer::Edited(None),
        };
        rig.editor.answer(id, answer);
        rig.settle();
    }
    rig.ending().is_none()
}

/// Each cell that shows something, with its style; and the cursor.
fn picture(screen: &vt100::Screen, size: Size) -> (Vec<String>, (u16, u16)) {
    let row = |row| {
        let cells = (0..size.columns).filter_map(|column| screen.cell(row, column));
        let cell = |cell: &vt100::Cell| match cell.contents() {
            "" | " " if !cell.inverse() => " ".to_owned(),
            text => format!("{text}{:?}", (cell.fgcolor(), cell.bold(), cell.dim(), cell.inverse(), cell.underline())),
        };
        cells.map(cell).collect()
    };
    ((0..size.rows).map(row).collect(), screen.cursor_position())
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_screen_equals_a_full_redraw_and_undo_returns_to_the_start(
        mode in mode(),
        (rows, columns) in (2..8_u16, prop_oneof![1..5_u16, 5..30_u16]),
        (prompt, right_prompt) in (select(PROMPTS), select(vec!["", "12:00"])),
        text in vec(words(TEXT), 0..6).prop_map(|words| words.concat()),
        keys in vec(key(), 0..40),
    ) {
        let size = Size { rows, columns };
        let mut rig = Rig { screen: emulator(size), ..Rig::new(mode).entries(ENTRIES) };
        rig.tty.size = size;
        // The emulator adds up widths by the character.
        rig.editor.set_preferences(Preferences { char_widths: true, vi_indicator: true, ..Preferences::default() });
        let (prompt, right_prompt) = (prompt.into(), right_prompt.into());
        rig.restart(ReadOptions { prompt, right_prompt, text: text.clone(), suggest: true, complete: true, ..Default::default() });
        for (index, key) in keys.iter().enumerate() {
            if !press(&mut rig, key) {
                return Ok(());
            }
            // Not after every key, or a fault that takes several to show would be painted over.
            if index % 5 == 4 || index + 1 == keys.len() {
                let shown = picture(rig.screen.screen(), size);
                rig.screen = emulator(size);
                rig.editor.redisplay();
                prop_assert_eq!(shown, picture(rig.settle().screen.screen(), size));
            }
        }
        rig.keys("C-g C-g C-g").wait(1000);
        run(&mut rig.editor, "bind -e").unwrap();
        let edited = rig.keys("C-g C-g M-9999 C-^").editor.draft().text;
        prop_assert_eq!(rig.keys("M-9999 C-_").editor.draft().text, text);
        prop_assert_eq!(rig.keys("M-9999 C-^").editor.draft().text, edited);
    }

    #[test]
    fn no_bytes_or_bindings_cause_a_panic_or_a_trap(
        mode in mode(),
        dialect in select(vec![Keys::Libedit, Keys::Readline]),
        bindings in vec((key(), any::<prop::sample::Index>(), any::<bool>()), 0..12),
        bursts in vec(prop_oneof![8 => key().prop_map(String::into_bytes), 1 => vec(any::<u8>(), 1..4)], 0..60),
    ) {
        let mut rig = Rig::new(mode).entries(ENTRIES);
        rig.editor.set_keys(dialect);
        let listing = run(&mut rig.editor, "bind -l").unwrap();
        let commands: Vec<&str> = listing.lines().step_by(2).collect();
        for (key, command, in_command_map) in bindings {
            let words = ["bind", "-a", &key, commands[command.index(commands.len())]];
            let words: Vec<String> = words.into_iter().filter(|&word| in_command_map || word != "-a").map(Into::into).collect();
            let _ = rig.editor.command(&words);
        }
        rig.restart(ReadOptions { suggest: true, complete: true, ..Default::default() });
        // The first interrupt character may be quoted.
        if bursts.iter().all(|burst| burst.contains(&0x1a) || press(&mut rig, burst)) {
            rig.wait(2000);
            prop_assert!(!press(&mut rig, "\x03\x03"));
        }
    }
}
