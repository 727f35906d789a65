//! How reads start, pause and end, and their special kinds.

use editd_engine::limits::LINE_BYTES;
use editd_engine::{Event, Intake, ReadOptions};
use editd_protocol::limits::PROMPT_BYTES;
use editd_protocol::{Ending, Mode};

use crate::rig::{Rig, accepted, prompt};

#[test]
fn every_ending_leaves_a_fresh_row_and_paste_mode_off() {
    let endings = [
        ("ab Left Enter", Ending::Line("ab".into()), "$ ab"),
        ("ab C-c", Ending::Interrupt, "$ ab^C"),
        ("ab C-\\", Ending::Quit, "$ ab^\\"),
        ("C-d", Ending::EndOfFile, "$"),
    ];
    for mode in [Mode::Emacs, Mode::Vi] {
        for (keys, ending, row) in endings.clone() {
            let mut rig = Rig::on(mode, "");
            assert!(rig.screen.screen().bracketed_paste());
            assert_eq!(rig.keys(keys).ending(), Some(ending));
            assert_eq!((rig.rows(), rig.screen.screen().cursor_position()), (vec![row.into()], (1, 0)));
            assert!(!rig.screen.screen().bracketed_paste());
            assert_eq!((rig.editor.intake(), rig.editor.deadline()), (Intake::Nothing, None));
        }
    }
}

#[test]
fn a_suspended_read_carries_on() {
    let mut rig = Rig::on(Mode::Emacs, "");
    assert_eq!(rig.bytes("ab\x1ac").events, [Event::Suspend]);
    rig.write(|editor, _, out| editor.pause(out));
    assert!(!rig.settle().screen.screen().bracketed_paste());
    rig.screen.process(b"% fg\r\n");
    rig.editor.resume(rig.tty);
    assert_eq!(rig.settle().rows(), ["$ ab", "% fg", "$ abc"]);
}

#[test]
fn cancelling_returns_the_text() {
    for (erase, rows) in [(true, &[][..]), (false, &["$ abc"])] {
        let mut rig = Rig::on(Mode::Emacs, "a|bc");
        assert_eq!(rig.write(|editor, _, out| editor.cancel(erase, out)), ("abc".into(), 1));
        assert_eq!(rig.settle().rows(), rows);
        assert!(rig.events.is_empty() && !rig.screen.screen().bracketed_paste());
    }
}

#[test]
fn the_client_can_print_and_change_what_is_shown() {
    let mut rig = Rig::on(Mode::Emacs, "ab");
    rig.write(|editor, _, out| editor.print_above("news", out));
    rig.editor.set_prompt("# ").unwrap();
    rig.editor.set_right_prompt("right").unwrap();
    rig.editor.set_line("日本", 4).unwrap();
    let rows = rig.settle().rows();
    assert!(rows[0] == "news" && rows[1].starts_with("# 日本") && rows[1].ends_with("right"), "{rows:?}");
    assert_eq!(rig.line(), "日|本");
    assert_eq!(rig.keys("C-l").rows().len(), 1);
}

#[test]
fn another_editor_can_take_over_from_a_draft() {
    let mut first = Rig::on(Mode::Vi, "");
    let revision = first.editor.revision();
    first.bytes("x".repeat(50)).keys("Esc h");
    assert!(first.editor.revision() > revision);
    let (rows, recover) = (first.rows(), Some(first.editor.draft()));
    let mut second = Rig { screen: first.screen, ..Rig::new(Mode::Vi) }.start(ReadOptions { recover, ..prompt() });
    assert_eq!(second.rows(), rows);
    assert_eq!(second.keys("D").editor.line_len(), 48);
}

#[test]
fn pushed_text_waits_for_a_read_and_outlasts_one() {
    let mut rig = Rig::new(Mode::Emacs);
    rig.editor.push("one\ntwo").unwrap();
    assert_eq!(rig.restart(prompt()).ending(), accepted("one"));
    assert_eq!(rig.restart(prompt()).line(), "two|");
}

#[test]
fn a_secret_is_not_shown_kept_or_sent() {
    for mode in [Mode::Emacs, Mode::Vi] {
        let options = ReadOptions { secret: true, suggest: true, complete: true, decorate: true, ..prompt() };
        let mut rig = Rig::new(mode).entries(&["zzz"]).start(options);
        rig.keys("zzzz C-u z Up").paste("zz").keys("z Backspace");
        assert_eq!((rig.line(), &rig.events[..]), ("|".into(), &[][..]));
        assert_eq!(rig.keys("Enter").ending(), accepted("zzz"));
        assert!(!rig.output.contains(&b'z'));
        assert_eq!(rig.restart(prompt()).keys(if mode == Mode::Vi { "Esc p ." } else { "C-y C-_" }).line(), "|");
    }
    let mut rig = Rig::new(Mode::Emacs).start(ReadOptions { secret: true, complete: true, ..prompt() });
    assert_eq!(rig.keys("zz Tab C-x C-e M-r C-r").events, []);
    assert_eq!(rig.write(|editor, _, out| editor.cancel(false, out)), (String::new(), 0));
}

#[test]
fn an_unbuffered_read_runs_one_command_for_each_step() {
    let mut rig = Rig::new(Mode::Emacs).start(ReadOptions { unbuffered: true, ..prompt() });
    rig.bytes("\x1b2a\x1b[D\r");
    for (line, cursor) in [("aa", 2), ("aa", 1)] {
        assert_eq!(std::mem::take(&mut rig.events), [Event::Stepped { line: line.into(), cursor }]);
        rig.editor.step();
        rig.settle();
    }
    assert_eq!(rig.ending(), accepted("aa"));
}

#[test]
fn a_one_key_read_draws_nothing() {
    for (bytes, ending) in
        [("éx", Ending::Key("é".into())), ("\x1b[A", Ending::Key("\x1b".into())), ("\x03", Ending::Interrupt)]
    {
        let mut rig = Rig::new(Mode::Vi).start(ReadOptions { one_key: true, ..prompt() });
        assert_eq!(rig.bytes(bytes).ending(), Some(ending));
        assert_eq!(rig.output, b"");
    }
}

#[test]
fn a_dumb_terminal_gets_no_escape_byte_and_no_suggestion() {
    let mut rig = Rig::new(Mode::Emacs).entries(&["abcdef"]);
    rig.editor.set_terminal("dumb", &[]);
    rig.restart(ReadOptions { suggest: true, ..prompt() }).keys("ab Right C-r C-g C-l Enter");
    assert_eq!(rig.ending(), accepted("ab"));
    assert!(!rig.output.contains(&0x1b));
}

#[test]
fn sizes_over_a_limit_are_refused() {
    let mut rig = Rig::on(Mode::Emacs, "kept");
    assert_eq!(rig.editor.set_prompt(&"x".repeat(PROMPT_BYTES + 1)).unwrap_err().thing, "the prompt");
    let error = rig.editor.set_line(&"x".repeat(LINE_BYTES + 1), 0).unwrap_err();
    assert_eq!(error.to_string(), "the line would take 67108865 bytes, and the limit is 67108864");
    assert_eq!(rig.settle().rows(), ["$ kept"]);
}

#[test]
fn a_key_in_a_huge_line_writes_no_more_than_a_screen() {
    let mut rig = Rig::on(Mode::Emacs, "");
    rig.paste(&"word ".repeat(200_000));
    for key in ["x", "Left", "C-a", "y", "M-d", "C-_", "C-e"] {
        rig.output.clear();
        assert!(rig.keys(key).output.len() < 1000, "{key}");
    }
    assert_eq!(rig.editor.line_len(), 1_000_002);
}

#[test]
fn the_rest_of_a_paste_that_another_editor_began_is_skipped() {
    let taking_over = || {
        let recover = Some(Rig::on(Mode::Emacs, "kept").bytes("\x1b[200~one").editor.draft());
        Rig::new(Mode::Emacs).start(ReadOptions { recover, ..prompt() })
    };
    let mut rig = taking_over();
    assert!(rig.rows().concat().contains("paste it again"));
    assert_eq!(rig.bytes("\rtwo\r\x1b[201~!").line(), "kept!|");
    assert_eq!(taking_over().wait(2000).bytes("!").line(), "kept!|");
}

#[test]
fn a_key_can_be_read_whole_and_by_name() {
    let keys = [("\x1bOA", "up"), ("\x1b[1;6C", "ctrl-shift-right"), ("\x1b[15;3~", "alt-f5"), ("\x1bOP", "f1")];
    let others = [("\x1bx", "alt-x"), ("\x1b", "\x1b"), ("\x1b[Z", "shift-tab"), ("\x1b[?1;2cé", "é")];
    for (bytes, name) in keys.into_iter().chain(others) {
        let mut rig = Rig::new(Mode::Emacs).start(ReadOptions { one_key: true, named_key: true, ..prompt() });
        assert_eq!(rig.bytes(bytes).wait(30).ending(), Some(Ending::Key(name.into())));
        assert_eq!(rig.editor.take_unread(), b"");
    }
}
