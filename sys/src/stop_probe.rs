//! Asks again and again whether a process is stopped.

use std::fs::File;

use crate::platform::{open_state, state_in};

/// Keeps the last process's file open, since opening it costs more than all the rest of a key.
#[derive(Default)]
pub struct StopProbe(Option<(u32, File)>);

impl StopProbe {
    pub fn is_stopped(&mut self, pid: u32) -> bool {
        // The file of a process that has ended gives nothing, even if its id is in use again.
        let state = self.state_of(pid).or_else(|| {
            self.0 = open_state(pid).map(|file| (pid, file));
            self.state_of(pid)
        });
        state == Some(b'T')
    }

    fn state_of(&self, pid: u32) -> Option<u8> {
        self.0.as_ref().filter(|(open, _)| *open == pid).and_then(|(_, file)| state_in(file))
    }
}
