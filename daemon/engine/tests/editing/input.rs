//! From bytes to keys: Esc, escape sequences, encodings, pastes and the terminal's own characters.

use editd_engine::limits::LINE_BYTES;
use editd_engine::{Event, Intake, ReadOptions};
use editd_protocol::{ControlChars, Ending, Mode};

use crate::rig::{Rig, accepted, prompt};

#[test]
fn in_vi_a_lone_escape_counts_after_25_ms() {
    let mut rig = Rig::on(Mode::Vi, "ab");
    assert!(!rig.bytes("\x1b").wait(24).editor.draft().vi_command_mode);
    assert!(rig.wait(1).editor.draft().vi_command_mode);
    assert_eq!(rig.editor.deadline(), None);
}

#[test]
fn an_arrow_may_come_a_byte_at_a_time() {
    assert_eq!(Rig::on(Mode::Vi, "ab").bytes("\x1b").wait(5).bytes("[").wait(5).bytes("Dx").line(), "ax|b");
    assert_eq!(Rig::on(Mode::Vi, "ab").bytes("\x1b[").wait(500).bytes("Dx").line(), "ax|b");
    assert_eq!(Rig::on(Mode::Vi, "abc").bytes("\x1b").wait(100).bytes("[D").line(), "a|bc");
}

#[test]
fn in_emacs_escape_waits_for_ever_with_no_timer() {
    let mut rig = Rig::on(Mode::Emacs, "one two");
    assert_eq!(rig.bytes("\x1b").editor.deadline(), None);
    assert_eq!(rig.wait(60_000).bytes("b").line(), "one |two");
}

#[test]
fn an_escape_binding_in_vi_insert_mode_leaves_escape_its_job() {
    let rig = || Rig::on(Mode::Vi, "abc").editrc(r#"bind "\eh" ed-move-to-beg"#);
    assert_eq!(rig().bytes("\x1bhx").line(), "x|abc");
    assert_eq!(rig().keys("Esc hx").line(), "a|c");
    assert_eq!(rig().bytes("\x1bx").line(), "a|b");
}

#[test]
fn a_second_escape_in_command_mode_eats_no_key() {
    assert_eq!(Rig::on(Mode::Vi, "abc").keys("Esc Esc x").line(), "a|b");
}

#[test]
fn a_letter_that_starts_a_binding_is_still_typed() {
    let rig = || Rig::on(Mode::Vi, "").editrc("bind jk vi-command-mode");
    assert_eq!(rig().keys("jam jk x").line(), "j|a");
    assert_eq!(rig().keys("j").wait(500).keys("k").line(), "jk|");
    assert_eq!(rig().keys("j").paste("k").line(), "jk|");
    assert_eq!(rig().keys("j Enter").ending(), accepted("j"));
}

#[test]
fn unknown_sequences_and_invalid_bytes_insert_nothing() {
    let title = [b"\x1b]52;c;", &[b'x'; 10_000][..], b"\x1b\\"].concat();
    let noises: [&[u8]; 17] = [
        b"\x1b[15;2~",
        b"\x1b[?1;2c",
        b"\x1b[I",
        b"\x1bOP",
        b"\x1bO2P",
        b"\x1b[[A",
        b"\x1b[2$",
        b"\x1b[?2004;1$y",
        b"\x1b[<0;10;20M",
        b"\x1b[M !!",
        b"\x1b]11;rgb:00/00/00\x07",
        &title,
        b"\x1b[201~",
        b"\xff\xfe",
        b"\xe6\x97",
        b"\x80\x80\x80\x80\x80",
        b"\xed\xa0\x80\xc0\xaf",
    ];
    for mode in [Mode::Emacs, Mode::Vi] {
        for noise in noises {
            let mut rig = Rig::on(mode, "");
            assert_eq!(rig.bytes([b"a", noise, "é\r".as_bytes()].concat()).ending(), accepted("aé"), "{noise:?}");
        }
    }
}

const REPLIES: [&[u8]; 20] = [
    b"\x1bP>|name 1.0\x1b\\",
    b"\x1bP1$r0;1m\x1b\\",
    b"\x1bP1+r544e=787465726d\x1b\\",
    b"\x1bP!|00000000\x1b\\",
    b"\x1bPanything\x1b\\",
    b"\x1b_Gi=1;OK\x1b\\",
    b"\x1b^private\x1b\\",
    b"\x1bXstring\x1b\\",
    b"\x1b]lthe t\xc3\xaftle\x1b\\",
    b"\x1b]4;1;rgb:cd/00/00\x07",
    b"\xc2\x90>|name\xc2\x9c",
    b"\x1b[O",
    b"\x1b[12;40R",
    b"\x1b[?1u",
    b"\x1b[48;24;80;480;800t",
    b"\x1b[<35;100;7m",
    b"\x1b[32;100;7M",
    b"\x1b[M \xc8\x21",
    b"\x1b[M \xff\xa0",
    b"\x1b[M \xc3\x88\xc2\x85",
];

#[test]
fn a_reply_disturbs_nothing_that_is_under_way() {
    for reply in REPLIES {
        let around = |rig: Rig, before: &str, after: &str| {
            rig.entries(&["ab", "ac"]).keys(before).bytes(reply).keys(after).ending()
        };
        let secret = Rig::new(Mode::Emacs).start(ReadOptions { secret: true, ..prompt() });
        assert_eq!(around(secret, "a", "b Enter"), accepted("ab"), "{reply:?}");
        assert_eq!(around(Rig::on(Mode::Vi, ""), "a", "b Enter"), accepted("ab"), "{reply:?}");
        assert_eq!(around(Rig::on(Mode::Vi, "abc"), "Esc 0df", "b Enter"), accepted("c"), "{reply:?}");
        assert_eq!(around(Rig::on(Mode::Vi, ""), "Esc /a", "b Enter Enter"), accepted("ab"), "{reply:?}");
    }
}

#[test]
fn a_reply_may_be_slow_or_long() {
    let mut rig = Rig::on(Mode::Vi, "a");
    assert_eq!(rig.bytes("\x1bP>|na").wait(500).bytes("me\x1b").wait(500).bytes("\\b").line(), "ab|");
    rig.editor.feed(format!("\x1b^{}\x1b\\c", "x".repeat(20_000)).as_bytes(), rig.now);
    assert_eq!(rig.settle().line(), "abc|");
}

#[test]
fn keys_that_start_as_a_reply_does_are_still_keys() {
    assert_eq!(Rig::on(Mode::Vi, "abc").bytes("\x1bX").wait(25).line(), "a|c");
    assert_eq!(Rig::on(Mode::Vi, "abc").bytes("\x1b^iz\x1b$x\r").ending(), accepted("zab"));
    assert_eq!(Rig::on(Mode::Emacs, "on").entries(&["one", "two"]).bytes("\x1bP\r").ending(), accepted("one"));
}

#[test]
fn each_spelling_of_a_key_does_what_the_key_does() {
    let spellings: [(&str, &[&str]); 17] = [
        (" ", &["[32;2u", "[27;2;32~", "[32u", "[32;130:1;32u"]),
        ("A", &["[97;2u", "[65;2u", "[97:65;2u", "[97;65u", "[27;2;65~", "[97;2;65u"]),
        ("!", &["[49:33;2u", "[27;2;33~"]),
        ("é", &["[233u", "[0;;233u", "[233;1:2u"]),
        ("\x01", &["[97;5u", "[97;69u", "[27;5;97~", "[1092::97;5u"]),
        ("\x03", &["[99;5u", "[99;133:1u", "[27;5;99~"]),
        ("\x1a", &["[122;5u"]),
        ("\x1bb", &["[98;3u", "[27;3;98~"]),
        ("\x1b\x08", &["[104;7u", "[127;7u"]),
        ("\x1b", &["[27u", "[27;129u"]),
        ("\x7f", &["[127u", "[127;2u", "[27;2;127~"]),
        ("\r", &["[13u", "[13;2u", "[27;5;13~", "OM", "O2M", "[57414u"]),
        ("7", &["Ow", "[57406;129u"]),
        ("+", &["Ok", "[57413u"]),
        ("\x1b[D", &["[1;129D", "[1;1:2D", "[57417u"]),
        ("\x1b[1;5D", &["[1;133:1D", "[57417;5u"]),
        ("", &["[97;1:3u", "[1;1:3D", "[3;1:3~", "[57441;2u", "[97;9u", "[99999999999u", "[55296u"]),
    ];
    for mode in [Mode::Emacs, Mode::Vi] {
        let outcome = |keys: &str| {
            let mut rig = Rig::on(mode, "one tw|o");
            (rig.bytes(keys).wait(30).keys("b").line(), rig.events)
        };
        for (usual, others) in spellings {
            for other in others {
                assert_eq!(outcome(&format!("\x1b{other}")), outcome(usual), "{other} in {mode:?}");
            }
        }
    }
}

#[test]
fn a_respelled_interrupt_is_heard_while_a_completer_runs() {
    let mut rig = Rig::new(Mode::Emacs).start(ReadOptions { complete: true, ..prompt() });
    assert_eq!(rig.bytes("a\t\x1b[D\x1b[99;5u").ending(), Some(Ending::Interrupt));
}

#[test]
fn half_a_sequence_does_not_take_later_keys() {
    for half in ["\x1b[", "\x1b[1;", "\x1bO", "\x1b]0;title", "\x1b[M "] {
        assert_eq!(Rig::on(Mode::Emacs, "a").bytes(half).wait(1000).bytes("b").line(), "ab|", "{half:?}");
    }
    assert_eq!(Rig::on(Mode::Emacs, "a").bytes("\x1b[1;\r").ending(), accepted("a"));
    assert_eq!(Rig::on(Mode::Emacs, "ab").keys("Esc Left").line(), "a|b");
}

#[test]
fn legacy_locales_are_converted_at_the_edge() {
    let cases: [(&str, &[u8], &str); 3] =
        [("de_DE.ISO-8859-1", b"\xe9", "é"), ("ja_JP.eucJP", b"\xc6\xfc", "日"), ("ja_JP.SJIS", b"\x95\x5c", "表")];
    for (locale, bytes, text) in cases {
        let mut rig = Rig::new(Mode::Emacs);
        rig.editor.set_locale(locale);
        rig.restart(prompt()).bytes([bytes, b"\x1b[200~", bytes, b"\x1b[201~"].concat());
        assert_eq!(rig.line(), format!("{text}{text}|"));
        assert!(rig.output.windows(bytes.len()).any(|written| written == bytes));
    }
}

#[test]
fn a_paste_is_text_whatever_it_holds() {
    for mode in [Mode::Emacs, Mode::Vi] {
        let mut rig = Rig::on(mode, "");
        assert_eq!(rig.paste("a\tb\r\nc\rd\n\x1b[20\x03\0").line(), "a\tb\nc\nd\n\x1b[20\x03|");
        assert_eq!(rig.ending(), None);
    }
    assert_eq!(Rig::on(Mode::Emacs, "a").paste("b c").keys("C-_").line(), "a|");
    assert_eq!(Rig::on(Mode::Vi, "ab").keys("Esc").paste("dd").line(), "add|b");
}

#[test]
fn a_paste_has_one_newline_for_each_line_end_when_the_terminal_swaps_them() {
    let mut rig = Rig::new(Mode::Emacs);
    rig.tty.newlines_swapped = true;
    assert_eq!(rig.restart(prompt()).paste("a\n\rb\n\nc\r\rd").line(), "a\nb\n\nc\n\nd|");
}

#[test]
fn a_long_paste_is_read_in_bulk_and_what_follows_the_line_is_given_back() {
    let mut rig = Rig::on(Mode::Emacs, "");
    let long = "a".repeat(2000);
    assert_eq!(rig.bytes("\x1b[200~").editor.intake(), Intake::Byte);
    assert_eq!(rig.bytes(&long).editor.intake(), Intake::Bulk);
    let rest = "next\r\x1b[200~é\r\x1b[201~\x1b[200~\x1b[2".as_bytes();
    assert_eq!(rig.bytes([b"\x1b[201~\r", rest].concat()).ending(), accepted(&long));
    assert_eq!(rig.editor.take_unread(), rest);
}

#[test]
fn keys_after_enter_stay_in_the_terminal() {
    assert_eq!(Rig::on(Mode::Emacs, "").bytes("a\rb\r").unread, b"b\r");
}

#[test]
fn a_large_burst_is_run_in_slices_and_loses_nothing() {
    let mut rig = Rig::on(Mode::Emacs, "");
    rig.editor.feed(format!("{}\r{}", "é".repeat(10_000), "x".repeat(10_000)).as_bytes(), rig.now);
    rig.editor.run(rig.now, &mut rig.history);
    assert_eq!((rig.editor.deadline(), rig.editor.intake()), (Some(rig.now), Intake::Nothing));
    assert_eq!(rig.settle().ending(), accepted(&"é".repeat(10_000)));
    assert_eq!(rig.editor.take_unread(), [b'x'; 10_000]);
}

#[test]
fn a_paste_with_no_end_lets_go() {
    assert_eq!(Rig::on(Mode::Emacs, "").bytes("\x1b[200~ab").wait(2000).keys("Enter").ending(), accepted("ab"));
    assert_eq!(Rig::on(Mode::Emacs, "").bytes("\x1b[200~ab").wait(300).keys("C-c").ending(), Some(Ending::Interrupt));
}

#[test]
fn a_paste_that_no_line_could_hold_is_refused_whole() {
    let mut rig = Rig::on(Mode::Emacs, "kept");
    rig.bytes("\x1b[200~");
    rig.editor.feed(&vec![b'x'; LINE_BYTES + 1], rig.now);
    assert!(rig.bytes("\x1b[201~").rows()[1].starts_with("the paste would take 67108865 bytes"));
    assert_eq!(rig.line(), "kept|");
}

#[test]
fn signal_characters_work_in_every_state() {
    let states = [
        (Mode::Emacs, "a"),
        (Mode::Emacs, "\x1b"),
        (Mode::Emacs, "\x18"),
        (Mode::Emacs, "\x1b[1;"),
        (Mode::Emacs, "\x1b]0;x"),
        (Mode::Emacs, "\x1b5"),
        (Mode::Emacs, "\x12a"),
        (Mode::Emacs, "\x1bxbind"),
        (Mode::Vi, "a"),
        (Mode::Vi, "a\x1bdf"),
        (Mode::Vi, "a\x1br"),
        (Mode::Vi, "a\x1b/x"),
    ];
    for (mode, keys) in states {
        let signals =
            [(3, Event::Finished(Ending::Interrupt)), (28, Event::Finished(Ending::Quit)), (26, Event::Suspend)];
        for (byte, event) in signals {
            assert_eq!(Rig::on(mode, "").bytes(keys).bytes([byte]).events, [event], "{keys:?}");
        }
    }
    assert_eq!(Rig::on(Mode::Emacs, "").keys("C-v C-c C-v C-z C-v Up").line(), "\x03\x1a\x1b[A|");
}

#[test]
fn the_terminals_own_characters_do_their_jobs() {
    let [erase, kill, eof, interrupt] = *b"#@\x02\x07";
    let chars =
        ControlChars { erase, kill, eof, interrupt, word_erase: 0, literal_next: 0, reprint: 0, quit: 0, suspend: 0 };
    for mode in [Mode::Emacs, Mode::Vi] {
        let mut rig = Rig::new(mode);
        rig.tty.chars = Some(chars);
        assert_eq!(rig.restart(prompt()).keys("ab@cd#").line(), "c|");
        assert_eq!(rig.keys("# C-b").ending(), Some(Ending::EndOfFile));
        assert_eq!(rig.restart(prompt()).keys("C-c C-z").events, []);
        assert_eq!(rig.keys("C-g").ending(), Some(Ending::Interrupt));
        assert_eq!(rig.editrc("bind @ ed-move-to-beg").restart(prompt()).keys("ab@").line(), "|ab");
    }
}

#[test]
fn a_relay_stops_after_any_byte_that_could_end_the_read() {
    let stops = |rig: &mut Rig| String::from_utf8_lossy(rig.editor.stop_bytes()).replace(['u', 'M'], "");
    assert_eq!(stops(&mut Rig::on(Mode::Emacs, "")), "\x03\x04\x05\n\r\x1a\x1cXx~");
    let mut rig = Rig::on(Mode::Vi, "").editrc("bind -s ^Xq text");
    assert_eq!(stops(&mut rig), "\x03\x04\n\r\x1a\x1c#/:?@qv~");
    assert!(stops(rig.keys("Esc /")).contains('\x1b'));
    assert!(!stops(rig.keys("Backspace")).contains('\x1b'));
}
