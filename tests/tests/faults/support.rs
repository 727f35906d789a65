//! Ways to talk to the daemon and to look at it.

use std::fs;
use std::io::Write;
use std::os::unix::net::UnixStream;
use std::process::Command;
use std::time::Instant;

use editd::connection::Connection;
use editd_protocol::handshake::Versions;
use editd_protocol::history::{HistoryRequest, NewEntry};
use editd_protocol::{DaemonStatus, Event, ReadOption, Relay, Request, Size, frame};
use editd_sys::process;
pub use editd_tests::keys::{LEFT, UP};
use editd_tests::{Output, PROMPT, Sandbox, TIMEOUT, Terminal, has_program, repository, wait_until};
pub use editd_tests::{can_mount, has, is_root};
use nix::sys::signal::Signal;

pub fn status(sandbox: &Sandbox) -> DaemonStatus {
    match sandbox.connect().call(&Request::Status, |event| matches!(event, Event::Status(_))) {
        Ok(Event::Status(status)) => status,
        other => panic!("{other:?}"),
    }
}

/// A read on a terminal that does not exist.
pub fn relayed_read(options: impl IntoIterator<Item = ReadOption>) -> Request {
    let relay = ReadOption::Relay(Relay { size: Size { rows: 24, columns: 80 }, ..Relay::default() });
    Request::Read(options.into_iter().chain([relay]).collect())
}

pub fn add_request(text: &str, token: Option<u64>) -> Request {
    let entry = NewEntry { text: text.into(), ..NewEntry::default() };
    Request::History(HistoryRequest::Add { history: Default::default(), entry, token })
}

/// Skips events until `pick` takes one.
#[track_caller]
pub fn await_event<T>(connection: &mut Connection, mut pick: impl FnMut(Event) -> Option<T>) -> T {
    loop {
        let event = connection.next_event(Some(Instant::now() + TIMEOUT)).unwrap().expect("the event comes");
        if let Some(picked) = pick(event) {
            return picked;
        }
    }
}

/// Returns once the clients have been sent what is on their screens: the daemon's timers fire in order.
pub fn await_drafts(sandbox: &Sandbox) {
    let is_finished = |event: &Event| matches!(event, Event::Finished(_));
    sandbox.connect().call(&relayed_read([ReadOption::TimeoutMs(20)]), is_finished).unwrap();
}

/// A connection that has sent its greeting, and whose bytes are the test's to choose.
pub fn raw_connection(sandbox: &Sandbox) -> UnixStream {
    let mut stream = UnixStream::connect(sandbox.socket()).unwrap();
    stream.set_read_timeout(Some(TIMEOUT)).unwrap();
    stream.write_all(&Versions::OURS.to_bytes()).unwrap();
    stream
}

pub fn framed(request: &Request) -> Vec<u8> {
    let mut bytes = Vec::new();
    frame::encode(request, &mut bytes).unwrap();
    bytes
}

/// Starts a daemon from a shell that has first run `setup`, such as `ulimit -n 64`.
pub fn start_daemon_after(sandbox: &Sandbox, setup: &str) {
    sandbox.script(&format!("{setup} && edclient daemon start")).success();
}

pub fn freeze_daemon(sandbox: &Sandbox) {
    let pid = sandbox.signal_daemon(Signal::SIGSTOP);
    wait_until("the daemon has stopped", || process::is_stopped(pid));
}

/// Shows that a new prompt can be edited and returns its line.
#[track_caller]
pub fn assert_serves(sandbox: &Sandbox) {
    let mut terminal = sandbox.readline(&["--no-history"]);
    terminal.type_keys("till here\x01s\r");
    assert_eq!(terminal.line(), "still here");
}

/// A prompt at which `text` has been typed.
#[track_caller]
pub fn typed(sandbox: &Sandbox, arguments: &[&str], text: &str) -> Terminal {
    let terminal = sandbox.readline(arguments);
    type_and_see(&terminal, text);
    terminal
}

#[track_caller]
pub fn type_and_see(terminal: &Terminal, text: &str) {
    terminal.wait_for_prompt(PROMPT);
    terminal.type_keys(text);
    terminal.wait_for_row(text);
}

/// Gives `check` programs that read two lines and print them: in Python in both modes, and in Node.
pub fn in_python_and_node(check: impl Fn(&Sandbox, &mut Command) + Sync) {
    let python = "import editd, sys; editor = editd.Editor(history='default', relay='relay' in sys.argv)\n\
                  for _ in 'ab': print(editor.readline('ready> '))";
    let node = "const editor = new (require('node').Editor)({ history: 'default' });
                (async () => { for (const _ of 'ab') console.log(await editor.readline('ready> ')); })()";
    let programs = [&["python3", "-c", python][..], &["python3", "-c", python, "relay"], &["node", "-e", node]];
    std::thread::scope(|scope| {
        for program in programs.into_iter().filter(|program| has_program(program[0])) {
            let check = &check;
            scope.spawn(move || {
                let (sandbox, sdk) = (Sandbox::new(), repository().join("sdk"));
                let mut command = sandbox.command(program[0]);
                check(
                    &sandbox,
                    command.args(&program[1..]).env("PYTHONPATH", sdk.join("python")).env("NODE_PATH", sdk),
                );
            });
        }
    });
}

/// The screen's text with no break where a row wraps.
pub fn shown(terminal: &Terminal) -> String {
    terminal.screen().contents()
}

/// The one line on stderr of a command that has failed.
#[track_caller]
pub fn complaint(output: Output) -> String {
    assert_eq!((output.status, output.stderr.lines().count()), (3, 1), "{output:?}");
    output.stderr
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} are not all in {text:?}");
}

/// A number in the daemon's `/proc/PID/status`.
pub fn daemon_figure(sandbox: &Sandbox, name: &str) -> u64 {
    let status = fs::read_to_string(format!("/proc/{}/status", sandbox.daemon_pid().unwrap())).unwrap();
    let value = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':')).unwrap();
    value.split_whitespace().next().unwrap().parse().unwrap()
}

/// What each of the daemon's descriptors is open on.
pub fn daemon_files(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(format!("/proc/{}/fd", sandbox.daemon_pid().unwrap())).unwrap().flatten();
    entries.filter_map(|entry| Some(fs::read_link(entry.path()).ok()?.to_str()?.to_owned())).collect()
}

pub fn database(sandbox: &Sandbox) -> rusqlite::Connection {
    let database = rusqlite::Connection::open(sandbox.data_dir().join("history.db")).unwrap();
    database.busy_timeout(TIMEOUT).unwrap();
    database
}

/// The texts in the database itself, which must pass its integrity check.
#[track_caller]
pub fn stored_texts(sandbox: &Sandbox) -> Vec<String> {
    let database = database(sandbox);
    assert_eq!(database.query_row("PRAGMA integrity_check", [], |row| row.get::<_, String>(0)).unwrap(), "ok");
    let mut statement = database.prepare("SELECT text FROM entries ORDER BY id").unwrap();
    statement.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}
