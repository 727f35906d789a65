//! The line, its prompts and what is below it.

use editd_protocol::{Color, Style};
use editd_text::Charset;

use super::*;

#[test]
fn typing_at_the_end_writes_only_the_character() {
    let mut rig = Rig::new(40, 5, "ready> ");
    assert!(rig.draw().ends_with("ready> "));
    assert_eq!(rig.show("a"), "a");
    assert_eq!(rig.draw(), "");
    rig.scene.right_prompt = Prompt::parse("right");
    rig.scene.suggestion = "日cd".into();
    rig.draw();
    rig.scene.suggestion = "cd".into();
    assert_eq!(rig.show("a日"), "日");
    assert_eq!(rig.show("a|日"), "\x08\x08");
}

#[test]
fn a_wide_character_is_not_split_at_the_edge() {
    let mut rig = Rig::new(20, 5, ">> ");
    for count in 0..=15 {
        rig.show(&"日".repeat(count));
    }
    rig.expect(&[&format!(">> {}", "日".repeat(8)), &"日".repeat(7)], (1, 14));
    rig.show(&format!("{}|日", "日".repeat(8)));
    assert_eq!(rig.cursor(), (1, 0));
}

#[test]
fn full_rows_really_wrap_and_stop_when_the_text_shrinks() {
    let mut rig = Rig::new(6, 5, "> ");
    rig.show("abcd");
    rig.expect(&["> abcd"], (1, 0));
    assert_eq!(rig.show("abcde"), "e");
    assert_eq!(rig.emulator.screen().contents(), "> abcde");
    rig.show("abc\nd");
    assert_eq!(rig.emulator.screen().contents(), "> abc\n. d");
}

#[test]
fn a_line_that_ends_at_the_edge_leaves_no_empty_row() {
    let mut rig = Rig::new(6, 5, "> ");
    rig.show("abcd");
    rig.finish("");
    rig.expect(&["> abcd"], (1, 0));
    assert!(!rig.emulator.screen().row_wrapped(0));
}

#[test]
fn finishing_keeps_the_line_and_drops_the_rest() {
    let mut rig = Rig::new(20, 5, "> ");
    (rig.scene.suggestion, rig.scene.below, rig.scene.shape) = ("rest".into(), plain_rows(&["menu"]), CursorShape::Bar);
    assert!(rig.show("a|b").contains("\x1b[6 q"));
    assert!(rig.emulator.screen().bracketed_paste());
    assert!(rig.finish("^C").contains("\x1b[0 q"));
    rig.expect(&["> ab^C"], (1, 0));
    assert!(!rig.emulator.screen().bracketed_paste());
}

#[test]
fn input_starts_after_the_last_visible_character_of_the_prompt() {
    let prompts = [
        "\x1b[1;32mgo\x1b[0m> ",
        "\x01\x1b[1m\x02go\x01\x1b[m\x02> ",
        "\x01\x1b[1m\x01go\x01\x1b[m\x01> ",
        "\x1b]0;title\x07go> ",
        "\x1b]8;;file:///\x1b\\go\x1b]8;;\x1b\\> ",
        "\x1b[4mgo\x1b(B\x1b[m\x0f> ",
    ];
    for prompt in prompts {
        let mut rig = Rig::new(20, 5, prompt);
        assert!(rig.show("x").contains(&prompt.replace(['\x01', '\x02'], "")), "{prompt:?}");
        rig.expect(&["go> x"], (0, 5));
    }
}

#[test]
fn a_prompt_has_rows_tabs_and_colours_that_carry_over() {
    let mut rig = Rig::new(10, 6, "\x1b[31m0123456789\r\na\tbcd\u{202e}");
    rig.scene.indicator = "I";
    rig.show("x");
    rig.expect(&["0123456789", "Ia      bc", "d<U+202E>x"], (3, 0));
    assert_eq!(rig.cell(2, 0).fgcolor(), vt100::Color::Idx(1));
    assert_eq!(rig.cell(2, 9).fgcolor(), vt100::Color::Default);
}

#[test]
fn the_right_prompt_gives_way_and_comes_back() {
    let mut rig = Rig::new(14, 5, "> ");
    rig.scene.right_prompt = Prompt::parse("\x1b[2m12:00\x1b[m");
    rig.show("abcd");
    rig.expect(&["> abcd  12:00"], (0, 6));
    rig.show("abcde");
    rig.expect(&["> abcde"], (0, 7));
    rig.show("a\nb");
    rig.expect(&["> a     12:00", ". b"], (1, 3));
}

#[test]
fn controls_are_shown_and_never_sent() {
    let mut rig = Rig::new(40, 5, "> ");
    (rig.scene.suggestion, rig.scene.below) = ("\x07\u{9b}".into(), plain_rows(&["\x1b[2J\n\u{202e}"]));
    rig.show("a\tb\x1b[31m\r");
    rig.expect(&["> a     b^[[31m^M^G<U+009B>", "^[[2J^J<U+202E>"], (0, 17));
}

#[test]
fn spans_nest_and_a_suggestion_is_dim() {
    let mut rig = Rig::new(20, 5, "");
    let bold = Style { bold: true, ..PLAIN };
    rig.scene.spans = vec![Span::new(1..2, bold), Span::new(0..5, Color::RED.into()), Span::new(7..99, bold)];
    rig.scene.suggestion = "z".into();
    rig.show("ab日cde");
    let red = |column| rig.cell(0, column).fgcolor() == vt100::Color::Idx(1);
    assert_eq!([0, 1, 2, 4].map(red), [true, false, true, false]);
    assert_eq!([0, 1, 5, 6, 7].map(|column| rig.cell(0, column).bold()), [false, true, false, true, false]);
    assert!(rig.cell(0, 7).dim() && !rig.cell(0, 6).dim());
    assert_eq!(rig.cursor(), (0, 7));
}

#[test]
fn without_colour_only_attributes_remain() {
    let mut rig = Rig::new(20, 5, "").starting(Start::ThisRow, Look { color: false, ..Look::default() });
    rig.draw();
    let underlined = Style { underline: true, background: Some(Color::Rgb(1, 2, 3)), ..PLAIN };
    rig.scene.spans = vec![Span::new(0..1, Color::RED.into()), Span::new(1..2, underlined)];
    assert_eq!(rig.show("ab"), "a\x1b[0;4mb\x1b[0m");
}

#[test]
fn a_legacy_locale_gets_its_own_bytes() {
    let look = Look { charset: Charset::of_locale("fr_FR.ISO-8859-15"), ..Look::default() };
    let mut rig = Rig::new(40, 5, "€ ").starting(Start::ThisRow, look);
    rig.scene.text = "é日".into();
    rig.scene.cursor = rig.scene.text.len();
    let mut out = Vec::new();
    rig.screen.draw(&rig.terminal, &rig.scene.view(0), &mut out);
    assert!(out.ends_with(b"\xa4 \xe9<U+65E5>"), "{out:?}");
}

#[test]
fn a_query_below_keeps_its_cursor_in_sight() {
    let mut rig = Rig::new(8, 3, "> ");
    (rig.scene.below, rig.scene.cursor_below) = (plain_rows(&["find: 0123456", "one", "two"]), Some((0, 13)));
    rig.show("x");
    rig.expect(&["> x", "0123456", "one"], (1, 7));
    rig.scene.prompt = Prompt::default();
    rig.show("");
    rig.expect(&["0123456", "one", "two"], (0, 7));
}

#[test]
fn one_column_or_one_row_still_shows_the_cursor() {
    let mut rig = Rig::new(1, 4, ">");
    rig.show("a日");
    rig.expect(&[">", "a", "?"], (3, 0));
    let mut rig = Rig::new(6, 1, "top\n> ");
    rig.show("abcdefg");
    rig.expect(&["efg"], (0, 3));
    rig.show("a|bcdefg");
    rig.expect(&["> abcd"], (0, 3));
}
