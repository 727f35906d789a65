//! The inputrc language, and its mistakes.

use editd_protocol::{Answer, InputrcFile, Question, Size};

use super::{check, file, on, rig};
use crate::rig::{Rig, emulator, prompt};

/// The mistakes, and what Ctrl-O then types.
fn source(files: &[InputrcFile]) -> (Vec<String>, String) {
    let mut rig = rig("");
    let errors = rig.editor.source_inputrc(files).errors;
    (errors, rig.restart(prompt()).keys("C-o").line())
}

#[test]
fn each_mistake_is_named_and_the_rest_applies() {
    let lines = [
        ("\"\\C-a\": no-such", "no command is named `no-such`; a macro needs quotes"),
        ("\"\\C-a: undo", "a quote is not closed"),
        ("\"\": undo", "the key is empty"),
        ("Hyper-x: undo", "no key is named `Hyper-x`; a sequence of keys needs double quotes"),
        ("undo", "expected `KEY: COMMAND`, `set NAME VALUE` or a `$` directive"),
        ("set colour\x1b on", "no variable is named `colour^[`"),
        ("set editing-mode vim", "editing-mode takes emacs or vi, not `vim`"),
        ("set keyseq-timeout soon", "keyseq-timeout takes a whole number, not `soon`"),
        ("$else", "`$else` has no `$if`"),
        ("$endif", "`$endif` has no `$if`"),
        ("$unless x", "unknown directive `unless`; inputrc has $if, $else, $endif and $include"),
        ("$include gone", "cannot include `gone`: it was not read"),
        ("$if editd", "this `$if` has no `$endif`"),
    ];
    for (line, cause) in lines {
        let text = format!("\u{feff}# mine\r\n{line}\r\nControl-o: 'ok'\r\n");
        assert_eq!(source(&[file("rc", &text)]), (vec![format!("rc:2: {cause}")], "ok|".into()));
    }
}

#[test]
fn what_only_bash_or_a_later_readline_knows_is_passed_over() {
    check("Space: magic-space\nset search-ignore-case on", "|", "a Space", "a |");
}

#[test]
fn a_loop_of_includes_is_refused() {
    let files = [file("rc", "$include a\nC-o: \"ok\""), file("a", "\n$include b"), file("b", "$include a")];
    let refusal = "b:1: `a` is already being read, so including it would never end";
    assert_eq!(source(&files), (vec![refusal.into()], "ok|".into()));
}

#[test]
fn includes_that_multiply_end_at_the_size_limit() {
    let level = |level: usize| file(&level.to_string(), &format!("$include {}\n", level + 1).repeat(40));
    let files: Vec<_> = (0..12).map(level).chain([file("12", "")]).collect();
    assert!(source(&files).0[0].contains("inputrc with its includes would take"));
}

#[test]
fn an_unreadable_include_counts_only_where_it_applies() {
    let gone = InputrcFile { error: Some("cannot read gone".into()), ..file("gone", "") };
    let text = "$if Bash\n$include gone\n$else\n$if version >= 9\n$else\n$include gone\n$endif\n$endif";
    assert_eq!(source(&[file("rc", text), gone]).0, ["rc:6: cannot read gone"]);
}

#[test]
fn keys_go_in_the_chosen_keymap() {
    check("set keymap emacs-ctlx\n\"a\": \"x\"\nset keymap emacs-meta\n\"a\": \"y\"", "|", "C-x a M-a a", "xya|");
    check("\"\\M-a\": \"x\"\nMeta-Control-b: \"y\"\n\"a\":\n\"\\C-b\": nop", "|", "M-a M-C-b a C-b", "xy|");
    check("\"\\e[13;2u\": editd-insert-newline", "|", "\x1b[13;2u", "\n|");
}

#[test]
fn a_key_that_starts_a_longer_one_waits_as_long_as_it_is_told() {
    let mut rig = on("set keyseq-timeout 100\n\"jk\": \"!\"", "|");
    assert_eq!(rig.keys("j k j").line(), "!|");
    assert_eq!(rig.wait(100).line(), "!j|");
}

#[test]
fn the_file_can_be_read_again() {
    let mut rig = on("", "|");
    let (id, question) = rig.keys("C-x C-r").question();
    assert_eq!(question, Question::Inputrc);
    rig.editor.answer(id, Answer::Inputrc(vec![file("rc", "C-o: \"new\"\n$endif")]));
    assert_eq!(rig.settle().rows(), ["$", "rc:2: `$endif` has no `$if`"]);
    assert_eq!(rig.keys("C-o").line(), "new|");
}

#[test]
fn what_is_dumped_reads_back() {
    let inputrc = "\"\\C-xf\": dump-functions\n\"\\C-xv\": dump-variables\n\"\\C-xm\": dump-macros\n\
                   C-o: \"\\\"\\e\\\\\"\nset comment-begin \"-- \"";
    let dump = |inputrc: &str| {
        let size = Size { rows: 400, columns: 80 };
        let mut rig = Rig { screen: emulator(size), ..rig(inputrc) };
        rig.tty.size = size;
        let rows = rig.restart(prompt()).keys("M-1 C-x f M-1 C-x m M-1 C-x v").rows();
        rows.into_iter().filter(|row| row != "$").collect::<Vec<_>>().join("\n")
    };
    let dumped = dump(inputrc);
    for line in [r#""\C-o": "\"\e\\""#, r#""\C-a": beginning-of-line"#, "set comment-begin \"-- \""] {
        assert!(dumped.contains(line), "{dumped}");
    }
    assert_eq!(dump(&dumped), dumped);
}
