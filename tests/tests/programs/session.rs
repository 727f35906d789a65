//! Types the same keys at a program on either library, and compares the screens.

use editd_sys::ModesExt;
use editd_tests::keys::{LEFT, UP};
use editd_tests::{SHELL_PROMPT, Sandbox, Terminal, has_program, wait_until};

/// What Ctrl-C does to a half-typed line.
#[derive(Clone, Copy, PartialEq)]
pub enum Interrupt {
    /// There is a new prompt.
    DropsLine,
    KeepsLine,
    EndsProgram,
}

pub struct Program<'a> {
    /// For the shell.
    pub command: &'a str,
    pub history: &'a str,
    pub prompt: &'a str,
    /// A line in which `#` stands for a number, and which prints that number plus one, or an error that quotes the line.
    pub successor: &'a str,
    /// What is typed before Tab, and what the line then holds.
    pub completion: (&'a str, &'a str),
    pub interrupt: Interrupt,
}

struct Session<'a> {
    program: &'a Program<'a>,
    sandbox: &'a Sandbox,
    terminal: Terminal,
    /// The screens that the system's library gave: this session adds to them, or must give them in turn.
    screens: &'a mut Vec<Vec<String>>,
    is_ours: bool,
}

impl Program<'_> {
    pub fn compare(&self) {
        if !has_program(self.command.split(' ').next().unwrap()) {
            return;
        }
        let mut screens = Vec::new();
        for is_ours in [false, true] {
            println!("on {} library", if is_ours { "our" } else { "the system's" });
            let sandbox = Sandbox::new();
            sandbox.write("uniquefile.txt", "");
            sandbox.write(".config/editd/config.toml", "[editor]\nsuggestions = false");
            let mut session = Session::start(self, &sandbox, &mut screens, is_ours);
            session.edit_and_complete();
            session.suspend();
            session.resize();
            let mut unused = Vec::new();
            let second = is_ours.then(|| Session::start(self, &sandbox, &mut unused, is_ours));
            session.evaluate(1400);
            if let Some(second) = second {
                wait_until("the line is shared", || sandbox.history(self.history).contains(&self.line(1400)));
                second.terminal.type_keys(UP);
                second.wait_for_line(&self.line(1400));
            }
            session.interrupt();
        }
        assert_eq!(screens, Vec::<Vec<String>>::new(), "all screens were compared");
    }

    fn line(&self, number: u32) -> String {
        self.successor.replace('#', &number.to_string())
    }
}

impl<'a> Session<'a> {
    fn start(program: &'a Program, sandbox: &'a Sandbox, screens: &'a mut Vec<Vec<String>>, is_ours: bool) -> Self {
        // Debian's own programs come before a version manager's.
        let runner = if is_ours { "edclient run --" } else { "" };
        sandbox.write("start", format!("PATH=/usr/bin:$PATH exec {runner} {}", program.command));
        let terminal = sandbox.shell("bash");
        terminal.resize(60, 80);
        terminal.type_keys("sh start\r");
        let session = Self { program, sandbox, terminal, screens, is_ours };
        // Where the program has no prompt, the shell's could pass for it.
        wait_until("the program runs", || session.terminal.foreground().as_raw() as u32 != session.terminal.pid());
        session.wait_for_line("");
        session.wait_until_idle();
        session
    }

    /// Waits until the program takes keys, with this line before the cursor's row ends.
    #[track_caller]
    fn wait_for_line(&self, line: &str) {
        self.terminal.wait_for_row(&format!("{}{line}", self.program.prompt));
        wait_until("the program takes keys", || !self.terminal.modes().is_line_mode());
    }

    /// What a signal or a key does while the program is still at work depends on where it has got to, on either library.
    fn wait_until_idle(&self) {
        let is_asleep = |pid: u32| {
            let threads = std::fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
            let mut states =
                threads.map(|thread| std::fs::read_to_string(thread.path().join("stat")).unwrap_or_default());
            states.all(|state| ![") R ", ") D ", ") T "].iter().any(|busy| state.contains(busy)))
        };
        // One look can miss work that passes from one process to another.
        wait_until("all are asleep", || (0..3).all(|_| self.sandbox.processes().into_iter().all(is_asleep)));
    }

    fn clear(&self) {
        self.terminal.type_keys("\x0c");
        self.terminal.wait_until("the screen is cleared", |screen| screen.cursor_position().0 == 0);
    }

    #[track_caller]
    fn checkpoint(&mut self) {
        if self.is_ours {
            let expected = self.screens.remove(0);
            self.terminal.wait_for_rows(&expected.iter().map(String::as_str).collect::<Vec<_>>());
        } else {
            self.wait_until_idle();
            self.screens.push(self.terminal.rows());
        }
    }

    #[track_caller]
    fn enter(&self, number: u32) {
        self.terminal.type_keys("\r");
        let (sum, line) = ((number + 1).to_string(), self.program.line(number));
        self.terminal.wait_until("the line has run", |screen| {
            screen.contents().contains(&sum)
                || screen.contents().matches(&line).count() > 1 && screen.contents().contains("Error")
        });
        self.wait_for_line("");
    }

    #[track_caller]
    fn evaluate(&self, number: u32) {
        self.terminal.type_keys(self.program.line(number));
        self.enter(number);
    }

    fn edit_and_complete(&mut self) {
        self.clear();
        let line = self.program.line(1100);
        let (first, rest) = line.split_at(1);
        self.terminal.type_keys(format!("junk\x01\x0b{rest}x{LEFT}\x04\x01{first}\x05"));
        self.wait_for_line(&line);
        self.enter(1100);
        self.terminal.type_keys(UP);
        self.wait_for_line(&line);
        let (typed, completed) = self.program.completion;
        self.terminal.type_keys(format!("\x01\x0b{typed}\t"));
        self.terminal.wait_for(completed.trim_end());
        self.terminal.type_keys("%");
        self.wait_for_line(&format!("{completed}%"));
        self.checkpoint();
        self.terminal.type_keys("\x01\x0b");
        self.wait_for_line("");
    }

    /// Libraries differ in whether they draw the line again after `fg`, so only what follows is compared.
    fn suspend(&mut self) {
        let line = self.program.line(1200);
        self.terminal.type_keys(&line);
        self.wait_for_line(&line);
        let job = self.terminal.foreground();
        self.wait_until_idle();
        self.terminal.type_keys("\x1a");
        self.terminal.wait_for_row(SHELL_PROMPT);
        self.terminal.type_keys("fg\r");
        // One that reads by callback is left in line mode until its next line, on either library.
        wait_until("the program is back", || self.terminal.foreground() == job);
        self.wait_until_idle();
        self.enter(1200);
        self.clear();
        self.evaluate(1250);
        self.checkpoint();
    }

    fn resize(&mut self) {
        self.clear();
        self.terminal.resize(60, 40);
        self.evaluate(1300);
        self.clear();
        self.terminal.type_keys(format!("{}end\x01%", "word ".repeat(12)));
        self.terminal.wait_until("the line has wrapped", |screen| {
            screen.contents().replace([' ', '\n'], "").contains(&format!("%{}end", "word".repeat(12)))
        });
        self.checkpoint();
        self.terminal.type_keys("\x01\x0b");
        self.wait_for_line("");
    }

    fn interrupt(&mut self) {
        self.clear();
        self.terminal.type_keys("half");
        self.wait_for_line("half");
        self.wait_until_idle();
        self.terminal.type_keys("\x03");
        match self.program.interrupt {
            Interrupt::EndsProgram => self.terminal.wait_for_row(SHELL_PROMPT),
            Interrupt::DropsLine => {
                self.wait_for_line("");
                self.evaluate(1500);
            }
            Interrupt::KeepsLine => {
                self.terminal.wait_until("the signal shows", |screen| {
                    screen.contents().contains("^C") || screen.cursor_position().0 > 0
                });
                wait_until("the program takes keys", || !self.terminal.modes().is_line_mode());
                self.terminal.type_keys("\x01\x0b\x0c");
                self.wait_for_line("");
                self.evaluate(1500);
            }
        }
        self.checkpoint();
    }
}
