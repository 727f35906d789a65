//! `choose`, `confirm`, and the options of `readline` for a script's questions.

use editd_tests::keys::DOWN;
use editd_tests::{BOTH_MODES, Output, Sandbox, Terminal};

fn piped(sandbox: &Sandbox, arguments: &[&str], input: &str) -> (i32, String) {
    let output = Output::of(&mut sandbox.edclient(arguments), input.as_bytes());
    (output.status, output.stdout)
}

#[test]
fn the_list_narrows_and_leaves_the_choice() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let items = ["star", "\x1b[2Jevil", "tar -x", "cat"];
        let mut terminal = Terminal::spawn(sandbox.edclient(&["choose", "-p", "tool: "]).args(mode).args(items));
        terminal.wait_for_rows(&["tool:", "> star", "  ^[[2Jevil", "  tar -x", "  cat", "  4/4"]);
        terminal.type_keys("tar");
        terminal.wait_for_rows(&["tool: tar", "> tar -x", "  star", "  2/4"]);
        terminal.type_keys(format!("{DOWN}\r"));
        assert_eq!(terminal.line(), "star");
        terminal.wait_for_rows(&["tool: star"]);
        assert!(terminal.is_restored());
    }
    assert_eq!(sandbox.history("default"), [""; 0]);
}

#[test]
fn piped_items_are_chosen_on_the_terminal() {
    let sandbox = Sandbox::new();
    let choose = |items: &str, keys: &str| {
        let script = format!("{items} | edclient choose --multi -p 'pick: ' | cat -v");
        Terminal::at_prompt(sandbox.command("sh").args(["-c", &script]), "pick: ").finish_with(keys)
    };
    assert_eq!(choose("seq 1000000", "999999\t\x15777777\t\r"), "999999\n777777");
    assert_eq!(choose(r"printf '\357\273\277a b\r\n\r\nc\r\n'", "\t\t\r"), "a b\nc");
    // A name that is not UTF-8 comes back as it went in.
    assert_eq!(choose(r"printf 'x\ncaf\351\n'", "café\r"), "cafM-i");
}

#[test]
fn leaving_the_list_chooses_nothing() {
    let sandbox = Sandbox::new();
    for (key, status) in [("\x1b", 1), ("\x04", 1), ("\x03", 130)] {
        let mut terminal = Terminal::spawn(&mut sandbox.edclient(&["choose", "a", "b"]));
        terminal.wait_for("2/2");
        terminal.type_keys(key);
        assert_eq!(terminal.finish(), Output { status, ..Output::default() });
        assert!(terminal.is_restored());
    }
}

#[test]
fn a_confirmation_asks_until_it_understands() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::at_prompt(&mut sandbox.edclient(&["confirm", "-p", "Sure?"]), "Sure? [y/n] ");
    terminal.type_keys("\r");
    terminal.wait_for("answer y or n");
    terminal.type_keys("Yes\r");
    assert_eq!(terminal.finish(), Output::default());
    terminal.wait_for_rows(&["Sure? [y/n] Yes"]);
}

#[test]
fn each_question_reads_a_plain_line_from_a_pipe() {
    let sandbox = Sandbox::new();
    for (arguments, input, status, output) in [
        (&["confirm"][..], "y\n", 0, ""),
        (&["confirm"], "no\r\n", 1, ""),
        (&["confirm"], "\n", 1, ""),
        (&["confirm", "--default", "yes"], "\n", 0, ""),
        (&["confirm", "--default", "yes"], "", 1, ""),
        (&["confirm", "--default", "yes"], "maybe\n", 1, ""),
        (&["choose", "a", "b c"], "b c\n", 0, "b c\n"),
        (&["choose", "a", "b c"], "b\n", 1, ""),
        (&["choose", "--multi", "a", "b c"], "'b c' a\n", 0, "b c\na\n"),
        (&["choose"], "", 1, ""),
        (&["readline", "--match", "a|b+"], "bb\n", 0, "bb\n"),
        (&["readline", "--match", "a|b+"], "ab\n", 1, ""),
        (&["readline", "--match", "a)|(b"], "a\n", 2, ""),
    ] {
        assert_eq!(piped(&sandbox, arguments, input), (status, output.into()), "{arguments:?} {input:?}");
    }
    let two = sandbox.script("printf 'y\\nb\\n' | { edclient confirm && edclient choose a b; }");
    assert_eq!(two.success(), "b\n");
}

#[test]
fn a_masked_secret_stays_open_until_it_matches() {
    let sandbox = Sandbox::new();
    let arguments = ["--secret", "--mask", "--placeholder", "pin", "--match", r"\d{3}", "--message", "three digits"];
    let mut terminal = Terminal::spawn(sandbox.edclient(&["readline", "-p", "> "]).args(arguments));
    terminal.wait_for_rows(&["> pin"]);
    terminal.type_keys("12\r");
    terminal.wait_for_rows(&["> **", "three digits"]);
    terminal.type_keys("3\r");
    assert_eq!(terminal.line(), "123");
    terminal.wait_for_rows(&["> ***"]);
}
