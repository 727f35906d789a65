//! What the end-to-end tests share: a private home with its own daemon, and pseudo-terminals with an emulated screen.
//!
//! ```no_run
//! let sandbox = editd_tests::Sandbox::new();
//! let mut terminal = sandbox.readline(&[]);
//! terminal.type_keys("hi\r");
//! assert_eq!(terminal.line(), "hi");
//! ```

mod built;
pub mod keys;
mod needs;
mod sandbox;
mod terminal;

use std::time::{Duration, Instant};

pub use built::{built, edclient, repository};
pub use needs::{can_mount, has, has_program, is_root};
pub use sandbox::{Output, PROMPT, SHELL_PROMPT, Sandbox};
pub use terminal::{Terminal, Window};

/// How long any wait may take. It is long, because a passing test never waits it out.
pub const TIMEOUT: Duration = Duration::from_secs(40);

/// The arguments of `edclient readline` for direct mode and for relay mode.
pub const BOTH_MODES: [&[&str]; 2] = [&[], &["--relay"]];

/// Waits for a condition that nothing announces.
#[track_caller]
pub fn wait_until(what: &str, condition: impl FnMut() -> bool) {
    assert!(comes_true(condition), "gave up waiting until {what}");
}

fn comes_true(mut condition: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + TIMEOUT;
    let mut pause = Duration::from_micros(500);
    while !condition() {
        if Instant::now() > deadline {
            return false;
        }
        std::thread::sleep(pause);
        pause = (pause * 2).min(Duration::from_millis(20));
    }
    true
}
