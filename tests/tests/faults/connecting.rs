//! Sockets that cannot be used, and daemons and clients of other releases.

use std::io::{Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};

use editd_protocol::frame::Buffer;
use editd_protocol::handshake::{LENGTH, Versions};
use editd_protocol::{ErrorKind, Event, Request, frame};
use editd_tests::{BOTH_MODES, Output, Sandbox, Terminal};

use crate::support::*;

/// Listens on the sandbox's socket, and sends these bytes to whoever connects.
fn mock_daemon(sandbox: &Sandbox, bytes: Vec<u8>) {
    let listener = UnixListener::bind(sandbox.socket()).unwrap();
    std::thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            let _ = client.write_all(&bytes).and_then(|()| client.read_to_end(&mut Vec::new()));
        }
    });
}

#[track_caller]
fn every_client_says(sandbox: &Sandbox, parts: &[&str]) {
    for command in [["history", "list"], ["daemon", "start"], ["daemon", "status"]] {
        assert_mentions(&complaint(sandbox.run(&command)), parts);
    }
    for mode in BOTH_MODES {
        let mut terminal = Terminal::spawn(sandbox.edclient(&["readline"]).args(mode));
        assert_eq!(terminal.finish().status, 3);
        assert_mentions(&shown(&terminal), parts);
        assert!(terminal.is_restored());
    }
}

#[test]
fn with_no_version_in_common_the_message_names_both_and_the_remedy() {
    for theirs in [Versions { lowest: 0, highest: 0 }, Versions { lowest: 70, highest: 90 }] {
        let sandbox = Sandbox::new();
        mock_daemon(&sandbox, theirs.to_bytes().into());
        every_client_says(&sandbox, &[&theirs.to_string(), &Versions::OURS.to_string(), "edclient daemon restart"]);
    }
}

#[test]
fn a_newer_daemon_that_speaks_our_version_is_used_and_its_new_events_skipped() {
    let sandbox = Sandbox::new();
    let mut bytes = Versions { highest: 90, ..Versions::OURS }.to_bytes().to_vec();
    frame::encode(&(9999_u32, "an event of a later release"), &mut bytes).unwrap();
    frame::encode(&Event::Keys(None), &mut bytes).unwrap();
    frame::encode(&9999_u32, &mut bytes).unwrap();
    frame::encode(&Event::Finished(editd_protocol::Ending::Line("understood".into())), &mut bytes).unwrap();
    mock_daemon(&sandbox, bytes);
    assert_eq!(Terminal::spawn(&mut sandbox.edclient(&["readline"])).line(), "understood");
}

/// What the real daemon sends to a client with this greeting that sends an unknown request and a known one.
fn replies_after(greeting: [u8; LENGTH]) -> Vec<Event> {
    let sandbox = Sandbox::new();
    sandbox.connect();
    let (mut stream, mut received) = (UnixStream::connect(sandbox.socket()).unwrap(), Buffer::default());
    let mut bytes = greeting.to_vec();
    frame::encode(&9999_u32, &mut bytes).unwrap();
    stream.write_all(&[bytes, framed(&Request::GetState)].concat()).unwrap();
    stream.shutdown(std::net::Shutdown::Write).unwrap();
    stream.read_to_end(received.tail()).unwrap();
    assert_eq!(received.take_greeting(), Some(Versions::OURS.to_bytes()));
    std::iter::from_fn(|| received.take_frame()).map(Result::unwrap).collect()
}

#[test]
fn the_daemon_serves_a_newer_client_only_in_a_common_version() {
    let replies = replies_after(Versions { highest: 90, ..Versions::OURS }.to_bytes());
    let [Event::Refused { request: 1, kind: ErrorKind::Unsupported, message }, Event::State(_)] = &replies[..] else {
        panic!("{replies:?}")
    };
    assert_mentions(message, &["edclient daemon restart"]);
    assert_eq!(replies_after(Versions { lowest: 70, highest: 90 }.to_bytes()), []);
    assert_eq!(replies_after(*b"GET / HTTP/1"), []);
}

#[test]
fn a_version_1_client_gets_the_plain_error() {
    let replies = replies_after(Versions { lowest: 1, highest: 1 }.to_bytes());
    assert!(matches!(replies[..], [Event::Error { kind: ErrorKind::Unsupported, .. }, Event::State(_)]), "{replies:?}");
}

#[test]
fn another_programs_socket_is_named_and_left_alone() {
    let sandbox = Sandbox::new();
    mock_daemon(&sandbox, b"HTTP/1.1 400 Bad Request\r\n".into());
    every_client_says(&sandbox, &["another program's socket", "EDITD_SOCKET"]);
    assert_eq!(sandbox.daemon_pid(), None);
}

#[test]
fn a_daemon_that_drops_every_connection_is_given_up() {
    let sandbox = Sandbox::new();
    let listener = UnixListener::bind(sandbox.socket()).unwrap();
    std::thread::spawn(move || listener.incoming().for_each(drop));
    let mut terminal = Terminal::spawn(&mut sandbox.edclient(&["readline"]));
    assert_eq!(terminal.finish().status, 3);
    assert_mentions(&shown(&terminal), &["closed the connection"]);
}

#[test]
fn a_socket_path_of_150_bytes_names_the_limit() {
    let sandbox = Sandbox::new();
    let path_of = |bytes: usize| sandbox.home().join("s".repeat(bytes - sandbox.home().as_os_str().len() - 1));
    let run = |arguments, bytes| Output::of(sandbox.edclient(arguments).env("EDITD_SOCKET", path_of(bytes)), b"");
    for arguments in [&["history", "add", "x"][..], &["daemon", "start"], &["daemon", "run"]] {
        assert_mentions(&complaint(run(arguments, 150)), &["150", "107", "EDITD_SOCKET"]);
    }
    run(&["history", "add", "x"], 107).success();
}
