//! Carries keys, output and signals between the user's terminal and the wrapped program.

use std::io;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use editd::session::edit_externally;
use editd_protocol::{Answer, Ending, Modes, Request, frame};
use editd_sys::ModesExt;
use editd_sys::signals::Signal::{
    self, SIGCHLD, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP, SIGUSR1, SIGUSR2, SIGWINCH,
};
use editd_sys::signals::Signals;
use editd_sys::{self as sys, process, terminal};
use editd_text as text;

use super::child::{Child, Fate};
use super::console::Console;
use super::line::{LineEditor, LineEvent};
use super::throttle::Throttle;

const CAUGHT: [Signal; 10] = [SIGCHLD, SIGWINCH, SIGCONT, SIGTSTP, SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2];
const SEND_RETRY: Duration = Duration::from_millis(2);
const BLOCK_BYTES: usize = 16 << 10;

pub struct Relay {
    console: Console,
    signals: Signals,
    is_open: bool,
    throttle: Throttle,
    /// False once the daemon has failed; keys then pass through.
    edits: bool,
}

impl Relay {
    pub fn prepare() -> io::Result<Self> {
        let console = Console::open()?;
        Ok(Self {
            console,
            signals: Signals::catch(&CAUGHT)?,
            is_open: true,
            throttle: Throttle::default(),
            edits: true,
        })
    }

    pub fn original(&self) -> &Modes {
        self.console.original()
    }

    pub fn run(mut self, mut child: Child, mut editor: LineEditor) -> io::Result<Fate> {
        self.console.go_raw()?;
        loop {
            if let Some(fate) = self.take_signals(&mut child, &mut editor)? {
                self.close(&mut editor);
                // A process that it left behind may go on printing, so the last words have a bound.
                (0..64).take_while(|_| self.carry_output(&child, &mut editor)).count();
                return Ok(fate);
            }
            if editor.takes_output() {
                self.carry_output(&child, &mut editor);
            }
            child.send_keys(&[]);
            if let Err(error) = self.advance(&mut child, &mut editor) {
                self.close(&mut editor);
                self.edits = false;
                self.console.notify(&format!("going on without line editing: {error}"));
            }
            let [socket, ..] = editor.session.sources();
            let keys = self.takes_keys(&child, &editor).then(|| self.console.as_fd());
            let sources = [socket, keys, editor.takes_output().then(|| child.as_fd()), Some(self.signals.as_fd())];
            let retry = child.has_unsent().then(|| Instant::now() + SEND_RETRY);
            // A signal ends the wait with an error, and is taken next.
            let _ = sys::wait_readable(
                sources,
                [editor.deadline(), self.throttle.wait_until, retry].into_iter().flatten().min(),
            );
        }
    }

    /// False when there was none.
    fn carry_output(&mut self, child: &Child, editor: &mut LineEditor) -> bool {
        let mut block = [0; BLOCK_BYTES];
        let read = child.read(&mut block);
        let output = self.console.unseen(read);
        if !output.is_empty() && (!editor.is_open() || editor.show(output).is_err()) {
            self.console.write(output);
        }
        !read.is_empty()
    }

    /// Takes the editor off the screen, and returns the text that was typed in it.
    fn close(&mut self, editor: &mut LineEditor) -> String {
        let (ending, row) = editor.close();
        if ending.is_some() {
            self.console.pastes.editor_closed();
            self.console.row.clear();
            self.console.write(&row);
        }
        if let Some(Ending::Cancelled { text, .. } | Ending::Line(text)) = ending { text } else { String::new() }
    }

    fn takes_keys(&self, child: &Child, editor: &LineEditor) -> bool {
        self.is_open
            && self.throttle.wait_until.is_none()
            && !child.has_unsent()
            && (editor.wants_keys || !editor.is_open())
    }

    fn advance(&mut self, child: &mut Child, editor: &mut LineEditor) -> editd::Result<()> {
        self.follow_editor(child, editor)?;
        if let Some(row) = self.throttle.next_row(|| sys::is_readable(self.console.as_fd())) {
            let modes = child.modes()?;
            self.console.echo_early(&row, &modes);
            child.send_text(&row, &modes);
        }
        let has_keys = self.takes_keys(child, editor) && sys::is_readable(self.console.as_fd());
        // Looked at after the keys have come, so that none is shown once echo is off.
        let modes = child.modes()?;
        let wants_editing = self.edits && modes.is_line_mode() && modes.echoes();
        if editor.is_open() && !wants_editing {
            let typed = self.close(editor);
            child.send_text(&typed, &modes);
        }
        // More output may be the rest of a character or an escape sequence.
        if !editor.is_open() && !sys::is_readable(child.as_fd()) {
            self.console.mark_pastes(wants_editing);
        }
        if !editor.is_open() && !editor.first_keys.is_empty() {
            let keys = std::mem::take(&mut editor.first_keys);
            return self.deliver(keys, wants_editing, child, editor);
        }
        if !has_keys {
            return Ok(());
        }
        let mut keys = self.console.read_keys(modes.is_line_mode());
        let chars = modes.control_chars();
        let last = keys.last().copied();
        let is = |special: u8| special != 0 && last == Some(special);
        let is_signal = modes.sends_signals() && (is(chars.suspend) || is(chars.interrupt) || is(chars.quit));
        if keys.is_empty() {
            self.is_open = false;
            child.signal_group(SIGHUP);
        } else if is_signal && is(chars.suspend) && !child.runs_a_job() {
            keys.pop();
            self.deliver(keys, wants_editing, child, editor)?;
            child.signal_group(SIGSTOP);
        } else {
            let is_bare_eof = keys.len() == 1 && is(chars.eof) && !editor.is_open();
            self.deliver(keys, wants_editing && !is_signal && !is_bare_eof, child, editor)?;
            if modes.is_line_mode() && !editor.is_open() && (is(b'\r') || is(b'\n') || is(chars.eof)) {
                self.throttle.wait();
            }
        }
        Ok(())
    }

    fn deliver(
        &mut self,
        mut keys: Vec<u8>,
        to_editor: bool,
        child: &mut Child,
        editor: &mut LineEditor,
    ) -> editd::Result<()> {
        if !to_editor {
            let typed = self.close(editor);
            self.console.write(text::harmless(&typed).as_bytes());
            self.console.pastes.unmark(&mut keys);
            child.send_keys(&keys);
            frame::wipe(&mut keys);
        } else if !keys.is_empty() {
            if !editor.is_open() {
                editor.open(self.console.row.prompt(), String::new())?;
                self.follow_editor(child, editor)?;
            }
            editor.feed(keys)?;
        }
        Ok(())
    }

    fn follow_editor(&mut self, child: &mut Child, editor: &mut LineEditor) -> editd::Result<()> {
        while let Some(step) = editor.advance()? {
            match step {
                LineEvent::Entered => {
                    let line = self.close(editor);
                    if let Err(error) = editor.record(&line) {
                        self.console.notify(&format!("the line was not recorded: {error}"));
                    }
                    self.throttle.queue(&line);
                }
                LineEvent::EditExternally { id, line } => {
                    self.console.restore();
                    let edited = edit_externally(&line, self.console.as_fd());
                    self.console.go_raw()?;
                    editor.session.send(Request::Answer { id, answer: Answer::Edited(edited) })?;
                }
                LineEvent::Ended(ending) => self.pass_on(ending, child, editor)?,
            }
        }
        Ok(())
    }

    /// The editor has ended by itself, and left the cursor on a fresh row.
    fn pass_on(&mut self, ending: Ending, child: &mut Child, editor: &mut LineEditor) -> editd::Result<()> {
        self.close(editor);
        self.console.row.clear();
        self.console.pastes.editor_closed();
        match ending {
            Ending::Line(line) => {
                editor.record(&line)?;
                child.send_text(&(line + "\n"), &child.modes()?);
            }
            Ending::EndOfFile => child.send_keys(&[child.modes()?.control_chars().eof]),
            Ending::Interrupt => child.signal_foreground(SIGINT),
            Ending::Quit => child.signal_foreground(SIGQUIT),
            Ending::Failed(message) => self.console.notify(&message),
            _ => {}
        }
        Ok(())
    }

    fn take_signals(&mut self, child: &mut Child, editor: &mut LineEditor) -> io::Result<Option<Fate>> {
        while let Some(signal) = self.signals.take() {
            match signal {
                SIGCHLD => match child.fate() {
                    Some(Fate::Stopped) => self.stop_with(child, editor)?,
                    None => {}
                    fate => return Ok(fate),
                },
                SIGWINCH => self.resize(child, editor),
                SIGCONT if self.console.is_raw() => {}
                SIGCONT => self.console.go_raw()?,
                // The program leads a session, and the kernel ignores SIGTSTP there.
                SIGTSTP => child.signal_group(SIGSTOP),
                SIGINT | SIGQUIT => child.signal_foreground(signal),
                _ => child.signal(signal),
            }
        }
        Ok(None)
    }

    fn resize(&self, child: &Child, editor: &mut LineEditor) {
        child.copy_size();
        // A daemon that has gone is noticed at the next step.
        let _ = editor.session.send(Request::Resize(terminal::size(self.console.as_fd())));
    }

    /// The program has stopped, so this job does; after `fg` both carry on.
    fn stop_with(&mut self, child: &Child, editor: &mut LineEditor) -> io::Result<()> {
        let typed = self.close(editor);
        let prompt = self.console.row.prompt();
        self.console.restore();
        self.signals.uncaught(&[SIGTSTP], || process::signal_job(self.console.as_fd(), SIGTSTP));
        child.signal_group(SIGCONT);
        while terminal::in_background(self.console.as_fd()) {
            let waited =
                self.signals.uncaught(&[SIGTERM, SIGHUP], || terminal::wait_for_foreground(self.console.as_fd()));
            sys::allow_interruption(waited)?;
        }
        self.console.go_raw()?;
        self.resize(child, editor);
        self.console.row.clear();
        if typed.is_empty() || editor.open(prompt.clone(), typed).is_err() {
            self.console.write(prompt.text.as_bytes());
        }
        Ok(())
    }
}
