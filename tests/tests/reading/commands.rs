//! `daemon`, `tokenize`, and what a mistake on the command line gets.

use std::collections::HashSet;

use editd_sys::process;
use editd_tests::{Output, PROMPT, Sandbox, Terminal};
use serde_json::{Value, json};

fn status(sandbox: &Sandbox) -> Value {
    serde_json::from_str(&sandbox.run(&["daemon", "status", "--format", "json"]).stdout).unwrap()
}

#[test]
fn the_daemon_starts_restarts_and_stops() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run(&["daemon", "status"]).status, 1);
    sandbox.run(&["daemon", "stop"]).success();
    assert_eq!(sandbox.run(&["daemon", "start"]).success(), format!("{}\n", sandbox.socket().display()));
    let first = sandbox.daemon_pid().unwrap();
    sandbox.run(&["daemon", "start"]).success();
    assert_eq!(status(&sandbox)["pid"], first);
    assert_eq!(sandbox.run(&["daemon", "run"]).status, 3);
    sandbox.run(&["daemon", "restart"]).success();
    let second = sandbox.daemon_pid().unwrap();
    assert!(process::has_ended(first) && second != first);
    sandbox.run(&["daemon", "stop"]).success();
    assert!(process::has_ended(second) && !sandbox.socket().exists());
    assert_eq!(status(&sandbox)["running"], false);
}

#[test]
fn the_daemon_keeps_nothing_of_the_client_that_started_it() {
    let sandbox = Sandbox::new();
    sandbox.script("edclient daemon start 7>held").success();
    let process = format!("/proc/{}", sandbox.daemon_pid().unwrap());
    assert_eq!(std::fs::read_link(format!("{process}/cwd")).unwrap().to_str(), Some("/"));
    let open = std::fs::read_dir(format!("{process}/fd")).unwrap().flatten().flat_map(|fd| fd.path().read_link());
    assert!(!open.collect::<Vec<_>>().contains(&sandbox.home().join("held")));
}

#[test]
fn five_clients_after_a_kill_share_one_new_daemon() {
    let sandbox = Sandbox::new();
    sandbox.run(&["daemon", "start"]).success();
    sandbox.kill_daemon();
    let mut terminals: Vec<_> =
        (0..5).map(|_| Terminal::spawn(&mut sandbox.edclient(&["readline", "-p", PROMPT]))).collect();
    terminals.iter().for_each(|terminal| terminal.wait_for_prompt(PROMPT));
    assert_eq!(status(&sandbox)["reads"], 5);
    for (number, terminal) in terminals.iter_mut().enumerate() {
        terminal.type_keys(format!("line {number}\r"));
        terminal.line();
    }
    assert_eq!(sandbox.history("default").into_iter().collect::<HashSet<_>>().len(), 5);
    editd_tests::wait_until("only the daemon is left", || sandbox.processes() == [sandbox.daemon_pid().unwrap()]);
}

#[test]
fn a_socket_that_was_swept_away_is_bound_again() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["before"]);
    let pid = sandbox.daemon_pid();
    std::fs::remove_file(sandbox.socket()).unwrap();
    assert_eq!(sandbox.history("default"), ["before"]);
    assert_eq!(sandbox.daemon_pid(), pid);
}

#[test]
fn another_environment_finds_the_daemon_of_its_data_folder() {
    let sandbox = Sandbox::new();
    let socket = sandbox.run(&["daemon", "start"]).success();
    assert_eq!(sandbox.script("EDITD_SOCKET=$HOME/elsewhere edclient daemon start").success(), socket);
}

#[test]
fn a_daemon_that_cannot_start_gets_one_line_and_leaves_the_terminal_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("socket", "not a socket");
    let mut terminal = Terminal::spawn(&mut sandbox.edclient(&["readline", "-p", PROMPT]));
    assert_eq!(terminal.finish().status, 3);
    assert!(terminal.is_restored());
    let shown = terminal.screen().contents();
    assert!(shown.lines().count() == 1 && shown.contains("is not a socket; remove it or set EDITD_SOCKET"), "{shown}");
}

#[test]
fn a_bad_option_gets_one_line_that_names_it() {
    let sandbox = Sandbox::new();
    let cases: [(&[&str], &str); 6] = [
        (&["readline", "--promt", "x"], "--prompt"),
        (&["readline", "-H", "../up"], "is not a history name"),
        (&["readline", "-t", "-1"], "number of seconds"),
        (&["readline", "--mode", "nano"], "emacs, vi"),
        (&["readline", "--format", "json"], "--argv"),
        (&["tokenize", "--cursor", "x", "a"], "--cursor"),
    ];
    for (arguments, named) in cases {
        let Output { status, stdout, stderr } = sandbox.run(arguments);
        assert!(status == 2 && stdout.is_empty() && stderr.lines().count() == 1 && stderr.contains(named), "{stderr}");
    }
}

#[test]
fn tokenize_reports_words_status_and_cursor() {
    let sandbox = Sandbox::new();
    let printed =
        sandbox.run(&["tokenize", "--format", "json", "--ifs=:", "--cursor", "4", "--", "é:'b c':d"]).success();
    let expected = json!({"status": "complete", "argv": ["é", "b c", "d"], "cursor_word": 1, "cursor_offset": 1});
    assert_eq!(serde_json::from_str::<Value>(&printed).unwrap(), expected);
    let open = sandbox.run(&["tokenize", "--format", "json", "--", "a \"b"]);
    assert!(open.status == 1 && open.stdout.contains("open-double-quote"));
    assert_eq!(sandbox.run(&["tokenize", "a  'b c'"]).success(), "a 'b c'\n");
}
