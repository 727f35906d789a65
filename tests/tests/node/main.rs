//! The Node SDK, driven through `scenario.js` on real pseudo-terminals.

mod callbacks;
mod drop_in;
mod fallback;
mod faults;
mod jobs;
mod lines;
mod mistakes;
mod package;
mod prompts;
mod released;
mod stdin;

use std::path::PathBuf;
use std::process::Command;

use editd_tests::{PROMPT, Sandbox, Terminal, has_program, repository, wait_until};
use nix::sys::signal::Signal;

/// Without and with the `worker` option, by which the released SDK moves keys to a thread.
const BOTH_THREADS: [&str; 2] = ["main", "worker"];

fn beside_us(name: &str) -> PathBuf {
    repository().join("tests/tests/node").join(name)
}

/// `None` when Node is not installed.
fn sandbox() -> Option<Sandbox> {
    has_program("node").then(Sandbox::new)
}

fn scenario(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let mut command = sandbox.command("node");
    command.arg(beside_us("scenario.js")).args(arguments);
    command
}

/// Starts a scenario, and waits for its prompt.
#[track_caller]
fn prompt(sandbox: &Sandbox, arguments: &[&str]) -> Terminal {
    Terminal::at_prompt(&mut scenario(sandbox, arguments), PROMPT)
}

/// A scenario that has `ab` typed.
#[track_caller]
fn half_typed(sandbox: &Sandbox, arguments: &[&str]) -> Terminal {
    let terminal = prompt(sandbox, arguments);
    terminal.type_keys("ab");
    terminal.wait_for_row("ready> ab");
    terminal
}

/// Has the scenario take its next step.
fn send_news(terminal: &Terminal) {
    terminal.signal(Signal::SIGUSR2);
}

#[track_caller]
fn wait_for_file(sandbox: &Sandbox, name: &str) {
    wait_until(&format!("the file {name} is made"), || sandbox.home().join(name).exists());
}
