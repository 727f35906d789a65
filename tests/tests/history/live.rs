//! History as it changes: the feed, the picker, and Up across terminals.

use editd_tests::keys::UP;
use editd_tests::{BOTH_MODES, PROMPT, Sandbox, Terminal, Window};
use serde_json::{Value, json};

fn watching(sandbox: &Sandbox, script: &str) -> Terminal {
    let window = Window::showing_stdout();
    let terminal = Terminal::spawn_in(sandbox.command("bash").args(["-c", script]), window);
    terminal.wait_for("Watching");
    terminal
}

#[test]
fn watch_shows_additions_deletions_and_imports() {
    let sandbox = Sandbox::new();
    let terminal = watching(&sandbox, "edclient history watch");
    sandbox.add("other", &["unseen"]);
    sandbox.add("default", &["one\x1b[2J", "two"]);
    sandbox.run(&["history", "clear", "--yes"]).success();
    sandbox.script("echo three | edclient history import -").success();
    terminal.wait_for_rows(&[
        "Watching the history `default`. Ctrl-C stops.",
        "one^[[2J",
        "two",
        "# deleted 2 entries from default",
        "# imported 1 entry into default",
    ]);
}

#[test]
fn watch_gives_json_and_ends_when_its_reader_does() {
    let sandbox = Sandbox::new();
    let mut terminal =
        watching(&sandbox, "set -o pipefail; edclient history watch --all --format json | head -2 >feed");
    sandbox.add("other", &["one"]);
    sandbox.run(&["history", "delete", "--exact", "one", "--yes"]).success();
    terminal.finish().success();
    let feed = std::fs::read_to_string(sandbox.home().join("feed")).unwrap();
    let events: Vec<Value> = feed.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!([&events[0]["event"], &events[0]["text"]], ["added", "one"]);
    assert_eq!(events[1], json!({"event": "deleted", "history": "other", "ids": [events[0]["id"]]}));
}

#[test]
fn pick_prints_only_the_choice_and_leaves_the_screen_clean() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["git push", "make all", "git status"]);
    for mode in BOTH_MODES {
        let script = format!("edclient history pick {} git </dev/null", mode.join(" "));
        let mut terminal = Terminal::spawn(sandbox.command("sh").args(["-c", &script]));
        terminal.wait_for("git status");
        terminal.type_keys(" pu");
        terminal.wait_until("the list narrows", |screen| !screen.contents().contains("git status"));
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), "git push");
        terminal.wait_for_rows(&[]);
        assert!(terminal.is_restored());
    }
    assert_eq!(sandbox.history("default").len(), 3);
}

#[test]
fn leaving_the_picker_prints_nothing() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["make all"]);
    let mut terminal = Terminal::spawn(&mut sandbox.edclient(&["history", "pick"]));
    terminal.wait_for("make all");
    terminal.type_keys("\x1b");
    let output = terminal.finish();
    assert_eq!((output.status, output.stdout.as_str()), (1, ""));
}

/// What these keys give at a prompt whose terminal entered `mine`, after which another entered `theirs`.
fn recalled(config: &str, keys: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write(".config/editd/config.toml", config);
    let script = format!("edclient history add mine; edclient readline -p '{PROMPT}'");
    let mut terminal = Terminal::at_prompt(sandbox.command("sh").args(["-c", &script]), PROMPT);
    Terminal::spawn(&mut sandbox.edclient(&["history", "add", "theirs"])).finish().success();
    terminal.type_keys(format!("{keys}\r"));
    terminal.line()
}

#[test]
fn up_is_merged_across_terminals() {
    assert_eq!(recalled("", UP), "theirs");
    assert_eq!(recalled("", &format!("m{UP}")), "theirs");
    assert_eq!(recalled("", &UP.repeat(2)), "mine");
}

#[test]
fn a_setting_puts_this_terminal_s_lines_first() {
    let config = "[history]\nrecall = 'own-first'\n";
    assert_eq!(recalled(config, UP), "mine");
    assert_eq!(recalled(config, &UP.repeat(2)), "theirs");
}

#[test]
fn a_setting_limits_up_to_lines_that_start_with_the_typed_text() {
    let config = "[editor]\nprefix_up = true\n";
    assert_eq!(recalled(config, &format!("m{UP}")), "mine");
    assert_eq!(recalled(config, UP), "theirs");
}

#[test]
fn editrc_s_history_size_limits_recall_and_deletes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write(".editrc", "history size 2\n");
    sandbox.add("default", &["one", "two", "three"]);
    let mut terminal = sandbox.readline(&[]);
    terminal.type_keys(UP.repeat(3) + "!\r");
    assert!(terminal.line().starts_with("two"));
    assert_eq!(sandbox.history("default")[..3], ["one", "two", "three"]);
}
