//! The editrc language.

use editd_engine::limits::REPORTED_ERRORS;
use editd_engine::{CommandError, Editor};
use editd_protocol::limits::EDITRC_BYTES;
use editd_protocol::{Ending, Mode, TtySetting};

use crate::rig::{Rig, accepted};

fn after(editrc: &str, keys: &str) -> String {
    Rig::on(Mode::Emacs, "ab").editrc(editrc).keys(keys).line()
}

pub fn run(editor: &mut Editor, line: &str) -> Result<String, CommandError> {
    editor.command(&line.split(' ').map(String::from).collect::<Vec<_>>())
}

#[test]
fn every_key_notation() {
    let notations = [
        ("^G", "\x07"),
        ("^g", "\x07"),
        ("^?", "\x7f"),
        (r#""\a""#, "\x07"),
        (r"'\t'", "\t"),
        (r"\\007", "\x07"),
        (r#""\eg""#, "\x1bg"),
        (r#""\\eg""#, "\x1bg"),
        ("^[g", "\x1bg"),
        ("M-g", "\x1bg"),
        ("M-^G", "\x1b\x07"),
        (r#""\^""#, "^"),
        (r#""\U+65E5""#, "日"),
        ("日", "日"),
        ("-", "-"),
        ("#", "#"),
        (r#""\e[15~""#, "\x1b[15~"),
        (r#""\e[15~x""#, "\x1b[15~x"),
    ];
    for (notation, bytes) in notations {
        let mut rig = Rig::on(Mode::Emacs, "ab").editrc(&format!("bind {notation} ed-move-to-beg # why"));
        assert_eq!(rig.bytes(bytes).line(), "|ab", "{notation}");
    }
}

#[test]
fn a_prefix_chooses_the_programs() {
    for (prefix, line) in [("probe", "|ab"), ("rob", "|ab"), ("^p.*e$", "|ab"), ("editd", "|ab"), ("sh", "ab|")] {
        assert_eq!(after(&format!("{prefix}:bind ^G ed-move-to-beg"), "C-g"), line, "{prefix}");
    }
    assert_eq!(after("other:no-such-command", "x"), "abx|");
}

#[test]
fn modes_and_removal() {
    assert_eq!(after("bind -v\nbind -a g ed-move-to-beg", "Esc g"), "|ab");
    assert_eq!(after("bind ^G ed-move-to-beg\nbind -e", "C-g"), "ab|");
    assert_eq!(after("bind -r ^A\nbind -r M-b\nbind -r x", "C-a M-b x"), "ab|");
    assert_eq!(after("bind ^X ed-move-to-beg", "C-x"), "|ab");
    assert_eq!(after("bind -v\nbind '\\e[A' ed-move-to-beg", "Esc Up"), "|ab");
}

#[test]
fn one_editors_bindings_are_not_anothers() {
    assert_eq!(after("bind ^A ed-ignore", "C-a"), "ab|");
    assert_eq!(after("", "C-a"), "|ab");
}

#[test]
fn named_keys() {
    assert_eq!(after("editd:bind -k up ed-move-to-beg", "Up"), "|ab");
    assert_eq!(after("editd:bind -k -s up x\neditd:bind -kr left", "Up Left \x1bOA"), "abxx|");
    assert_eq!(after("bind -k ctrl-right ed-move-to-beg", "C-Right"), "|ab");
    for (name, key) in [("up", "Up"), ("down", "Down"), ("left", "Left"), ("end", "End"), ("delete", "Delete")] {
        assert_eq!(after(&format!("bind -k {name} ed-move-to-beg"), key), "|ab");
        assert_eq!(after(&format!("bind -v\nbind -k {name} ed-move-to-beg"), &format!("Esc {key}")), "|ab");
    }
    assert_eq!(after("bind -k -r left", "Left"), "ab|");
    assert_eq!(after("bind -k up ed-move-to-beg\nbind -v", "Up"), "|ab");
}

#[test]
fn macros() {
    assert_eq!(after("bind -s ^G '^A<^E>'", "C-g"), "<ab>|");
    assert_eq!(after("bind -s ^G '<^T>'\nbind -s ^T x", "C-g"), "ab<>x|");
    assert_eq!(after(r"bind -s ^G '\e[D\ebx'", "C-g"), "x|ab");
    assert_eq!(after("bind -s ^G x^G", "C-g"), "abxxxxxxxxxx|");
    assert_eq!(Rig::on(Mode::Emacs, "").editrc(r"bind -s ^G 'ls\n'").keys("C-g").ending(), accepted("ls"));
}

#[test]
fn a_macro_that_multiplies_yields_and_can_be_interrupted() {
    let mut rig = Rig::on(Mode::Emacs, "").editrc(&format!("bind -s ^G {}", "^G^B".repeat(50)));
    rig.editor.feed(b"\x07", rig.now);
    rig.editor.run(rig.now, &mut rig.history);
    assert_eq!(rig.editor.deadline(), Some(rig.now));
    assert_eq!(rig.keys("C-c").ending(), Some(Ending::Interrupt));
}

#[test]
fn a_mistake_names_its_line_and_the_others_still_apply() {
    let lines = [
        ("frobnicate", "unknown command `frobnicate`"),
        ("bind ^G no-such", "bind: no command is named `no-such`"),
        ("bind -z", "bind: unknown option `-z`"),
        ("bind -k north ed-ignore", "bind: no key is named `north`"),
        ("bind \"^G ed-ignore", "a quote is not closed"),
        ("bind ^ ed-ignore", "bind: in `^`, `^` needs a character"),
        (r"bind '\400' ed-ignore", r"bind: in `\400`, an octal escape ends at \377"),
        (r"bind '\U+D800' ed-ignore", r"bind: in `\U+D800`, \U+ needs"),
        ("bind '' ed-ignore", "bind: the key is empty"),
        ("bind -s ^G two words", "bind: `words` and what follows it was ignored"),
        ("bind -r", "bind: -r needs a key"),
        ("edit maybe", "edit: expected `on` or `off`"),
        ("history size many", "history: `many` is not a whole number"),
        ("setty +nonsense", "setty: no terminal mode is named `nonsense`"),
        ("setty erase=abc", "setty: `abc` is not one ASCII character"),
        ("settc co", "settc: expected a capability and a value"),
        ("\x1b[2J", "unknown command `^[[2J`"),
    ];
    for (line, cause) in lines {
        let mut rig = Rig::on(Mode::Emacs, "ab");
        let errors = rig.editor.source("rc", &format!("# keys\n\n{line}\nbind ^T ed-move-to-beg\n")).errors;
        assert!(matches!(&errors[..], [error] if error.starts_with(&format!("rc:3: {cause}"))), "{errors:?}");
        assert_eq!(rig.keys("C-t").line(), "|ab");
    }
}

#[test]
fn a_file_and_its_report_are_bounded() {
    let mut editor = Editor::new();
    assert!(editor.source("rc", &"#".repeat(EDITRC_BYTES + 1)).errors[0].contains("the limit is 1048576"));
    let errors = editor.source("rc", &"oops\n".repeat(1000)).errors;
    assert_eq!(errors[REPORTED_ERRORS..], ["rc:1000: 900 more mistakes, up to this line"]);
    assert!(editor.source("rc", &"bind -l\n".repeat(10_000)).output.len() < 2 << 20);
}

#[test]
fn commands_report_what_they_have_set() {
    let mut editor = Editor::new();
    editor.set_terminal("xterm", &[]);
    let report = editor.source("rc", "\u{feff}bind -v\r\nhistory size 0x10\r\nhistory unique 1\r\nsettc co 99\r\n");
    assert_eq!(report.errors, [""; 0]);
    let state = editor.state();
    assert_eq!((state.mode, state.history_size, state.history_unique), (Mode::Vi, Some(16), true));
    assert_eq!(run(&mut editor, "gettc co").unwrap(), "99");
    assert_eq!(run(&mut editor, "echotc cols").unwrap().trim(), "99");
    assert!(run(&mut editor, "telltc").unwrap().contains("99"));
    assert_eq!(run(&mut editor, "bind -a w").unwrap(), "\"w\"            ->  vi-next-word\n");
    assert!(matches!(run(&mut editor, "nonsense"), Err(CommandError::Unknown(_))));
    assert!(matches!(run(&mut editor, "edit"), Err(CommandError::Failed(_))));
}

#[test]
fn setty_fixes_modes_and_characters() {
    let mut rig = Rig::new(Mode::Emacs).editrc("setty -d -ixon +tostop intr=^G\nsetty -d tostop\nsetty +echo eol=");
    let flag = |name: &str, on| TtySetting::Flag { name: name.into(), on };
    let character = |name: &str, value| TtySetting::Char { name: name.into(), value };
    let expected =
        (vec![flag("ixon", false), character("intr", Some(7))], vec![flag("echo", true), character("eol", None)]);
    assert_eq!(rig.editor.tty_settings(), expected);
    assert_eq!(run(&mut rig.editor, "setty -d").unwrap(), "iflag: -ixon\noflag:\ncflag:\nlflag:\nchars: intr=^G\n");
    assert_eq!(rig.restart(Default::default()).keys("C-g").ending(), Some(Ending::Interrupt));
}

#[test]
fn edit_off_leaves_what_a_terminal_offers() {
    let mut rig = Rig::on(Mode::Vi, "").entries(&["old"]).editrc("edit off");
    assert!(!rig.editor.state().editing);
    assert_eq!(
        rig.keys("x C-u one Space two C-w ab Backspace Up Left C-a Tab Enter").ending(),
        accepted("one a\x01\t")
    );
}

#[test]
fn a_command_can_be_typed_at_the_prompt() {
    let mut rig = Rig::on(Mode::Emacs, "ab").entries(&["one", "two"]);
    assert_eq!(rig.keys("M-x bind Space ^A").rows(), ["$ ab", ": bind ^A"]);
    assert_eq!(rig.keys("Enter").rows(), ["\"^A\"           ->  ed-move-to-beg", "$ ab"]);
    assert_eq!(rig.keys("M-x history Enter").rows()[1..], ["1       one", "2       two", "$ ab"]);
    assert!(rig.keys("M-x oops Enter").rows()[4].starts_with("unknown command `oops`"));
    assert_eq!(rig.keys("M-x bind Space -v Enter Esc x").line(), "|a");
}

#[test]
fn a_sequence_that_is_bound_keeps_its_own_meaning() {
    assert_eq!(after("bind '\\e[13;2u' ed-move-to-beg", "\x1b[13;2u"), "|ab");
}

#[test]
fn a_programs_bindings_can_outlast_the_users_change_of_mode() {
    let mut rig = Rig::new(Mode::Emacs);
    rig.editor.keep_bindings();
    run(&mut rig.editor, "bind -s ^O mine").unwrap();
    run(&mut rig.editor, "bind -s ^T mine").unwrap();
    let mut rig = rig.editrc("bind -v\nbind -s ^T yours").start(crate::rig::prompt());
    assert_eq!(rig.keys("C-o C-t").line(), "mineyours|");
    run(&mut rig.editor, "bind -e").unwrap();
    assert_eq!(rig.editrc("bind -e").keys("C-o").line(), "mineyours|");
}

#[test]
fn the_marks_in_a_word_can_be_chosen() {
    assert_eq!(Rig::on(Mode::Emacs, "a-b/c|").editrc("wordchars /").keys("C-w").line(), "a-|");
    let mut rig = Rig::on(Mode::Vi, "a_b-c|").editrc("wordchars -");
    assert_eq!(rig.keys("Esc b").line(), "a_|b-c");
    assert_eq!(run(&mut rig.editor, "wordchars").unwrap(), "-");
    assert_eq!(run(&mut rig.editrc("bind -v").editor, "wordchars").unwrap(), "_");
}
