//! Every acknowledged line is stored, and stored once, whenever the daemon is killed.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::os::fd::AsFd;
use std::os::unix::net::{UnixListener, UnixStream};
use std::process::Command;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use editd::connection::Connection;
use editd_protocol::Event;
use editd_protocol::frame::{self, Buffer};
use editd_protocol::history::HistoryReply;
use editd_sys::{self as sys, socket};
use editd_tests::{BOTH_MODES, PROMPT, Sandbox, TIMEOUT, Terminal, wait_until};

use crate::support::*;

const ROUNDS: usize = 200;
const WRITERS: u64 = 20;

/// Adds a line as an SDK does: under a token, until some daemon acknowledges it.
fn add_insistently(sandbox: &Sandbox, connection: &mut Option<Connection>, text: &str, token: u64) {
    wait_until("the line is acknowledged", || {
        let Some(mut open) = connection.take().or_else(|| Connection::at(&sandbox.socket()).ok()) else { return false };
        let reply = open.call(&add_request(text, Some(token)), |event| matches!(event, Event::History(_)));
        *connection = matches!(reply, Ok(Event::History(HistoryReply::Added { .. }))).then_some(open);
        connection.is_some()
    });
}

/// Ends the writers, even when the test has failed.
struct Over<'a>(&'a AtomicBool);

impl Drop for Over<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

#[test]
fn two_hundred_kills_under_many_writers() {
    let (sandbox, is_over, acknowledged) = (&Sandbox::new(), &AtomicBool::new(false), &Mutex::new(Vec::new()));
    let count = || acknowledged.lock().unwrap().len();
    std::thread::scope(|scope| {
        let _over = Over(is_over);
        for writer in 0..WRITERS {
            scope.spawn(move || {
                let mut connection = None;
                for index in (0..).take_while(|_| !is_over.load(Relaxed)) {
                    let text = format!("writer {writer} line {index}");
                    add_insistently(sandbox, &mut connection, &text, writer << 32 | index);
                    acknowledged.lock().unwrap().push(text);
                }
            });
        }
        scope.spawn(move || {
            for text in (0..).take_while(|_| !is_over.load(Relaxed)).map(|index| format!("command {index}")) {
                if sandbox.run(&["history", "add", &text]).status == 0 {
                    acknowledged.lock().unwrap().push(text);
                }
            }
        });
        for round in 0..ROUNDS {
            sandbox.connect();
            // One round in four ends while the database is still being opened.
            let (before, random) = (count(), RandomState::new().hash_one(round));
            wait_until("lines are being added", || round % 4 == 3 || count() > before);
            std::thread::sleep(Duration::from_micros(random % 5000));
            sandbox.kill_daemon();
        }
        sandbox.connect();
    });
    sandbox.kill_daemon();
    let stored = stored_texts(sandbox);
    let distinct: HashSet<_> = stored.iter().collect();
    assert_eq!(distinct.len(), stored.len(), "a line is stored twice");
    let acknowledged = acknowledged.lock().unwrap();
    assert_eq!(acknowledged.iter().find(|text| !distinct.contains(text)), None, "an acknowledged line is lost");
    assert_eq!(sandbox.history("default").len(), stored.len());
}

#[test]
fn twenty_commands_add_fifty_lines_each_while_the_daemon_is_killed() {
    let sandbox = Sandbox::new();
    let script = r#"for line in {1..50}; do edclient history add "$0 $line" || exit; done"#;
    let start = |writer: u64| sandbox.command("bash").args(["-c", script, &writer.to_string()]).spawn().unwrap();
    sandbox.connect();
    let writers: Vec<_> = (0..WRITERS).map(start).collect();
    wait_until("they are under way", || sandbox.history("default").len() > 100);
    sandbox.kill_daemon();
    writers.into_iter().for_each(|mut writer| assert!(writer.wait().unwrap().success()));
    sandbox.kill_daemon();
    let stored = stored_texts(&sandbox);
    assert_eq!((stored.len(), stored.iter().collect::<HashSet<_>>().len()), (1000, 1000));
}

/// Carries one connection to the daemon, until it ends or the daemon sends an event that `is_lost`.
fn carry(sandbox: &Sandbox, listener: &UnixListener, is_lost: impl Fn(&Event) -> bool) {
    let deadline = || Some(std::time::Instant::now() + TIMEOUT);
    assert_eq!(sys::wait_readable([Some(listener.as_fd())], deadline()).unwrap(), [true], "no client comes");
    let mut client = listener.accept().unwrap().0;
    sandbox.connect();
    let daemon = UnixStream::connect(sandbox.socket()).unwrap();
    let (mut events, mut greeted) = (Buffer::default(), false);
    loop {
        let (mut bytes, mut passed) = (Vec::new(), None);
        if sys::wait_readable([Some(client.as_fd()), Some(daemon.as_fd())], deadline()).unwrap()[0] {
            let Ok(1..) = socket::receive(client.as_fd(), &mut bytes, 1 << 16, &mut passed) else { return };
            socket::send(daemon.as_fd(), &bytes, passed.as_ref().map(AsFd::as_fd)).unwrap();
            continue;
        }
        socket::receive(daemon.as_fd(), events.tail(), 1 << 16, &mut None).unwrap();
        if !std::mem::replace(&mut greeted, true) {
            client.write_all(&events.take_greeting().unwrap()).unwrap();
        }
        while let Some(event) = events.take_frame().map(Result::unwrap) {
            if is_lost(&event) {
                return sandbox.kill_daemon();
            }
            bytes.clear();
            frame::encode(&event, &mut bytes).unwrap();
            client.write_all(&bytes).unwrap();
        }
    }
}

/// Enters a line and then `typed ahead`, and kills the daemon before the client hears that the first read is over.
/// Gives what the command has printed.
#[track_caller]
fn killed_just_after_enter(sandbox: &Sandbox, command: &mut Command, is_stored_by_then: bool) -> String {
    sandbox.add("default", &["earlier"]);
    let between = sandbox.home().join("between");
    let listener = UnixListener::bind(&between).unwrap();
    let mut terminal = Terminal::spawn(command.env("EDITD_SOCKET", between));
    let printed = std::thread::scope(|scope| {
        scope.spawn(|| {
            let lock = database(sandbox);
            lock.execute_batch(if is_stored_by_then { "" } else { "BEGIN IMMEDIATE" }).unwrap();
            carry(sandbox, &listener, |event| matches!(event, Event::Finished(_)));
            drop(lock);
            carry(sandbox, &listener, |_| false);
        });
        terminal.wait_for_prompt(PROMPT);
        terminal.type_keys("rm 'a b'\rtyped ahead\r");
        terminal.finish().success()
    });
    assert_eq!(shown(&terminal).matches("rm 'a b'").count(), 1);
    assert!(terminal.is_restored());
    assert!(sandbox.history("default").iter().filter(|text| *text != "typed ahead").eq(["earlier", "rm 'a b'"]));
    printed
}

#[test]
fn a_line_accepted_as_the_daemon_dies_is_returned_and_recorded_once() {
    let script = r#"edclient readline -p 'ready> ' "$@" && read -r next && echo "$next""#;
    let words = (&["--argv", "--format", "json"][..], r#"["rm","a b"]"#);
    for (options, printed) in BOTH_MODES.map(|mode| (mode, "rm 'a b'")).into_iter().chain([words]) {
        for is_stored_by_then in [true, false] {
            let sandbox = Sandbox::new();
            let mut command = sandbox.command("bash");
            command.args(["-c", script, "bash"]).args(options);
            let output = killed_just_after_enter(&sandbox, &mut command, is_stored_by_then);
            assert_eq!(output, format!("{printed}\ntyped ahead\n"));
        }
    }
}

#[test]
fn so_it_is_in_python_and_node() {
    in_python_and_node(|sandbox, command| {
        assert_eq!(killed_just_after_enter(sandbox, command, true), "rm 'a b'\ntyped ahead\n");
    });
}
