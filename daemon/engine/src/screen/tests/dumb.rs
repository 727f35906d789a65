//! A terminal that takes no escape sequences.

use super::*;

fn rig(prompt: &str) -> Rig {
    Rig { terminal: Terminal::default(), ..Rig::new(12, 12, prompt) }
}

#[test]
fn a_row_is_edited_in_place() {
    let mut rig = rig("\x1b[1m\x1b]0;title\x07>\x1b[m ");
    rig.scene.suggestion = "never".into();
    assert_eq!(rig.show("a日c"), "> a日c");
    assert_eq!(rig.show("a|日c"), "\x08\x08\x08");
    assert_eq!(rig.show("a日|c"), "日");
    rig.show("a|c");
    rig.expect(&["> ac"], (0, 3));
    assert_eq!(rig.finish(""), "c\r\n");
}

#[test]
fn a_row_above_is_printed_again() {
    let mut rig = rig("> ");
    rig.show("0123456789abc");
    rig.expect(&["> 012345678", "9abc"], (1, 4));
    rig.show("0|23456789abc");
    rig.expect(&["> 012345678", "9abc", "> 023456789"], (2, 3));
    rig.finish("");
    rig.expect(&["> 012345678", "9abc", "> 023456789", "abc"], (4, 0));
}

#[test]
fn a_menu_is_listed_once_and_the_prompt_follows() {
    let mut rig = rig("> ");
    rig.show("s");
    rig.scene.below = plain_rows(&["set  show"]);
    rig.draw();
    rig.show("show");
    rig.scene.below.clear();
    rig.show("show x");
    rig.expect(&["> s", "set  show", "> show x"], (2, 8));
    rig.run(|screen, terminal, _, out| screen.print_above(terminal, "\x1b[1mnews", out));
    rig.draw();
    rig.expect(&["> s", "set  show", "news", "> show x"], (3, 8));
}
