//! readline's keys at editd's own prompts: how they are chosen, and how inputrc is read.

use editd_tests::{Output, PROMPT, Sandbox, Terminal};

/// Ctrl-U kills up to the cursor with readline's keys, and the whole line with libedit's.
fn keys_of(sandbox: &Sandbox, arguments: &[&str]) -> &'static str {
    match sandbox.readline(arguments).finish_with("ab\x02\x15\r").as_str() {
        "b" => "readline",
        "" => "libedit",
        other => panic!("{other}"),
    }
}

#[test]
fn the_program_chooses_then_the_setting_then_the_users_files() {
    let sandbox = Sandbox::new();
    assert_eq!(keys_of(&sandbox, &[]), "libedit");
    assert_eq!(keys_of(&sandbox, &["--keys", "readline"]), "readline");
    sandbox.write(".inputrc", "");
    assert_eq!(keys_of(&sandbox, &[]), "readline");
    assert_eq!(keys_of(&sandbox, &["--keys", "libedit"]), "libedit");
    sandbox.write(".editrc", "");
    assert_eq!(keys_of(&sandbox, &[]), "libedit");
    sandbox.write(".config/editd/config.toml", "[editor]\nkeys = \"readline\"\n");
    assert_eq!(keys_of(&sandbox, &[]), "readline");
    assert_eq!(keys_of(&sandbox, &["--keys", "libedit"]), "libedit");
}

#[test]
fn the_systems_inputrc_is_not_the_users_own() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.edclient(&["readline", "-p", PROMPT]);
    assert_eq!(Terminal::at_prompt(command.env("INPUTRC", "/etc/inputrc"), PROMPT).finish_with("ab\x02\x15\r"), "");
}

#[test]
fn includes_are_read_in_any_encoding_and_mistakes_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write(".inputrc", "$include ~/more\n$if sql\n$include ./gone\nC-t: \"?\"\n$endif\n");
    let more = "\u{feff}\"\\C-o\": \"été\"\r\n$include ~/.inputrc\r\n";
    sandbox.write("more", more.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    let terminal = sandbox.readline(&["--prog", "sql"]);
    let screen = terminal.screen().contents();
    assert!(screen.contains("~/more:2: `~/.inputrc` is already being read"), "{screen}");
    assert!(screen.contains(".inputrc:3: cannot read ./gone"), "{screen}");
    assert_eq!(terminal.finish_with("\x0f\x14\r"), "été?");
}

#[test]
fn the_client_reads_inputrc_again_and_knows_the_home_folder() {
    let sandbox = Sandbox::new();
    sandbox.write(".inputrc", "");
    let terminal = sandbox.readline(&[]);
    sandbox.write(".inputrc", "C-o: \"~/x\\e&\"\n");
    assert_eq!(terminal.finish_with("\x18\x12\x0f\r"), format!("{}/x", sandbox.home().display()));
}

#[test]
fn the_keys_outlast_the_daemon() {
    let sandbox = Sandbox::new();
    sandbox.write(".inputrc", "C-o: upcase-word\n");
    let terminal = sandbox.readline(&[]);
    sandbox.kill_daemon();
    terminal.wait_until("another daemon has started", |_| sandbox.daemon_pid().is_some());
    assert_eq!(terminal.finish_with("ab\x01\x0f\r"), "AB");
}

#[test]
fn searches_and_edits_work_on_the_shared_history() {
    let sandbox = Sandbox::new();
    sandbox.write(".inputrc", "\"\\e[A\": history-search-backward\n");
    sandbox.add("default", &["git status", "make", "git stash", "ls"]);
    assert_eq!(sandbox.readline(&[]).finish_with("\x10\x10!\x0e\x0e\x12!\n\x05 \x1b.\r"), "git stash! make");
    assert_eq!(sandbox.readline(&[]).finish_with("git stat\x1b[A\r"), "git status");
}

#[test]
fn doctor_checks_inputrc() {
    let sandbox = Sandbox::new();
    sandbox.write(".inputrc", "set editing-mode vi\n");
    assert!(sandbox.run(&["doctor"]).stdout.contains(".inputrc has no mistakes"));
    sandbox.write(".inputrc", "\nC-a: no-such-command\n");
    let Output { status, stdout, .. } = sandbox.run(&["doctor"]);
    assert!(status == 3 && stdout.contains(".inputrc:2: no command is named"), "{stdout}");
    let report = Output::of(sandbox.edclient(&["doctor"]).env("INPUTRC", "~/gone"), b"").stdout;
    assert!(report.contains("gone, which does not exist"), "{report}");
}
