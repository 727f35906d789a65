//! No client or terminal holds up another, or makes the daemon grow without bound.

use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use editd::connection::Connection;
use editd_protocol::history::HistoryRequest;
use editd_protocol::limits::FRAME_BYTES;
use editd_protocol::{Event, Question, ReadOption, Request, Setting};
use editd_sys::ModesExt;
use editd_sys::socket;
use editd_tests::{BOTH_MODES, Sandbox, Terminal, wait_until};

use crate::support::*;

/// A daemon that has served a prompt, and the most memory that it has had, in kB.
fn warmed_up() -> (Sandbox, u64) {
    let sandbox = Sandbox::new();
    assert_serves(&sandbox);
    let peak = daemon_figure(&sandbox, "VmHWM");
    (sandbox, peak)
}

#[track_caller]
fn assert_unharmed(sandbox: &Sandbox, peak_before: u64, allowed_mb: u64) {
    assert_serves(sandbox);
    let grown = daemon_figure(sandbox, "VmHWM").saturating_sub(peak_before);
    assert!(grown < allowed_mb << 10, "the daemon has grown by {grown} kB");
}

/// Sends these bytes over and over and reads nothing, until the daemon has stopped taking them.
#[track_caller]
fn send_until_blocked(sandbox: &Sandbox, stream: &UnixStream, bytes: &[u8]) {
    let (mut bystander, mut sent, mut refusals) = (sandbox.connect(), 0, 0);
    while refusals < 20 {
        assert!(sent < 256 << 20, "the daemon takes requests without end");
        match socket::send(stream.as_fd(), &bytes[sent % bytes.len()..], None) {
            Ok(count) => (sent, refusals) = (sent + count, 0),
            Err(_) => {
                // With each reply to another client, this one could have had a turn.
                bystander.call(&Request::GetState, |event| matches!(event, Event::State(_))).unwrap();
                refusals += 1;
            }
        }
    }
}

#[test]
fn a_terminal_that_takes_no_output() {
    let (sandbox, peak) = warmed_up();
    for mode in BOTH_MODES {
        let mut terminal = sandbox.readline(&[mode, &["--no-history"]].concat());
        nix::sys::termios::tcflow(terminal.slave(), nix::sys::termios::FlowArg::TCOOFF).unwrap();
        terminal.type_keys("x\x0c".repeat(1000));
        assert_unharmed(&sandbox, peak, 8);
        nix::sys::termios::tcflow(terminal.slave(), nix::sys::termios::FlowArg::TCOON).unwrap();
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), "x".repeat(1000));
        assert!(terminal.is_restored());
    }
}

#[test]
fn a_program_that_prints_without_end_to_a_stalled_terminal() {
    let (sandbox, peak) = warmed_up();
    let terminal = Terminal::spawn(sandbox.command("sleep").arg("600"));
    terminal.stall(true);
    let stream = raw_connection(&sandbox);
    socket::send(stream.as_fd(), &framed(&Request::Read(Vec::new())), Some(terminal.slave())).unwrap();
    send_until_blocked(&sandbox, &stream, &framed(&Request::Write(vec![b'x'; 4000])));
    assert_unharmed(&sandbox, peak, 8);
    drop(stream);
    wait_until("the terminal is restored", || terminal.modes().is_line_mode());
}

#[test]
fn clients_that_read_no_replies() {
    let (sandbox, peak) = warmed_up();
    let split = framed(&Request::Split("a b ".repeat(1000)));
    let names = framed(&Request::History(HistoryRequest::Names)).repeat(100);
    let print = framed(&Request::Print("news ".repeat(1000)));
    let _streams =
        [(Vec::new(), split), (Vec::new(), names), (framed(&relayed_read([])), print)].map(|(first, flood)| {
            let mut stream = raw_connection(&sandbox);
            stream.write_all(&first).unwrap();
            send_until_blocked(&sandbox, &stream, &flood);
            stream
        });
    assert_unharmed(&sandbox, peak, 8);
}

#[test]
fn the_sdk_does_not_wait_to_send_while_the_daemon_waits_for_it_to_read() {
    let sandbox = Sandbox::new();
    let mut connection = sandbox.connect();
    (0..100).for_each(|_| connection.queue(&Request::Split("word".repeat(10_000))).unwrap());
    let replies =
        std::thread::spawn(move || (0..100).all(|_| matches!(connection.reply(|_| true), Ok(Event::Tokens(_)))));
    wait_until("all are answered", || replies.is_finished());
    assert!(replies.join().unwrap());
}

#[test]
fn a_watcher_that_reads_nothing_is_dropped_and_told() {
    let sandbox = Sandbox::new();
    let (mut watcher, mut writer) = (sandbox.connect(), sandbox.connect());
    let is_reply = |event: &Event| matches!(event, Event::History(_));
    watcher.call(&Request::History(HistoryRequest::Watch(None)), is_reply).unwrap();
    for index in 0..12 {
        writer.call(&add_request(&format!("{index} {}", "-".repeat(1_000_000)), None), is_reply).unwrap();
    }
    let told =
        await_event(&mut watcher, |event| if let Event::Error { message, .. } = event { Some(message) } else { None });
    assert_mentions(&told, &["watch has ended"]);
}

#[test]
fn half_frames_hold_only_the_memory_of_what_was_sent() {
    let (sandbox, peak) = warmed_up();
    let size_before = daemon_figure(&sandbox, "VmData");
    let half = |_| {
        let mut stream = raw_connection(&sandbox);
        stream.write_all(&[&(FRAME_BYTES as u32).to_le_bytes()[..], b"only this"].concat()).unwrap();
        stream
    };
    let streams: Vec<_> = (0..200).map(half).collect();
    let silent = UnixStream::connect(sandbox.socket()).unwrap();
    assert_unharmed(&sandbox, peak, 8);
    assert!(daemon_figure(&sandbox, "VmData") < size_before + (100 << 10));
    drop((streams, silent));
    wait_until("they are forgotten", || status(&sandbox).connections == 1);
}

#[test]
fn a_flood_of_requests() {
    let (sandbox, peak) = warmed_up();
    let (stream, received) = (raw_connection(&sandbox), AtomicUsize::new(0));
    let burst =
        [framed(&Request::GetState), framed(&Request::Configure(vec![Setting::Color(true)]))].concat().repeat(999);
    std::thread::scope(|scope| {
        scope.spawn(|| while (&stream).write_all(&burst).is_ok() {});
        scope.spawn(|| {
            while let Ok(count @ 1..) = (&stream).read(&mut [0; 1 << 16]) {
                received.fetch_add(count, Relaxed);
            }
        });
        let bystander = scope.spawn(|| {
            wait_until("the flood is under way", || received.load(Relaxed) > 100_000);
            assert_unharmed(&sandbox, peak, 8);
        });
        let outcome = bystander.join();
        stream.shutdown(std::net::Shutdown::Both).unwrap();
        outcome.unwrap();
    });
}

#[test]
fn callbacks_that_never_answer() {
    let (sandbox, peak) = warmed_up();
    let validate = ReadOption::Until(editd_protocol::Until::ClientAgrees);
    let _waiting =
        [(ReadOption::Complete, "a\t"), (ReadOption::Decorate, "a"), (validate, "a\r")].map(|(option, keys)| {
            let mut connection = sandbox.connect();
            connection.queue(&relayed_read([option])).unwrap();
            connection.queue(&Request::Input(keys.into())).unwrap();
            let question: Question = await_event(&mut connection, |event| {
                if let Event::Ask { question, .. } = event { Some(question) } else { None }
            });
            (connection, question)
        });
    assert_unharmed(&sandbox, peak, 8);
}

#[test]
fn a_huge_paste() {
    const BYTES: usize = 8 << 20;
    let (sandbox, peak) = warmed_up();
    let resident = daemon_figure(&sandbox, "RssAnon");
    let half = "0123456789abcde ".repeat(BYTES / 32);
    for mode in BOTH_MODES {
        let mut terminal = sandbox.readline(&[mode, &["--no-history"]].concat());
        let mut bystander = sandbox.readline(&["--no-history"]);
        terminal.type_keys(format!("\x1b[200~{half}"));
        bystander.type_keys("meanwhile\r");
        terminal.type_keys(format!("{half}\x1b[201~\r"));
        assert_eq!(bystander.line(), "meanwhile");
        assert!(terminal.line() == half.repeat(2));
    }
    assert_unharmed(&sandbox, peak, 64);
    wait_until("the memory is given back", || daemon_figure(&sandbox, "RssAnon") < resident + (4 << 10));
}

#[test]
fn running_out_of_descriptors() {
    let sandbox = Sandbox::new();
    sandbox.add("other", &["stored"]);
    sandbox.run(&["daemon", "stop"]).success();
    start_daemon_after(&sandbox, "ulimit -n 64");
    let (mut open, mut connections) = (typed(&sandbox, &[], "half"), Vec::new());
    let is_served = |connection: &mut Connection| connection.call(&Request::GetState, |_| true).is_ok();
    let mut connect = || {
        let mut connection = Connection::at(&sandbox.socket()).unwrap();
        is_served(&mut connection).then(|| connections.push(connection))
    };
    while connect().is_some() {}
    assert_mentions(&complaint(sandbox.run(&["history", "list"])), &["cannot take another client", "ulimit -n"]);

    // With room for a connection and none for a terminal, the client relays. The database can still be read.
    connections.pop();
    assert!(is_served(&mut connections[0]));
    let mut last = sandbox.readline(&["-H", "other"]);
    last.type_keys(format!("{UP}!"));
    last.wait_for_row("stored!");

    sandbox.run(&["daemon", "restart"]).success();
    for (terminal, line) in [(&mut open, "half"), (&mut last, "stored!")] {
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), line);
    }
}

#[test]
fn many_reads_leave_no_descriptor_behind() {
    let sandbox = Sandbox::new();
    let terminal = Terminal::spawn(sandbox.command("sleep").arg("600"));
    let read_once = || {
        let mut connection = Connection::at(&sandbox.socket()).unwrap();
        connection.queue(&Request::Read(vec![ReadOption::TimeoutMs(0)])).unwrap();
        connection.send_some(Some(terminal.slave()));
        connection.reply(|event| matches!(event, Event::Finished(_))).unwrap();
    };
    sandbox.add("default", &["opened"]);
    let before = daemon_files(&sandbox).len();
    (0..500).for_each(|_| read_once());
    wait_until("all are closed", || daemon_files(&sandbox).len() <= before);
}
