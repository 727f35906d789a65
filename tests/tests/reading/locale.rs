//! What a person whose locale is not UTF-8 saves, in that locale's encoding.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

use editd_tests::{Output, PROMPT, Sandbox, Terminal, wait_until};

const WORD: &str = "日本";
const SAVED: &[u8] = b"\xc6\xfc\xcb\xdc";

fn in_euc_jp(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let mut command = sandbox.edclient(arguments);
    command.env("LC_ALL", "ja_JP.eucJP");
    command
}

/// The history's newest entry, after `keys` have put the word on the line and Enter is pressed.
fn entered(sandbox: &Sandbox, options: &[&str], keys: &[u8]) -> String {
    let mut command = in_euc_jp(sandbox, &[&["readline", "--no-suggest", "-p", PROMPT], options].concat());
    let terminal = Terminal::at_prompt(&mut command, PROMPT);
    terminal.type_keys(keys);
    wait_until("the word is shown", || terminal.bytes().windows(SAVED.len()).any(|bytes| bytes == SAVED));
    terminal.finish_with("\r");
    sandbox.history("default").pop().unwrap()
}

#[test]
fn a_history_file_is_imported_from_it_or_from_utf_8() {
    let sandbox = Sandbox::new();
    sandbox.write("old", [b"echo ", SAVED, b"\nls ", WORD.as_bytes(), b"\n"].concat());
    Output::of(&mut in_euc_jp(&sandbox, &["history", "import", "-H", "old", "old"]), b"").success();
    assert_eq!(sandbox.history("old"), ["echo 日本", "ls 日本"]);
}

#[test]
fn stdin_is_tokenized() {
    let output = Output::of(&mut in_euc_jp(&Sandbox::new(), &["tokenize", "--format", "json"]), SAVED).success();
    assert_eq!(serde_json::from_str::<serde_json::Value>(&output).unwrap()["argv"][0], WORD);
}

#[test]
fn an_ignore_pattern_matches() {
    let sandbox = Sandbox::new();
    sandbox.write(".config/editd/config.toml", [b"[history]\nignore = ['", SAVED, b"']\n"].concat());
    Output::of(&mut in_euc_jp(&sandbox, &["daemon", "start"]), b"").success();
    for entry in [WORD, "kept"] {
        sandbox.run(&["history", "add", entry]).success();
    }
    assert_eq!(sandbox.history("default"), ["kept"]);
}

#[test]
fn editrc_a_completer_and_file_names_give_the_word() {
    let sandbox = Sandbox::new();
    sandbox.write(".editrc", [b"bind -s ^T ", SAVED, b"\n"].concat());
    assert_eq!(entered(&sandbox, &[], b"\x14"), WORD);
    sandbox.write("words", [b"w", SAVED].concat());
    assert_eq!(entered(&sandbox, &["--complete-cmd", "cat words"], b"w\t"), "w日本 ");
    fs::write(sandbox.home().join(OsStr::from_bytes(&[b"f", SAVED].concat())), "").unwrap();
    assert_eq!(entered(&sandbox, &[], b"f\t"), "f日本 ");
}

#[test]
fn the_external_editor_gets_it_and_gives_it_back() {
    let sandbox = Sandbox::new();
    let mut command = in_euc_jp(&sandbox, &["readline", "-p", PROMPT, "--mode", "vi"]);
    let terminal = Terminal::at_prompt(command.env("EDITOR", r#"f() { cp "$1" seen; }; f"#), PROMPT);
    terminal.type_keys([SAVED, b"\x1bv"].concat());
    wait_until("the editor has run", || fs::read(sandbox.home().join("seen")).is_ok_and(|seen| seen.ends_with(b"\n")));
    terminal.finish_with("\r");
    assert_eq!(fs::read(sandbox.home().join("seen")).unwrap(), [SAVED, b"\n"].concat());
    assert_eq!(sandbox.history("default"), [WORD]);
}

#[test]
fn a_zero_byte_in_a_short_entry_does_not_make_it_utf_16() {
    let sandbox = Sandbox::new();
    Output::of(&mut sandbox.edclient(&["history", "add"]), b"a\0b").success();
    assert_eq!(sandbox.history("default"), ["a\0b"]);
}
