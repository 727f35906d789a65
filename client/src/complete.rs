//! The sources of completion that the command line can name.

use std::ffi::{OsStr, OsString};
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use editd::{Candidate, Completion};
use editd_protocol::sys::{self, process};
use editd_protocol::text::{Charset, decode_file};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use crate::words;

/// A command's output past this is dropped.
const OUTPUT_BYTES: usize = 16 << 20;
/// How often a running command's question is checked for being withdrawn.
const CHECK_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Clone, clap::Args)]
pub struct Sources {
    /// Complete these words, split by the usual quoting rules, instead of file names
    #[arg(long, value_name = "'A B'", allow_hyphen_values = true, value_parser = words::text())]
    words: Option<String>,
    /// Complete with what this shell command prints: a candidate a line, with an optional tab and description
    ///
    /// The command gets the line's words in "$@", and EDITD_LINE, EDITD_CURSOR (in characters), EDITD_WORD (what is
    /// typed of the word at the cursor) and EDITD_WORD_INDEX (from 0) in its environment.
    #[arg(long, value_name = "CMD")]
    complete_cmd: Option<OsString>,
}

fn word_list(list: &str) -> Vec<Candidate> {
    let tokens = editd_tokenizer::split_entered(list);
    // A lone apostrophe, as in `don't`, is just a letter.
    let complete = tokens.status == editd::TokenStatus::Complete;
    if complete {
        tokens.argv.into_iter().map(Into::into).collect()
    } else {
        list.split_whitespace().map(Into::into).collect()
    }
}

impl Sources {
    pub fn are_file_names(&self) -> bool {
        self.words.is_none() && self.complete_cmd.is_none()
    }

    /// What these sources offer; file names when there are none.
    pub fn candidates(&self, request: &Completion) -> Vec<Candidate> {
        if self.are_file_names() {
            return editd::complete_file_name(&request.word);
        }
        let printed = self.complete_cmd.iter().flat_map(|command| ask(command, request).unwrap_or_default());
        self.words.iter().flat_map(|list| word_list(list)).chain(printed).collect()
    }
}

fn ask(script: &OsStr, request: &Completion) -> io::Result<Vec<Candidate>> {
    let charset = Charset::from_env();
    let encoded = |text: &str| OsStr::from_bytes(&charset.encode(&text.replace('\0', ""))).to_owned();
    let cursor = request.line.get(..request.cursor).map_or(0, |before| before.chars().count());
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(script).arg("sh").args(request.words.iter().map(|word| encoded(word)));
    command.env("EDITD_LINE", encoded(&request.line)).env("EDITD_CURSOR", cursor.to_string());
    command.env("EDITD_WORD", encoded(&request.word)).env("EDITD_WORD_INDEX", request.word_index.to_string());
    // With no way to the terminal, it can neither take a key nor garble the line.
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = process::detach(&mut command).spawn()?;
    let running = Running::note(Pid::from_raw(child.id() as i32));
    let output = child.stdout.take().map(|stdout| collect(stdout, request));
    drop(running);
    child.wait()?;
    let candidate = |line: &str| match line.split_once('\t') {
        Some((text, description)) => Candidate::described(text, description),
        None => line.into(),
    };
    let output = output.transpose()?.unwrap_or_default();
    Ok(decode_file(&output).lines().filter(|line| !line.is_empty()).map(candidate).collect())
}

fn collect(mut stdout: std::process::ChildStdout, request: &Completion) -> io::Result<Vec<u8>> {
    let (mut output, mut block) = (Vec::new(), [0; 16 << 10]);
    while !request.is_cancelled() && output.len() < OUTPUT_BYTES {
        if sys::wait_readable([Some(stdout.as_fd())], Some(Instant::now() + CHECK_INTERVAL)).is_ok_and(|[ready]| ready)
        {
            match stdout.read(&mut block)? {
                0 => break,
                count => output.extend(&block[..count]),
            }
        }
    }
    Ok(output)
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
