//! Terminal descriptions, and the commands that read and change them.

use termini::StringCapability as Text;

use super::*;

/// A compiled entry with late wrapping, 132 columns and these strings.
fn compiled(strings: Vec<(Text, &str)>) -> Vec<u8> {
    let (mut offsets, mut table) = ([-1_i16; 400], Vec::new());
    for (capability, value) in strings {
        offsets[capability as usize] = table.len() as i16;
        table.extend(value.bytes().chain([0]));
    }
    let words = |words: &[i16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let header = words(&[0o432, 3, 5, 1, 400, table.len() as i16]);
    [header, b"it\0".to_vec(), vec![0, 1, 0, 0, 1], words(&[132]), words(&offsets), table].concat()
}

fn vt100() -> Vec<u8> {
    compiled(vec![
        (Text::CursorUp, "\x1b[A$<2>"),
        (Text::CursorRight, "\x1b[C$<2>"),
        (Text::CursorLeft, "\x08"),
        (Text::ClearEOL, "\x1b[K$<3>"),
        (Text::ClearEOS, "\x1b[J$<50>"),
        (Text::CursorAddress, "\x1b[%i%p1%d;%p2%dH$<5>"),
        (Text::EnterUnderlineMode, "\x1b[4m$<2>"),
        (Text::KeyUp, "\x1bOA"),
    ])
}

#[test]
fn a_plain_terminal_is_drawn_with_what_it_has() {
    let mut rig = Rig { terminal: Terminal::new("vt100", &vt100()), ..Rig::new(12, 5, "> ") };
    assert_eq!(rig.terminal.key_sequences().collect::<Vec<_>>(), [("up", &b"\x1bOA"[..])]);
    (rig.scene.suggestion, rig.scene.shape) = ("z".into(), CursorShape::Bar);
    let written = rig.show("0123456789abc") + &rig.show("012345|6789abc");
    rig.expect(&["> 0123456789", "abcz"], (0, 8));
    assert!(rig.cell(1, 3).underline());
    assert!(!written.contains("$<") && !written.contains(" q"));
}

#[test]
fn a_terminal_that_wraps_early_never_has_its_last_column_written() {
    let mut rig = Rig::new(6, 5, "> ");
    rig.terminal.settc("xn", "no").unwrap();
    rig.show("abcdefg");
    rig.expect(&["> abc", "defg"], (1, 4));
}

#[test]
fn an_entry_that_cannot_move_the_cursor_is_dumb() {
    assert!(Terminal::new("paper", &compiled(vec![(Text::Bell, "\x07")])).is_dumb());
    assert!(Terminal::new("dumb", &vt100()).is_dumb() && Terminal::new("", &[]).is_dumb());
}

#[test]
fn a_damaged_entry_never_panics_and_a_cut_one_is_ansi() {
    let whole = [vt100(), vec![0xfd; 64]].concat();
    for length in 0..vt100().len() {
        assert_eq!(Terminal::new("vt100", &whole[..length]).gettc("ku").unwrap(), "\x1b[A");
    }
    for (index, byte) in (0..whole.len()).flat_map(|index| [(index, 0), (index, 0x7f), (index, 0xff)]) {
        let mut damaged = whole.clone();
        damaged[index] = byte;
        assert!(Terminal::new("vt100", &damaged).telltc().starts_with("terminal: vt100\n"));
    }
}

#[test]
fn capabilities_are_read_and_set() {
    let mut terminal = Terminal::new("vt100", &vt100());
    assert_eq!(["co", "am", "km", "ce"].map(|name| terminal.gettc(name).unwrap()), ["132", "yes", "no", "\x1b[K"]);
    for (name, value) in [("co", "40"), ("km", "yes"), ("bl", "ding")] {
        terminal.settc(name, value).unwrap();
        assert_eq!(terminal.gettc(name).unwrap(), value);
    }
    assert_eq!(terminal.settc("am", "1").unwrap_err(), "settc: am takes yes or no, not \"1\"");
    assert_eq!(terminal.settc("li", "x").unwrap_err(), "settc: li takes a number, not \"x\"");
    assert_eq!(terminal.gettc("zz").unwrap_err(), "gettc: unknown capability \"zz\"; see telltc");
    let report = terminal.telltc();
    assert!(report.contains("ce     ^[[K ") && !report.contains('\x1b'));
}

#[test]
fn echotc_answers_and_fills_in_strings() {
    let mut terminal = Terminal::new("vt100", &vt100());
    terminal.set_size(Size { rows: 50, columns: 0 });
    let echo = |words: &str| terminal.echotc(&words.split(' ').map(String::from).collect::<Vec<_>>());
    let answers = [("cols", "132\n"), ("rows", "50\n"), ("meta", "no\n"), ("cm 9 2", "\x1b[3;10H"), ("-s vb", "")];
    for (words, answer) in answers {
        assert_eq!(echo(words).unwrap(), answer);
    }
    assert_eq!(echo("vb").unwrap_err(), "echotc: this terminal has no vb");
    assert_eq!(echo("cm 1").unwrap_err(), "echotc: cm takes 2 values, not 1");
    assert_eq!(echo("cm 1 x").unwrap_err(), "echotc: \"x\" is not a number");
    assert!(echo("-x cols").is_err() && echo("zz").is_err());
}
