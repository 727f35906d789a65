//! vi mode: text before, keys, text after.

use editd_engine::Preferences;
use editd_protocol::Mode;

use crate::rig::{Rig, accepted, vi};

#[test]
fn motions() {
    vi("|a.b c-d e", "w w w", "a.b |c-d e");
    vi("|a.b c-d e", "W E", "a.b c-|d e");
    vi("a.b c-d |e", "B b", "a.|b c-d e");
    vi("  a|b", "0", "|  ab");
    vi("  a|b", "^", "  |ab");
    vi("|abcd", "$", "abc|d");
    vi("|abcd", "3|", "ab|cd");
    vi("|f(a[0]) x", "%", "f(a[0]|) x");
    vi("|a,b,c,d", "f, ; ; ,", "a,b|,c,d");
    vi("a,b,c,|d", "2T,", "a,b,|c,d");
    vi("|e\u{301}👍🏽x", "l l", "e\u{301}👍🏽|x");
}

#[test]
fn operators() {
    vi("one |two three", "d2w", "one| ");
    vi("one |two three", "cw 2 Esc", "one |2 three");
    vi("one two |three", "db", "one |three");
    vi("|one two", "ye $ p", "one two|one");
    vi("a|b,c,d", "dt,", "a|,c,d");
    vi("a|b(c)d", "d%", "a|d");
    vi("o|ne", "dd", "|");
    vi("o|ne", "d Esc x", "o|e");
    vi("o|ne", "dy", "o|ne");
}

#[test]
fn small_changes() {
    vi("a|bcd", "2x", "a|d");
    vi("abc|d", "2X", "a|d");
    vi("a|bcd", "2rx", "ax|xd");
    vi("a|bcd", "9rx", "axx|x");
    vi("a|bcd", "R xyzw Esc", "axyz|w");
    vi("|aBc", "3~", "Ab|C");
    vi("a|bc", "s é", "aé|c");
    vi("a|bc", "C x", "ax|");
    vi("a|bc", "S x", "x|");
    vi("a|bc", "Y P", "a|bcbc");
    vi("a|bc", "I x Esc A y", "xabcy|");
}

#[test]
fn text_objects() {
    vi("one t|wo three", "ciw 2", "one 2| three");
    vi("one t|wo three", "daw", "one |three");
    vi("one tw|o", "daw", "on|e");
    vi("a.b c|.d e", "diW", "a.b | e");
    vi("|a b c d", "d2aw", "|c d");
    vi(r#"say "he|llo \"you\"" now"#, "di\"", r#"say "|" now"#);
    vi("|say 'hi' now", "da'", "say |now");
    vi("f(a, g(|b), c)", "ci( x", "f(a, g(x|), c)");
    vi("f(a, g(|b), c)", "d2ib", "f(|)");
    vi("x{a|}y", "da{", "x|y");
    vi("f(|)", "ci) x", "f(x|)");
    vi("a [b |c] d", "yi[ P", "a [|b cb c] d");
    vi("n|one", "di( x", "n|ne");
}

#[test]
fn the_dot_repeats_the_last_change() {
    vi("|a b c d", "dw .", "|c d");
    vi("|a b c d", "dw 2.", "|d");
    vi("|one two", "cw x Esc w .", "x |x");
    vi("|a,b,c", "df, .", "|c");
    vi("|'a' 'b'", "ci' x Esc $ .", "'x' '|x'");
    vi("|x", "i abc Backspace Left d Esc $ .", "adba|dbx");
    vi("|ab", "i C-v Esc Esc $ .", "\x1ba|\x1bb");
    vi("|one x", "cw dd Esc $ .", "dd |x");
    vi("a|b", ".", "a|b");
}

#[test]
fn the_dot_repeats_a_paste_as_text() {
    let mut rig = Rig::on(Mode::Vi, "");
    assert_eq!(rig.keys("Esc a").paste("\x1bx\r").keys("Esc $ .").editor.draft().text, "\x1bx\n\x1bx\n");
}

#[test]
fn undo() {
    vi("|one two", "dw x u", "|two");
    vi("|one two", "dw x u u", "|wo");
    vi("|one", "A Space two Esc u", "on|e");
    vi("|one two", "dw x C-_ C-_", "|one two");
    vi("|one two", "dw x C-_ C-_ C-^", "|two");
}

#[test]
fn several_rows() {
    vi("o|ne", "o two", "one\ntwo|");
    vi("one\nt|wo\nsix", "k $", "on|e\ntwo\nsix");
    vi("one\nt|wo\nsix", "j 0", "one\ntwo\n|six");
    vi("one\nt|wo\nsix", "dd", "one\n|six");
    vi("one\nt|wo", "dd", "|one");
    vi("one\nt|wo\nsix", "cc 2", "one\n2|\nsix");
    vi("one\n|\nsix", "a x", "one\nx|\nsix");
    assert_eq!(Rig::on(Mode::Vi, "one\ntwo").keys("Esc #").ending(), accepted("#one\n#two"));
}

#[test]
fn arrows_work_in_insert_mode_and_stay_there() {
    assert_eq!(Rig::on(Mode::Vi, "").keys("ab Left x Right y Home z End w").line(), "zaxbyw|");
    assert_eq!(Rig::on(Mode::Vi, "").entries(&["old"]).keys("Up x").line(), "oldx|");
}

#[test]
fn the_mode_is_shown_only_on_request() {
    let mut rig = Rig::on(Mode::Vi, "ab");
    assert_eq!(rig.rows(), ["$ ab"]);
    rig.editor.set_preferences(Preferences { vi_indicator: true, vi_cursor_shape: true, ..Preferences::default() });
    for (keys, row, shape) in
        [("c", "[I] $ abc", "\x1b[6 q"), ("Esc", "[N] $ abc", "\x1b[2 q"), ("R", "[R] $ abc", "\x1b[4 q")]
    {
        rig.output.clear();
        assert_eq!(rig.keys(keys).rows(), [row]);
        assert!(String::from_utf8_lossy(&rig.output).contains(shape), "{keys}");
    }
}
