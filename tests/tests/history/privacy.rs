//! What is not recorded, and how entries are removed.

use std::fs;

use editd_tests::{Output, PROMPT, Sandbox, Terminal};

const SECRET: &str = "hunter2-zq";

/// Pastes a line into a prompt, and checks that it is returned.
#[track_caller]
fn enter(sandbox: &Sandbox, line: &str) -> Terminal {
    let mut terminal = sandbox.readline(&[]);
    terminal.type_keys(format!("\x1b[200~{line}\x1b[201~\r"));
    assert!(terminal.line() == line);
    terminal
}

fn delete(sandbox: &Sandbox, words: &str, input: &str) -> Output {
    Output::of(sandbox.edclient(&["history", "delete"]).args(words.split(' ')), input.as_bytes())
}

#[track_caller]
fn assert_in_no_file(sandbox: &Sandbox, text: &str) {
    for file in fs::read_dir(sandbox.data_dir()).unwrap().map(|file| file.unwrap().path()) {
        let bytes = fs::read(&file).unwrap_or_default();
        assert!(!bytes.windows(text.len()).any(|part| part == text.as_bytes()), "{file:?}");
    }
}

#[test]
fn private_lines_are_returned_and_not_recorded() {
    let sandbox = Sandbox::new();
    sandbox.write(".config/editd/config.toml", "\u{feff}[history]\r\nignore = ['^vault ']\r\n");
    let lines = [
        format!(" mysql -p{SECRET}"),
        format!("vault login {SECRET}"),
        format!("login ghp_{} {SECRET}", "a1B2".repeat(9)),
        format!("echo '-----BEGIN OPENSSH {} KEY-----\n{SECRET}'", "PRIVATE"),
    ];
    for line in &lines {
        enter(&sandbox, line);
        let added = sandbox.run(&["history", "add", "--", line]);
        assert!(
            added.status == 0 && added.stderr.contains("not recorded") && !added.stderr.contains(SECRET),
            "{added:?}"
        );
    }
    enter(&sandbox, "ls");
    assert_eq!(sandbox.history("default"), ["ls"]);
    assert_in_no_file(&sandbox, SECRET);
}

#[test]
fn settings_change_what_is_recorded_and_a_mistake_names_its_line() {
    let sandbox = Sandbox::new();
    sandbox.write(".config/editd/config.toml", "[history]\nignore_space = false\nduplicates = 'skip'\nrecall = 5\n");
    let added = sandbox.run(&["history", "add", " spaced"]);
    assert!(added.status == 0 && added.stderr.contains("config.toml:4"), "{added:?}");
    sandbox.add("default", &["ls", "ls"]);
    assert_eq!(sandbox.history("default"), [" spaced", "ls"]);
}

#[test]
fn an_entry_over_the_limit_is_refused_by_size_and_still_returned() {
    let sandbox = Sandbox::new();
    for size in [(1 << 20) + 1, 3 << 20] {
        let added = Output::of(&mut sandbox.edclient(&["history", "add"]), &vec![b'x'; size]);
        assert!(
            added.status == 3 && added.stderr.contains(&size.to_string()) && added.stderr.contains("1 MiB"),
            "{added:?}"
        );
    }
    enter(&sandbox, &"x".repeat((1 << 20) + 1)).wait_for("1048577");
    assert!(sandbox.history("default").is_empty());
    Output::of(&mut sandbox.edclient(&["history", "add"]), &vec![b'x'; 1 << 20]).success();
    assert_eq!(sandbox.history("default")[0].len(), 1 << 20);
}

#[test]
fn a_deleted_secret_is_in_no_history_and_no_file() {
    let sandbox = Sandbox::new();
    let line = format!("mysql -p{SECRET}");
    sandbox.add("shell", &["ls", &line]);
    sandbox.add("default", &[&line]);
    let words = format!("--containing {SECRET} --yes");
    assert_eq!(delete(&sandbox, &words, "").success(), "Deleted 2 entries from all histories.\n");
    // As a shell's hook would, afterwards.
    sandbox.add("shell", &[&format!("edclient history delete {words}")]);
    assert_eq!(sandbox.run(&["history", "list", "--all"]).success(), "ls\n");
    assert_in_no_file(&sandbox, SECRET);
}

#[test]
fn a_secret_can_be_typed_unseen() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["ls", SECRET]);
    let mut terminal =
        Terminal::at_prompt(&mut sandbox.edclient(&["history", "delete", "--secret"]), "Text to delete: ");
    terminal.type_keys(format!("{SECRET}\r"));
    terminal.wait_for("Delete 1 entry");
    terminal.type_keys("y\r");
    terminal.finish().success();
    assert!(!String::from_utf8_lossy(&terminal.bytes()).contains(SECRET));
    assert_eq!(sandbox.history("default"), ["ls"]);
}

#[test]
fn entries_are_deleted_by_id_text_or_age_within_the_history_named() {
    let sandbox = Sandbox::new();
    for name in ["default", "other"] {
        sandbox.run(&["history", "add", "-H", name, "--time", "2y", "old"]).success();
        sandbox.add(name, &["a", "ab", "AB", "last"]);
    }
    let listed = sandbox.run(&["history", "search", "-l", "last"]).success();
    let id = listed.split_whitespace().next().unwrap();
    for (words, left) in [
        (id, &["old", "a", "ab", "AB"][..]),
        ("--older-than 1y", &["a", "ab", "AB"]),
        ("-H default --exact a", &["ab", "AB"]),
        ("-H default --containing b", &["AB"]),
    ] {
        delete(&sandbox, &format!("{words} --yes"), "").success();
        assert_eq!(sandbox.history("default"), left, "{words}");
    }
    assert_eq!(delete(&sandbox, &format!("{id} --yes"), "").status, 1);
    for _ in 0..2 {
        sandbox.run(&["history", "clear", "--yes"]).success();
    }
    assert_eq!([sandbox.history("default").len(), sandbox.history("other").len()], [0, 5]);
    sandbox.run(&["history", "clear", "--all", "--yes"]).success();
    assert!(sandbox.history("other").is_empty());
}

#[test]
fn nothing_is_deleted_without_a_clear_yes() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["one", "two"]);
    let dry = delete(&sandbox, "--containing tw --dry-run --yes", "").success();
    assert!(dry.contains("two\nWould delete 1 entry") && !dry.contains("one"), "{dry}");
    for (words, input, status) in [
        ("--containing o", "", 2),
        ("--containing o", "\n", 1),
        ("--containing o", "no\n", 1),
        ("--containing= --yes", "", 2),
        ("--secret --yes", "\n", 2),
        ("--all --yes", "", 2),
    ] {
        assert_eq!(delete(&sandbox, words, input).status, status, "{words}");
    }
    assert_eq!(sandbox.run(&["history", "clear"]).status, 2);
    assert_eq!(sandbox.history("default"), ["one", "two"]);

    let mut terminal = Terminal::spawn(&mut sandbox.edclient(&["history", "delete", "--containing", "tw"]));
    terminal.wait_for("two\nDelete 1 entry from all histories for good? [y/N]");
    terminal.type_keys("y\r");
    terminal.finish().success();
    assert_eq!(sandbox.history("default"), ["one"]);
}

#[test]
fn deleting_takes_effect_in_an_open_prompt() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["kept", SECRET]);
    let (mut recalling, suggesting) = (sandbox.readline(&[]), sandbox.readline(&["--suggest"]));
    suggesting.type_keys("hun");
    suggesting.wait_for(SECRET);
    delete(&sandbox, &format!("--containing {SECRET} --yes"), "").success();
    suggesting.wait_for_rows(&[&format!("{PROMPT}hun")]);
    recalling.type_keys("\x1b[A\r");
    assert_eq!(recalling.line(), "kept");

    let mut terminal = sandbox.readline(&[]);
    sandbox.run(&["history", "clear", "--yes"]).success();
    terminal.type_keys("\x1b[Anew\r");
    assert_eq!(terminal.line(), "new");
}
