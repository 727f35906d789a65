//! Runs `--complete-cmd`.

use std::ffi::OsStr;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use editd::{Candidate, Completion};
use editd_sys::{self as sys, process};
use editd_text::Charset;
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

/// A command's output past this is dropped.
const OUTPUT_BYTES: usize = 16 << 20;
/// How often a running command's question is checked for being withdrawn.
const CHECK_INTERVAL: Duration = Duration::from_millis(20);

/// It is an error only if the command fails with no candidates and says why: `grep` fails in silence when none match.
pub fn ask(script: &OsStr, request: &Completion) -> io::Result<Vec<Candidate>> {
    let charset = Charset::from_env();
    let encoded = |text: &str| OsStr::from_bytes(&charset.encode(&text.replace('\0', ""))).to_owned();
    let cursor = request.line.get(..request.cursor).map_or(0, |before| before.chars().count());
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(script).arg("sh").args(request.words.iter().map(|word| encoded(word)));
    command.env("EDITD_LINE", encoded(&request.line)).env("EDITD_CURSOR", cursor.to_string());
    command.env("EDITD_WORD", encoded(&request.word)).env("EDITD_WORD_INDEX", request.word_index.to_string());
    // With no way to the terminal, it can neither take a key nor garble the line.
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = process::detach(&mut command).spawn()?;
    let running = Running::note(Pid::from_raw(child.id() as i32));
    let collected = collect(&mut child, request);
    drop(running);
    let status = child.wait()?;
    let [output, errors] = collected?.map(|bytes| charset.decode_file(&bytes));
    let candidate = |line: &str| match line.split_once('\t') {
        Some((text, description)) => Candidate::described(text, description),
        None => line.into(),
    };
    let candidates: Vec<_> = output.lines().filter(|line| !line.is_empty()).map(candidate).collect();
    match errors.lines().rfind(|line| !line.trim().is_empty()) {
        Some(cause) if candidates.is_empty() && !status.success() => Err(io::Error::other(cause)),
        _ => Ok(candidates),
    }
}

/// The command's stdout and stderr, until stdout ends.
fn collect(child: &mut Child, request: &Completion) -> io::Result<[Vec<u8>; 2]> {
    let mut pipes = [child.stdout.take().map(OwnedFd::from), child.stderr.take().map(OwnedFd::from)];
    let (mut collected, mut block) = ([Vec::new(), Vec::new()], [0; 16 << 10]);
    while !request.is_cancelled() && collected.iter().all(|bytes| bytes.len() < OUTPUT_BYTES) {
        let sources = pipes.each_ref().map(|pipe| pipe.as_ref().map(AsFd::as_fd));
        let ready = sys::wait_readable(sources, Some(Instant::now() + CHECK_INTERVAL)).unwrap_or_default();
        for ((pipe, bytes), _) in pipes.iter_mut().zip(&mut collected).zip(ready).filter(|&(_, is_ready)| is_ready) {
            match pipe.as_ref().map_or(Ok(0), |pipe| nix::unistd::read(pipe, &mut block))? {
                0 => *pipe = None,
                count => bytes.extend(&block[..count]),
            }
        }
        // Something that it left running may hold stderr open.
        if pipes[0].is_none() && (pipes[1].is_none() || !ready[1]) {
            break;
        }
    }
    Ok(collected)
}

/// The process groups of the commands that are running.
static RUNNING: std::sync::Mutex<Vec<Pid>> = std::sync::Mutex::new(Vec::new());

/// Kills a command's process group when dropped.
struct Running(Pid);

impl Running {
    fn note(group: Pid) -> Self {
        RUNNING.lock().iter_mut().for_each(|running| running.push(group));
        Self(group)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        RUNNING.lock().iter_mut().for_each(|running| running.retain(|&group| group != self.0));
        let _ = killpg(self.0, Signal::SIGKILL);
    }
}

/// Ends the commands that are still running, so that none outlives the read.
pub fn stop_commands() {
    for &group in RUNNING.lock().iter().flat_map(|running| running.iter()) {
        let _ = killpg(group, Signal::SIGKILL);
    }
}
