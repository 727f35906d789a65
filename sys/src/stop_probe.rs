//! Asks again and again whether one process is stopped.

use std::time::Duration;

use nix::time::clock_getcpuclockid;
use nix::unistd::Pid;

use crate::process;

/// A process has to run in order to stop, and its processor time is far cheaper to learn than its state.
#[derive(Default)]
pub struct StopProbe {
    /// The time that it had used when it was last seen not to be stopped.
    used: Option<Duration>,
}

impl StopProbe {
    pub fn is_stopped(&mut self, pid: u32) -> bool {
        let used = processor_time(pid);
        if used.is_some() && used == self.used {
            return false;
        }
        let is_stopped = process::is_stopped(pid);
        self.used = used.filter(|_| !is_stopped);
        is_stopped
    }
}

/// None from a system that counts it in ticks, and so can miss a short run.
fn processor_time(pid: u32) -> Option<Duration> {
    let time = Duration::from(clock_getcpuclockid(Pid::from_raw(pid as i32)).ok()?.now().ok()?);
    (time.subsec_nanos() % 1000 != 0).then_some(time)
}

#[cfg(test)]
mod tests {
    use nix::sys::signal::{Signal, kill};
    use nix::sys::wait::{WaitPidFlag, waitpid};

    use super::*;

    #[test]
    fn each_stop_is_seen_however_often_the_sleeper_was_probed() {
        let mut child = std::process::Command::new("sleep").arg("600").spawn().unwrap();
        let (pid, mut probe) = (Pid::from_raw(child.id() as i32), StopProbe::default());
        let seen = [Signal::SIGSTOP, Signal::SIGCONT].repeat(50).into_iter().map(|signal| {
            (0..20).for_each(|_| _ = probe.is_stopped(child.id()));
            kill(pid, signal).unwrap();
            waitpid(pid, Some(WaitPidFlag::WUNTRACED | WaitPidFlag::WCONTINUED)).unwrap();
            // It tells its parent just before it leaves the processor.
            let is_stopped = signal == Signal::SIGSTOP;
            (0..1_000_000).any(|_| probe.is_stopped(child.id()) == is_stopped)
        });
        let seen: Vec<_> = seen.collect();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(seen, [true; 100]);
    }
}
