use editd_protocol::history::{HistoryRequest, NewEntry};
use editd_protocol::{Event, Request};
use editd_tests::Sandbox;

use crate::{fill, hooked_bash, run_in};

const WARNING: &str = "entries were recovered";

fn cut_in_half() -> Sandbox {
    let sandbox = Sandbox::new();
    fill(&sandbox, 2000);
    sandbox
        .script("edclient daemon stop && truncate -s $(($(stat -c %s data/history.db) / 2)) data/history.db")
        .success();
    sandbox
}

fn is_warned(sandbox: &Sandbox) -> bool {
    sandbox.run(&["history", "names"]).stderr.contains(WARNING)
}

#[test]
fn a_loss_is_reported_until_something_has_printed_it() {
    let sandbox = cut_in_half();
    // The first release's shell hook takes a warning, and drops it.
    let entry = NewEntry { text: "ls".into(), ..NewEntry::default() };
    let add = Request::History(HistoryRequest::Add { history: Default::default(), entry, token: None });
    sandbox.connect().call(&add, |event| matches!(event, Event::History(_))).unwrap();
    sandbox
        .script("edclient history list 2>/dev/null && edclient history list 2>&- && edclient daemon restart")
        .success();
    assert_eq!([is_warned(&sandbox), is_warned(&sandbox)], [true, false]);
}

#[test]
fn a_prompt_shows_a_loss_once() {
    let sandbox = cut_in_half();
    sandbox.script("edclient history list 2>/dev/null").success();
    // A line that takes long to save comes back without the warning.
    editd_tests::wait_until("a prompt has shown it", || {
        let mut prompt = sandbox.readline(&[]);
        prompt.type_keys("ls\r");
        prompt.line();
        prompt.screen().contents().contains(WARNING)
    });
    assert!(!is_warned(&sandbox));
}

#[test]
fn a_hooked_shell_says_a_loss_once() {
    let sandbox = cut_in_half();
    let shell = hooked_bash(&sandbox);
    let told = || String::from_utf8_lossy(&shell.bytes()).matches(WARNING).count();
    editd_tests::wait_until("the shell has said it", || {
        run_in(&shell, "true");
        told() > 0
    });
    (0..3).for_each(|_| run_in(&shell, "true"));
    assert_eq!(told(), 1);
    editd_tests::wait_until("it counts as shown", || !sandbox.run(&["daemon", "status"]).stdout.contains(WARNING));
}
