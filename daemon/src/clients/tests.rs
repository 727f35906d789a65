//! No request is known to make the daemon panic, so this test panics in a client's turn itself.

use std::io::Read;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use editd_history::{Histories, Setup};
use editd_protocol::frame::{self, Buffer};
use editd_protocol::handshake::{self, Versions};
use editd_protocol::{Ending, Event, Modes, ReadOption, Request};
use editd_sys::ModesExt;
use editd_sys::paths;
use mio::{Events, Poll};
use nix::pty::{OpenptyResult, openpty};

use super::*;

struct Prompt {
    terminal: OpenptyResult,
    socket: UnixStream,
}

impl Prompt {
    fn open(clients: &mut Clients) -> Self {
        let (terminal, (socket, accepted)) = (openpty(None, None).unwrap(), UnixStream::pair().unwrap());
        let mut bytes = Versions::OURS.to_bytes().to_vec();
        frame::encode(&Request::Read(vec![ReadOption::Prompt("> ".into())]), &mut bytes).unwrap();
        socket::send(socket.as_fd(), &bytes, Some(terminal.slave.as_fd())).unwrap();
        clients.admit(accepted.into());
        Self { terminal, socket }
    }

    fn is_raw(&self) -> bool {
        !Modes::of(self.terminal.slave.as_fd()).unwrap().is_line_mode()
    }

    /// The last event, once the daemon has closed the connection.
    fn last_event(&mut self) -> Option<Event> {
        let mut received = Buffer::default();
        self.socket.read_to_end(received.tail()).unwrap();
        received.consume(handshake::LENGTH);
        std::iter::from_fn(|| received.take_frame()).last().map(Result::unwrap)
    }
}

fn run_until(poll: &mut Poll, clients: &mut Clients, condition: impl Fn(&Clients) -> bool) {
    let (mut events, deadline) = (Events::with_capacity(8), Instant::now() + Duration::from_secs(40));
    while !condition(clients) {
        assert!(Instant::now() < deadline, "gave up waiting");
        poll.poll(&mut events, Some(Duration::from_millis(1))).unwrap();
        clients.services.now = Instant::now();
        events.iter().for_each(|event| clients.note(event));
        clients.give_turns();
    }
}

#[test]
fn a_panic_ends_one_session_restores_its_terminal_and_logs_no_text() {
    let (mut poll, folder) = (Poll::new().unwrap(), tempfile::tempdir().unwrap());
    let setup = Setup { data_dir: Ok(folder.path().into()), wake: Arc::new(|| ()) };
    let services =
        Services::new(poll.registry().try_clone().unwrap(), Histories::open(setup), None, PathBuf::new(), None);
    let clients = &mut Clients::new(services);
    let (mut victim, mut bystander) = (Prompt::open(clients), Prompt::open(clients));
    run_until(&mut poll, clients, |_| victim.is_raw() && bystander.is_raw());

    let usual_hook = std::panic::take_hook();
    crate::log::start(Some(folder.path()));
    let outcome = clients.visit(0, |_, _| panic!("stumbled over `the text of a line`"));
    std::panic::set_hook(usual_hook);
    assert_eq!(outcome, None::<()>);
    run_until(&mut poll, clients, |clients| clients.slots[0].is_none());
    assert!(!victim.is_raw() && bystander.is_raw());
    let ending = victim.last_event();
    assert!(matches!(&ending, Some(Event::Finished(Ending::Failed(why))) if why.contains("internal error")));
    let log = std::fs::read_to_string(paths::log_file(folder.path())).unwrap();
    assert!(log.contains(&format!("panic at {}", file!())) && !log.contains("text of a line"), "{log}");

    nix::unistd::write(&bystander.terminal.master, b"unharmed\r").unwrap();
    run_until(&mut poll, clients, |_| !bystander.is_raw());
    bystander.socket.shutdown(std::net::Shutdown::Write).unwrap();
    run_until(&mut poll, clients, |clients| clients.slots[1].is_none());
    assert_eq!(bystander.last_event(), Some(Event::Finished(Ending::Line("unharmed".into()))));
}
