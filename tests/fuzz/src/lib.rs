//! What several fuzz targets check.

use std::time::{Duration, Instant};

use editd_engine::{Editor, Event, ReadOptions, Tty};
use editd_formats::{Format, Parsed};
use editd_protocol::{Answer, Mode, Question, Size, Until};

/// In the keys, this byte stands for a second passing, which settles a lone Esc.
const PAUSE: u8 = 0xfe;
/// Counts and macros can make work without end for a fuzzer; the engine yields, and the target gives up.
const TURNS_PER_KEY: usize = 4;
const LINE_BYTES: usize = 16 << 10;

/// Any bytes give entries or an error, with the format named or detected.
pub fn import(bytes: &[u8], format: Format) {
    [Some(format), None]
        .into_iter()
        .flat_map(|format| editd_formats::parse(bytes, format))
        .for_each(|parsed| check_entries(&parsed));
}

pub fn check_entries(parsed: &Parsed) {
    assert!(parsed.entries.iter().all(|entry| !entry.text.is_empty()));
}

/// Types the keys at one prompt after another. The cursor stays inside the line, and a dumb terminal gets no escape.
pub fn edit(mut editor: Editor, [flags, rows, columns]: [u8; 3], keys: &[u8]) {
    let flag = |bit: u8| flags & (1 << bit) != 0;
    if flag(0) {
        editor.set_mode(Mode::Vi);
    }
    editor.set_terminal(if flag(1) { "dumb" } else { "xterm" }, &[]);
    let options = ReadOptions {
        prompt: "\x1b[1m日>\x1b[m ".into(),
        right_prompt: if flag(2) { "right".into() } else { String::new() },
        until: if flag(3) { Until::WordsComplete } else { Until::Enter },
        secret: flag(4),
        suggest: true,
        complete: true,
        ..ReadOptions::default()
    };
    let tty = Tty { size: Size { rows: u16::from(rows % 32), columns: u16::from(columns % 128) }, ..Tty::default() };
    let mut history: Vec<String> =
        ["git commit -m 'é'", "for a in b\ndo 👍🏽\ndone", "ls \x1b[2J"].map(Into::into).into();
    let (mut now, mut output) = (Instant::now(), Vec::new());
    editor.start(options.clone(), tty).unwrap();
    for &key in keys {
        if key == PAUSE {
            now += Duration::from_secs(1);
        } else {
            editor.feed(&[key], now);
        }
        for _ in 0..TURNS_PER_KEY {
            editor.run(now, &mut history);
            if editor.line_len() > LINE_BYTES {
                return;
            }
            editor.draw(&mut history, &mut output);
            match editor.next_event() {
                Some(Event::Finished(_)) => editor.start(options.clone(), tty).unwrap(),
                Some(Event::Ask { id, question: Question::Complete { .. } }) => {
                    let candidates = ["git", "gi t", "日本", "\x1b[2J"].map(Into::into).into();
                    editor.answer(id, Answer::Candidates { start: None, candidates });
                }
                Some(Event::Ask { id, question: Question::ExternalEdit { line } }) => {
                    editor.pause(&mut output);
                    editor.answer(id, Answer::Edited(Some(line)));
                    editor.resume(tty);
                }
                Some(Event::History { id, .. }) => editor.history_reply(id, Err("no store".into()), 0),
                Some(_) => {}
                None if editor.deadline().is_some_and(|deadline| deadline <= now) => {}
                None => break,
            }
        }
        let draft = editor.draft();
        assert!(draft.text.is_char_boundary(draft.cursor as usize));
        assert!(!flag(1) || !output.contains(&0x1b));
        output.clear();
    }
}
