//! Yes-or-no questions.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;

use crate::failure::Failure;

/// Asks on stderr and reads one line of stdin. Anything but `y` or `yes` is a no.
pub fn confirm(question: &str) -> Result<bool, Failure> {
    let _ = write!(io::stderr(), "{question} [y/N] ");
    // Unbuffered, since what follows the answer belongs to the next reader.
    let mut input = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    let (mut answer, mut byte) = (Vec::new(), [0]);
    while answer.last() != Some(&b'\n') && answer.len() < 1024 && input.read(&mut byte)? > 0 {
        answer.extend(byte);
    }
    if !(input.is_terminal() && answer.ends_with(b"\n")) {
        let _ = writeln!(io::stderr());
    }
    if answer.is_empty() && !input.is_terminal() {
        return Err(Failure::usage("there is nobody to ask; add --yes to go ahead"));
    }
    Ok(matches!(answer.trim_ascii().to_ascii_lowercase().as_slice(), b"y" | b"yes"))
}
