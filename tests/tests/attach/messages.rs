//! What goes in and what comes out.

use editd_protocol::frame::{self, Buffer};
use editd_protocol::handshake::Versions;
use editd_protocol::{ErrorKind, Event, Request};
use editd_tests::{BOTH_MODES, Output, PROMPT, Sandbox};
use serde_json::{Value, json};

use crate::{Program, finished};

#[test]
fn a_read_gives_its_ending_and_nothing_else() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        let mut program = Program::start(&sandbox, mode);
        program.read(json!([{"History": "demo"}, "Record"]));
        assert_eq!(program.press("hi\r"), finished("hi"));
        assert_eq!(sandbox.history("demo"), ["hi"]);
        program.read(json!([]));
        program.requests = None;
        assert_eq!(program.next(), json!({"Finished": {"Cancelled": {"text": "", "cursor": 0}}}));
        assert_eq!(program.terminal.finish().status, 0);
        assert!(program.terminal.is_restored());
    }
}

#[test]
fn a_bad_line_is_named_and_the_read_lives_on() {
    let sandbox = Sandbox::new();
    let program = Program::start(&sandbox, &[]);
    program.read(json!([]));
    let deep = "[".repeat(100_000);
    let lines: [(&[u8], &str); 6] = [
        (b"hello", "message 2 is not a valid request: expected value at column 1"),
        (br#"{"Reed": []}"#, "unknown variant `Reed`"),
        (br#"{"SetLine": {"text": "x"}}"#, "missing field `cursor`"),
        (br#"{"Read": [{"History": "a/b"}]}"#, "is not a history name"),
        (b"{\"Push\": \"\xff\"}", "invalid unicode"),
        (deep.as_bytes(), "not a valid request"),
    ];
    for (line, cause) in lines {
        program.write([line, b"\n"].concat());
        let event = program.next();
        assert!(event["Error"]["message"].as_str().is_some_and(|message| message.contains(cause)), "{event}");
    }
    program.write("\u{feff}{\"Push\": \"a\"}\r\n\r\n");
    program.terminal.wait_for_row("ready> a");
    assert_eq!(program.press("\r"), finished("a"));
}

#[test]
fn a_refusal_names_its_request_and_does_not_end_the_read() {
    let sandbox = Sandbox::new();
    let program = Program::start(&sandbox, &[]);
    program.send(json!({"Configure": [{"Program": "x".repeat(20_000)}]}));
    program.read(json!([]));
    program.send(json!({"Command": ["no-such-command"]}));
    program.send(json!({"SetPrompt": "x".repeat(70_000)}));
    program.send(json!({"Read": []}));
    for (request, kind) in [(1, "TooLarge"), (3, "UnknownCommand"), (4, "TooLarge"), (5, "Invalid")] {
        let refused = &program.next()["Refused"];
        assert_eq!((&refused["request"], &refused["kind"]), (&json!(request), &json!(kind)));
    }
    assert_eq!(program.press("on\r"), finished("on"));
}

#[test]
fn a_read_can_follow_a_cancel_at_once_and_prints_are_confirmed() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        let program = Program::start(&sandbox, mode);
        assert_eq!(program.call(json!({"Print": "early"})), json!({"Printed": false}));
        program.write("{\"Read\": []}\n{\"Cancel\": {\"erase\": true}}\n");
        program.read(json!([]));
        assert!(program.next()["Finished"]["Cancelled"].is_object());
        assert_eq!(program.call(json!({"Print": "news"})), json!({"Printed": true}));
        program.terminal.wait_for_rows(&["news", "ready>"]);
        assert_eq!(program.call(json!("Pause")), json!({"Paused": "Requested"}));
        assert!(program.terminal.is_restored());
        program.send(json!("Resume"));
        program.terminal.wait_for_prompt(PROMPT);
        assert_eq!(program.press("a\r"), finished("a"));
    }
}

#[test]
fn the_users_editrc_comes_after_the_programs_bindings() {
    let sandbox = Sandbox::new();
    sandbox.write(".editrc", "bind -s ^O user\nnonsense\n");
    for (arguments, line) in [(&["--embedded"][..], "user"), (&["--embedded", "--no-editrc"], "program")] {
        let script = r#"{ echo '{"Command": ["bind", "-s", "^O", "program"]}'; echo '"GetState"'
                          echo '{"Command": ["bind", "^O"]}'; } | edclient attach --json "#;
        let events = sandbox.script(&format!("{script} {}", arguments.join(" "))).success();
        assert!(events.lines().last().unwrap().contains(line), "{events}");
        assert_eq!(events.contains(r#"{"Warning":"#), line == "user", "{events}");
    }
}

#[test]
fn requests_that_need_no_terminal_are_served_without_one() {
    let sandbox = Sandbox::new();
    let add = json!({"History": {"Add": {"history": "demo", "entry": {"text": "one"}}}});
    let input = format!("{add}\n{}\n{}", json!({"Split": "a 'b c'"}), json!({"Read": []}));
    let output = Output::of(sandbox.command("setsid").args(["-w", "edclient", "attach", "--json"]), input.as_bytes());
    let events: Vec<Value> = output.success().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(events[0]["History"]["Added"].is_object(), "{events:?}");
    assert_eq!(events[1]["Tokens"]["argv"], json!(["a", "b c"]));
    assert_eq!(events[2], json!({"Cause": "Terminal"}));
    assert!(events[3]["Finished"]["Failed"].as_str().unwrap().contains("/dev/tty"));
}

#[test]
fn frames_are_answered_in_the_version_that_was_agreed() {
    let sandbox = Sandbox::new();
    for highest in [1, 2] {
        let mut input = Versions { lowest: 1, highest }.to_bytes().to_vec();
        frame::encode(&Request::Command(vec!["no-such-command".into()]), &mut input).unwrap();
        sandbox.write("requests", input);
        sandbox.script("edclient attach <requests >events").success();
        let mut events = Buffer::default();
        *events.tail() = std::fs::read(sandbox.home().join("events")).unwrap();
        assert_eq!(events.take_greeting(), Some(Versions::OURS.to_bytes()));
        match (highest, events.take_frame().unwrap().unwrap()) {
            (1, Event::Error { kind, .. }) | (2, Event::Refused { request: 1, kind, .. }) => {
                assert_eq!(kind, ErrorKind::UnknownCommand)
            }
            other => panic!("{other:?}"),
        }
    }
    assert!(sandbox.script(r#"echo '{"Read": ["Record"]}' | edclient attach"#).stderr.contains("add --json"));
}
