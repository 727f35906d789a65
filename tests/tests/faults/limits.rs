//! Each limit is refused with a message that names it, and the connection lives on.

use std::io::{Read, Write};
use std::os::unix::net::UnixStream;

use editd::Error;
use editd::connection::Connection;
use editd_protocol::frame::Buffer;
use editd_protocol::history::ENTRY_BYTES;
use editd_protocol::limits::*;
use editd_protocol::{Answer, Candidate, Ending, ErrorKind, Event, ReadOption, Request, Setting};
use editd_tests::{Output, Sandbox, Terminal};
use nix::sys::resource::{Resource, getrlimit, setrlimit};

use crate::support::*;

fn over(limit: usize) -> String {
    "x".repeat(limit + 1)
}

/// The daemon's objection to a request.
#[track_caller]
fn refusal(connection: &mut Connection, request: &Request) -> (ErrorKind, String) {
    connection.queue(request).unwrap();
    let is_state = |event: &Event| matches!(event, Event::State(_));
    let Err(Error::Refused { kind, message }) = connection.call(&Request::GetState, is_state) else {
        panic!("the request is not refused")
    };
    connection.reply(is_state).unwrap();
    (kind, message)
}

#[test]
fn requests_that_are_too_large() {
    let sandbox = Sandbox::new();
    let mut connection = sandbox.connect();
    let terminal = Setting::Terminal { name: "big".into(), terminfo: over(TERMINFO_BYTES).into() };
    let separators = Some(over(SEPARATOR_BYTES));
    let requests = [
        ("prompt", PROMPT_BYTES, relayed_read([ReadOption::Prompt(over(PROMPT_BYTES))])),
        ("prompt", PROMPT_BYTES, relayed_read([ReadOption::RightPrompt(over(PROMPT_BYTES))])),
        ("line", LINE_BYTES, relayed_read([ReadOption::Text { text: over(LINE_BYTES), cursor: None }])),
        ("entry", ENTRY_BYTES, add_request(&over(ENTRY_BYTES), None)),
        ("big.rc", EDITRC_BYTES, Request::Source { file_name: "big.rc".into(), contents: over(EDITRC_BYTES).into() }),
        ("command", EDITRC_BYTES, Request::Command(vec![over(EDITRC_BYTES)])),
        ("terminfo", TERMINFO_BYTES, Request::Configure(vec![terminal])),
        ("setting", 16 << 10, Request::Configure(vec![Setting::Program(over(16 << 10))])),
        ("split", TOKENIZE_BYTES, Request::Split(over(TOKENIZE_BYTES))),
        ("separators", SEPARATOR_BYTES, Request::Tokenize { text: String::new(), separators, cursor: None }),
        ("", 4 << 20, Request::Push(over(4 << 20))),
    ];
    for (what, limit, request) in requests {
        let (kind, message) = refusal(&mut connection, &request);
        assert_eq!(kind, ErrorKind::TooLarge, "{message}");
        assert_mentions(&message, &[what, &limit.to_string()]);
    }
}

#[test]
fn a_list_of_too_many_candidates() {
    let sandbox = Sandbox::new();
    let answer = Answer::Candidates { start: None, candidates: vec![Candidate::default(); LIST_ITEMS + 1] };
    let (_, message) = refusal(&mut sandbox.connect(), &Request::Answer { id: 1, answer });
    assert_mentions(&message, &["list", &LIST_ITEMS.to_string()]);
}

/// The events that the daemon sends for these bytes, until it closes the connection.
fn replies_to(sandbox: &Sandbox, bytes: &[u8]) -> Vec<Event> {
    let (mut stream, mut received) = (raw_connection(sandbox), Buffer::default());
    stream.write_all(bytes).unwrap();
    stream.shutdown(std::net::Shutdown::Write).unwrap();
    stream.read_to_end(received.tail()).unwrap();
    received.take_greeting().unwrap();
    std::iter::from_fn(|| received.take_frame()).map(Result::unwrap).collect()
}

#[test]
fn a_frame_is_refused_by_its_header() {
    let sandbox = Sandbox::new();
    sandbox.connect();
    let replies = replies_to(&sandbox, &(FRAME_BYTES as u32 + 1).to_le_bytes());
    let [Event::Refused { request: 1, kind: ErrorKind::TooLarge, message }] = &replies[..] else {
        panic!("{replies:?}")
    };
    assert_mentions(message, &[&FRAME_BYTES.to_string()]);
}

#[test]
fn a_length_field_allocates_no_more_than_its_frame_holds() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["the threads have started"]);
    let peak = daemon_figure(&sandbox, "VmPeak");
    for request in [Request::Print(String::new()), Request::Input(Vec::new()), Request::Command(Vec::new())] {
        for length in [LIST_ITEMS as u64, 60 << 20, 1 << 40, u64::MAX] {
            let mut bytes = framed(&request);
            bytes.splice(bytes.len() - 8.., length.to_le_bytes());
            let replies = replies_to(&sandbox, &[bytes, framed(&Request::GetState)].concat());
            assert!(matches!(replies[..], [Event::Refused { request: 1, .. }, Event::State(_)]), "{replies:?}");
        }
    }
    assert!(daemon_figure(&sandbox, "VmPeak") < peak + (1 << 20));
}

#[test]
fn a_key_that_would_overfill_the_line_leaves_it_whole() {
    let sandbox = Sandbox::new();
    let (mut connection, text) = (sandbox.connect(), "y".repeat(LINE_BYTES));
    connection.queue(&relayed_read([ReadOption::Text { text: text.clone(), cursor: Some(0) }])).unwrap();
    connection.queue(&Request::Input(b"z".into())).unwrap();
    let names_limit = |bytes: &[u8]| String::from_utf8_lossy(bytes).contains(&LINE_BYTES.to_string());
    connection.reply(|event| matches!(event, Event::Output(bytes) if names_limit(bytes))).unwrap();
    let cancelled = connection.call(&Request::Cancel { erase: true }, |event| matches!(event, Event::Finished(_)));
    assert!(cancelled.unwrap() == Event::Finished(Ending::Cancelled { text, cursor: 0 }));
}

#[test]
fn commands_name_the_limit() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::spawn(&mut sandbox.edclient(&["readline", "-p", &over(PROMPT_BYTES)]));
    assert_eq!(terminal.finish().status, 3);
    assert_mentions(&shown(&terminal), &["prompt", &PROMPT_BYTES.to_string()]);
    assert!(terminal.is_restored());

    let piped = Output::of(&mut sandbox.edclient(&["readline", "-H", "long"]), over(ENTRY_BYTES).as_bytes());
    assert_mentions(&piped.stderr, &["not recorded", "1 MiB"]);
    assert_eq!(piped.success().len(), ENTRY_BYTES + 2);

    sandbox.write(".editrc", over(EDITRC_BYTES));
    let mut terminal = typed(&sandbox, &[], "works");
    assert_mentions(&shown(&terminal), &[".editrc", &EDITRC_BYTES.to_string()]);
    terminal.type_keys("\r");
    assert_eq!(terminal.line(), "works");
}

#[test]
fn a_line_too_long_to_record_is_returned_with_a_warning() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.readline(&[]);
    terminal.type_keys(format!("\x1b[200~{}\x1b[201~\r", over(ENTRY_BYTES)));
    assert_eq!(terminal.line().len(), ENTRY_BYTES + 1);
    assert_mentions(&shown(&terminal), &["not recorded", "1 MiB"]);
}

/// Types keys that must be refused with this message, and then shows that the prompt still works.
#[track_caller]
fn is_cut_short(editrc: &str, keys: &str, message: &str) {
    let sandbox = Sandbox::new();
    sandbox.write(".editrc", editrc);
    let mut terminal = sandbox.readline(&[]);
    terminal.type_keys(keys);
    terminal.wait_for(message);
    terminal.type_keys("\x05\x15fine\r");
    assert_eq!(terminal.line(), "fine");
}

#[test]
fn a_macro_that_calls_itself() {
    is_cut_short("bind -s ^O 'a^O^O'\n", "\x0f", "only 10 deep");
}

#[test]
fn a_count_over_a_million() {
    is_cut_short("", "\x1b9999999", "1000000 at most");
}

#[test]
fn a_search_pattern_that_is_too_long() {
    is_cut_short("", &format!("{}\x1bp", over(4096)), "the limit is 4096");
}

#[test]
fn a_regular_expression_that_would_be_huge_is_taken_as_plain_text() {
    let (sandbox, pattern) = (Sandbox::new(), r"\(\(a\{255\}\)\{255\}\)\{255\}");
    sandbox.add("default", &[&format!("{pattern} itself"), "aaaa"]);
    let mut terminal = sandbox.readline(&[]);
    terminal.type_keys(format!("{pattern}\x1bp\r"));
    assert_eq!(terminal.line(), format!("{pattern} itself"));
}

#[test]
fn one_connection_too_many() {
    let (_, most) = getrlimit(Resource::RLIMIT_NOFILE).unwrap();
    if !has("a higher `ulimit -Hn`", most > CONNECTIONS as u64 + 1000) {
        return;
    }
    setrlimit(Resource::RLIMIT_NOFILE, most, most).unwrap();
    let sandbox = Sandbox::new();
    let mut open = typed(&sandbox, &[], "half");
    let streams: Vec<_> = (0..CONNECTIONS).map(|_| UnixStream::connect(sandbox.socket()).unwrap()).collect();
    streams.iter().for_each(|mut stream| stream.read_exact(&mut [0]).unwrap());
    assert_mentions(&complaint(sandbox.run(&["history", "list"])), &[&CONNECTIONS.to_string(), "close some"]);
    open.type_keys("\r");
    assert_eq!(open.line(), "half");
    drop(streams);
    editd_tests::wait_until("there is room again", || sandbox.run(&["history", "list"]).status == 0);
}
