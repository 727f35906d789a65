//! A command on a real pseudo-terminal, and the screen that it draws.

use std::fs::File;
use std::io::Read;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use editd_protocol::{Modes, Size};
use editd_sys::ModesExt;
use editd_sys::{self as sys, process, terminal};
use nix::fcntl::OFlag;
use nix::pty::{PtyMaster, grantpt, posix_openpt, ptsname_r, unlockpt};
use nix::sys::signal::{Signal, kill, killpg};
use nix::unistd::Pid;

use crate::sandbox::shell_status;
use crate::{Output, comes_true};

const IDENTIFY: &[u8] = b"\x1b[0c";

#[derive(Clone, Copy)]
pub struct Window {
    pub rows: u16,
    pub columns: u16,
    /// Stdout is a pipe, as in `line=$(command)`; otherwise it is the terminal too.
    pub captures_stdout: bool,
}

impl Window {
    /// The default size, with stdout on the terminal.
    pub fn showing_stdout() -> Self {
        Self { captures_stdout: false, ..Self::default() }
    }
}

impl Default for Window {
    fn default() -> Self {
        Self { rows: 24, columns: 80, captures_stdout: true }
    }
}

struct Display {
    /// `None` once the window is closed.
    master: Option<Arc<PtyMaster>>,
    parser: vt100::Parser,
    bytes: Vec<u8>,
    stalled: bool,
}

impl Display {
    fn take_output(&mut self) {
        let mut block = [0; 16 << 10];
        let Some(master) = self.master.as_ref().filter(|_| !self.stalled) else { return };
        // The bound lets a test look at the screen of a program that never stops printing.
        for _ in 0..64 {
            let Ok(count @ 1..) = nix::unistd::read(master, &mut block) else { break };
            self.parser.process(&block[..count]);
            self.bytes.extend(&block[..count]);
            // As every terminal does, it says what it is. fish 4.1 and later wait for that.
            let arrived = &self.bytes[self.bytes.len().saturating_sub(count + IDENTIFY.len() - 1)..];
            for _ in arrived.windows(IDENTIFY.len()).filter(|bytes| *bytes == IDENTIFY) {
                let _ = nix::unistd::write(master, b"\x1b[?62c");
            }
        }
    }
}

/// Every wait shows the screen when it gives up.
pub struct Terminal {
    child: Child,
    slave: File,
    modes_before: Modes,
    display: Arc<Mutex<Display>>,
    pump: Option<JoinHandle<()>>,
    stdout: Option<JoinHandle<Vec<u8>>>,
}

impl Terminal {
    /// Runs the command as the leader of a new session, in the default [`Window`].
    pub fn spawn(command: &mut Command) -> Self {
        Self::spawn_in(command, Window::default())
    }

    /// As [`Self::spawn`], and waits for the command's prompt.
    #[track_caller]
    pub fn at_prompt(command: &mut Command, prompt: &str) -> Self {
        let terminal = Self::spawn(command);
        terminal.wait_for_prompt(prompt);
        terminal
    }

    pub fn spawn_in(command: &mut Command, window: Window) -> Self {
        let master = posix_openpt(OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC | OFlag::O_NONBLOCK).unwrap();
        grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
        let mut options = File::options();
        let slave = options
            .read(true)
            .write(true)
            .custom_flags(OFlag::O_NOCTTY.bits())
            .open(ptsname_r(&master).unwrap())
            .unwrap();
        terminal::set_size(slave.as_fd(), Size { rows: window.rows, columns: window.columns }).unwrap();
        let modes_before = Modes::of(slave.as_fd()).unwrap();
        let end = || Stdio::from(OwnedFd::from(slave.try_clone().unwrap()));
        command.stdin(end()).stderr(end()).stdout(if window.captures_stdout { Stdio::piped() } else { end() });
        // Tests that were started with `&` or `nohup` would hand these down as ignored.
        for signal in [Signal::SIGINT, Signal::SIGQUIT, Signal::SIGHUP] {
            sys::signals::set_ignored(signal, false);
        }
        let spawned = process::on_own_terminal(command).spawn();
        let mut child = spawned.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let stdout = child.stdout.take().map(|mut pipe| {
            std::thread::spawn(move || {
                let mut bytes = Vec::new();
                pipe.read_to_end(&mut bytes).unwrap();
                bytes
            })
        });
        let parser = vt100::Parser::new(window.rows.try_into().unwrap(), window.columns.try_into().unwrap(), 0);
        let display =
            Arc::new(Mutex::new(Display { master: Some(master.into()), parser, bytes: Vec::new(), stalled: false }));
        let shared = display.clone();
        Self { child, slave, modes_before, display, pump: Some(std::thread::spawn(move || pump(&shared))), stdout }
    }

    fn display(&self) -> MutexGuard<'_, Display> {
        up_to_date(&self.display)
    }

    /// Sends the bytes in one write, if the terminal has room for them.
    #[track_caller]
    pub fn type_keys(&self, keys: impl AsRef<[u8]>) {
        let master = self.display().master.clone().expect("the window is open");
        let mut keys = keys.as_ref();
        while !keys.is_empty() {
            match nix::unistd::write(&master, keys) {
                Ok(count) => keys = &keys[count..],
                Err(_) => assert!(
                    sys::wait_writable(master.as_fd(), Some(Instant::now() + crate::TIMEOUT)).unwrap_or(true),
                    "no keys are read"
                ),
            }
        }
    }

    pub fn screen(&self) -> vt100::Screen {
        self.display().parser.screen().clone()
    }

    /// The rows of the screen down to the last that is not blank, without trailing spaces.
    pub fn rows(&self) -> Vec<String> {
        rows_of(&self.screen())
    }

    /// Row and column, from 0.
    pub fn cursor(&self) -> (u16, u16) {
        self.screen().cursor_position()
    }

    /// Every byte that has been written to the terminal.
    pub fn bytes(&self) -> Vec<u8> {
        self.display().bytes.clone()
    }

    #[track_caller]
    pub fn wait_until(&self, what: &str, mut condition: impl FnMut(&vt100::Screen) -> bool) {
        if !comes_true(|| condition(&self.screen())) {
            panic!("gave up waiting until {what}; the cursor is at {:?} on\n{}", self.cursor(), self.rows().join("\n"));
        }
    }

    /// Waits until the text is anywhere on the screen.
    #[track_caller]
    pub fn wait_for(&self, text: &str) {
        self.wait_until(&format!("{text:?} is shown"), |screen| screen.contents().contains(text));
    }

    /// Waits until the screen has exactly these [`Self::rows`].
    #[track_caller]
    pub fn wait_for_rows(&self, rows: &[&str]) {
        self.wait_until(&format!("the rows are {rows:?}"), |screen| rows_of(screen) == rows);
    }

    /// Waits until the cursor's row, up to the cursor, ends in this text.
    #[track_caller]
    pub fn wait_for_row(&self, text: &str) {
        self.wait_until(&format!("the cursor is after {text:?}"), |screen| is_before_cursor(screen, text));
    }

    /// As [`Self::wait_for_row`], and also until the terminal has left line mode.
    #[track_caller]
    pub fn wait_for_prompt(&self, text: &str) {
        let is_open = |screen: &vt100::Screen| is_before_cursor(screen, text) && !self.modes().is_line_mode();
        self.wait_until(&format!("the prompt {text:?} is open"), is_open);
    }

    pub fn resize(&self, rows: u16, columns: u16) {
        let mut display = self.display();
        display.parser.screen_mut().set_size(rows.try_into().unwrap(), columns.try_into().unwrap());
        terminal::set_size(self.slave.as_fd(), Size { rows, columns }).unwrap();
    }

    /// Makes the terminal take no output, or take it again.
    pub fn stall(&self, stalled: bool) {
        self.display().stalled = stalled;
    }

    /// Closes the window.
    pub fn hang_up(&mut self) {
        self.display().master = None;
        self.pump.take().map(JoinHandle::join);
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.pid() as i32), signal).unwrap();
    }

    /// The process group that is in the foreground.
    pub fn foreground(&self) -> Pid {
        nix::unistd::tcgetpgrp(self.display().master.as_ref().expect("the window is open")).unwrap()
    }

    /// The program's side of the terminal.
    pub fn slave(&self) -> BorrowedFd<'_> {
        self.slave.as_fd()
    }

    pub fn modes(&self) -> Modes {
        Modes::of(self.slave()).unwrap()
    }

    /// Whether the modes are as before the command started, and bracketed paste is off.
    pub fn is_restored(&self) -> bool {
        self.modes() == self.modes_before && !self.screen().bracketed_paste()
    }

    /// Waits until the command has ended and its stdout has closed.
    #[track_caller]
    pub fn finish(&mut self) -> Output {
        let mut status = None;
        let has_ended = comes_true(|| {
            status = self.child.try_wait().unwrap();
            status.is_some()
        });
        assert!(has_ended, "the command does not end:\n{}", self.rows().join("\n"));
        self.wait_until("stdout is closed", |_| self.stdout.as_ref().is_none_or(JoinHandle::is_finished));
        let stdout = self.stdout.take().map(|reader| reader.join().unwrap()).unwrap_or_default();
        Output {
            status: status.map_or(-1, shell_status),
            stdout: String::from_utf8_lossy(&stdout).into(),
            stderr: String::new(),
        }
    }

    /// The one line that a command which must succeed has printed.
    #[track_caller]
    pub fn line(&mut self) -> String {
        let output = self.finish();
        let line = output.stdout.strip_suffix('\n').filter(|_| output.status == 0);
        line.unwrap_or_else(|| panic!("no line came back: {output:?}\n{}", self.rows().join("\n"))).to_owned()
    }

    /// Types the last keys and gives the [`Self::line`]. The command must have restored the terminal.
    #[track_caller]
    pub fn finish_with(mut self, keys: &str) -> String {
        self.type_keys(keys);
        let line = self.line();
        assert!(self.is_restored(), "the terminal is not restored after {line}");
        line
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = killpg(Pid::from_raw(self.pid() as i32), Signal::SIGKILL);
        }
        self.display().master = None;
        let _ = self.child.wait();
    }
}

fn up_to_date(display: &Mutex<Display>) -> MutexGuard<'_, Display> {
    let mut display = display.lock().unwrap_or_else(PoisonError::into_inner);
    display.take_output();
    display
}

/// Takes output even while the test is not looking, as a real terminal does.
fn pump(display: &Mutex<Display>) {
    const TICK: Duration = Duration::from_millis(50);
    loop {
        let (master, stalled) = match &*up_to_date(display) {
            Display { master: Some(master), stalled, .. } => (master.clone(), *stalled),
            _ => return,
        };
        let _ = sys::wait_readable([(!stalled).then(|| master.as_fd())], Some(Instant::now() + TICK));
    }
}

fn rows_of(screen: &vt100::Screen) -> Vec<String> {
    let mut rows: Vec<_> = screen.rows(0, screen.size().1.get()).map(|row| row.trim_end().to_owned()).collect();
    rows.truncate(rows.iter().rposition(|row| !row.is_empty()).map_or(0, |last| last + 1));
    rows
}

fn is_before_cursor(screen: &vt100::Screen, text: &str) -> bool {
    let (row, column) = screen.cursor_position();
    let cells = (0..column).filter_map(|column| screen.cell(row, column)).filter(|cell| !cell.is_wide_continuation());
    cells.map(|cell| if cell.has_contents() { cell.contents() } else { " " }).collect::<String>().ends_with(text)
}
