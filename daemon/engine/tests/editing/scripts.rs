//! Erasing in the world's scripts.

use editd_protocol::Mode;

use crate::rig::Rig;

#[track_caller]
fn backspace_leaves(cases: &[(&str, &str)]) {
    for mode in [Mode::Emacs, Mode::Vi] {
        for (typed, left) in cases {
            assert_eq!(Rig::on(mode, "").bytes(typed).keys("Backspace").line(), format!("{left}|"));
        }
    }
}

#[test]
fn backspace_takes_one_mark_where_each_has_its_key() {
    backspace_leaves(&[
        ("ปู่", "ปู"),
        ("น้ำ", "น้"),
        ("ນ້ຳ", "ນ້"),
        ("कि", "क"),
        ("क्ष", "क्"),
        ("মামা", "মাম"),
        ("தமிழ்", "தமிழ"),
        ("ខ្មែ", "ខ្ម"),
        ("بَ", "ب"),
        ("ש\u{5c1}\u{5b8}", "ש\u{5c1}"),
        ("می\u{200c}", "می"),
        ("ｶﾞ", "ｶ"),
    ]);
}

#[test]
fn backspace_takes_all_of_what_one_key_gave() {
    backspace_leaves(&[
        ("ae\u{301}", "a"),
        ("a👨‍👩‍👧", "a"),
        ("a🇩🇪", "a"),
        ("a\u{1112}\u{1161}\u{11ab}", "a"),
        ("aか\u{3099}", "a"),
    ]);
}
