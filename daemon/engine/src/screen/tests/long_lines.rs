//! Lines that are taller than the window.

use super::*;

#[test]
fn a_tall_line_scrolls_inside_the_window_and_is_left_whole() {
    let mut rig = Rig::new(10, 3, "top\n> ");
    rig.show("a\nb\nc\nd\ne");
    rig.expect(&[". c", ". d", ". e"], (2, 3));
    rig.show("a\nb\n|c\nd\ne");
    rig.expect(&[". c", ". d", ". e"], (0, 2));
    rig.show("a\n|b\nc\nd\ne");
    rig.expect(&[". b", ". c", ". d"], (0, 2));
    rig.show("|a\nb\nc\nd\ne");
    rig.expect(&["top", "> a", ". b"], (1, 2));
    rig.finish("");
    rig.expect(&[". d", ". e"], (2, 0));
    rig.emulator.screen_mut().set_scrollback(100);
    assert_eq!(rig.rows(), ["top", "> a", ". b"]);
}

#[test]
fn a_key_in_a_huge_line_measures_and_writes_about_a_window() {
    for unit in ["lorem ipsum ", "日本e\u{301}", "row\n"] {
        let mut rig = Rig::new(40, 10, "> ");
        rig.scene.text = unit.repeat((1 << 20) / unit.len());
        let units = rig.scene.text.len() / unit.len();
        for place in [units, 0, units / 2, units / 2 - 3, units / 2 + 500, 1] {
            rig.scene.cursor = place * unit.len();
            rig.scene.text.insert(rig.scene.cursor, '#');
            let mut out = Vec::new();
            rig.screen.draw(&rig.terminal, &rig.scene.view(rig.scene.cursor), &mut out);
            rig.emulator.process(&out);
            assert_eq!(rig.cell(rig.cursor().0, rig.cursor().1).contents(), "#");
            assert_eq!(rig.rows().len(), 10);
            assert!(out.len() < 2000);
            assert!(rig.screen.layout.measured_rows() < 7000, "{}", rig.screen.layout.measured_rows());
            rig.scene.text.remove(rig.scene.cursor);
            out.clear();
            rig.screen.draw(&rig.terminal, &rig.scene.view(rig.scene.cursor), &mut out);
            rig.emulator.process(&out);
        }
        assert!(rig.rows().len() == 10 && rig.finish("").len() < 2000);
    }
}

#[test]
fn one_endless_grapheme_is_drawn_in_pieces() {
    let mut rig = Rig::new(20, 4, "> ");
    assert!(rig.show(&format!("e{}", "\u{301}".repeat(100_000))).len() < 400);
    assert_eq!(rig.rows()[0], "<U+0301><U+0301>");
}
