//! The Python SDK on pseudo-terminals. The programs are in sdk/python/tests; `EDITD_TEST_PYTHON` names an interpreter
//! to use in place of `python3`.

mod callbacks;
mod drop_in;
mod fallback;
mod faults;
mod features;
mod jobs;
mod package;
mod perl;
mod printing;
mod reading;
mod released;
mod steering;

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use editd_tests::{BOTH_MODES, Output, PROMPT, Sandbox, Terminal, Window, has_program, repository};

/// The interpreter itself, since a version manager's wrapper is slow and would stand between a signal and Python.
static PYTHON: LazyLock<String> = LazyLock::new(|| {
    let named = std::env::var_os("EDITD_TEST_PYTHON").unwrap_or("python3".into());
    Output::of(Command::new(named).args(["-c", "import sys; print(sys.executable, end='')"]), b"").success()
});

fn sdk() -> PathBuf {
    repository().join("sdk/python")
}

/// A sandbox in which Python finds the SDK.
struct Stage {
    sandbox: Sandbox,
    /// The arguments that choose direct or relay mode.
    mode: &'static [&'static str],
}

impl Stage {
    fn python(&self) -> Command {
        let mut command = self.sandbox.command(&*PYTHON);
        command.env("PYTHONPATH", sdk());
        command
    }

    fn scenario(&self, name: &str) -> Command {
        let mut command = self.python();
        command.arg(sdk().join("tests/scenarios.py")).arg(name).args(self.mode);
        command
    }

    /// Starts a scenario on a new terminal, and waits for its prompt.
    #[track_caller]
    fn start(&self, name: &str) -> Terminal {
        Terminal::at_prompt(&mut self.scenario(name), PROMPT)
    }

    /// Starts a command with its stdout on the terminal too, and waits for its prompt.
    #[track_caller]
    fn show(&self, command: &mut Command, prompt: &str) -> Terminal {
        let terminal = Terminal::spawn_in(command, Window::showing_stdout());
        terminal.wait_for_row(prompt);
        terminal
    }

    /// What a scenario prints after these keys.
    #[track_caller]
    fn play(&self, name: &str, keys: &str) -> String {
        self.start(name).finish_with(keys)
    }

    fn cue(&self, name: &str) {
        self.sandbox.write(name, "");
    }
}

fn with_python(test: impl FnOnce(&Stage)) {
    if has_program("python3") {
        test(&Stage { sandbox: Sandbox::new(), mode: &[] });
    }
}

fn in_both_modes(test: impl Fn(&Stage)) {
    if has_program("python3") {
        for mode in BOTH_MODES {
            println!("with {mode:?}");
            test(&Stage { sandbox: Sandbox::new(), mode });
        }
    }
}
