//! Takes invitations and passwords from a person or a pipe, since arguments are public.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use editd::{Editor, ReadOptions};
use editd_sync::address::{Address, Login};
use editd_text::Charset;

use crate::failure::Failure;
use crate::readline::pass_on_interrupt;

/// Of an invitation, a password or a file of certificates.
const INPUT_BYTES: u64 = 1 << 20;

#[derive(clap::Args)]
pub struct Access {
    /// Log in to NATS under this name. The password is asked for, or read from stdin
    #[arg(long, value_name = "NAME", conflicts_with = "token", requires = "address")]
    user: Option<String>,
    /// Log in to NATS with a token, which is asked for, or read from stdin
    #[arg(long, requires = "address")]
    token: bool,
    /// Use TLS, and trust the certificates in this PEM file in place of the system's
    #[arg(long, value_name = "FILE", requires = "address")]
    ca: Option<PathBuf>,
}

impl Access {
    pub fn add_to(self, address: &mut Address) -> Result<(), Failure> {
        let Address::Nats(nats) = address else {
            let is_unused = self.user.is_none() && !self.token && self.ca.is_none();
            return is_unused
                .then_some(())
                .ok_or(Failure::usage("--user, --token and --ca are for NATS, not a folder"));
        };
        if let Some(path) = &self.ca {
            (nats.ca, nats.tls) = (Some(read_file(path)?), true);
        }
        if let Some(user) = self.user {
            nats.login = Some(Login::Password { user, password: ask("password")? });
        } else if self.token {
            nats.login = Some(Login::Token(ask("token")?));
        }
        Ok(())
    }
}

/// Asks with no echo, or takes all of stdin.
pub fn ask(what: &str) -> Result<String, Failure> {
    let text = if io::stdin().is_terminal() {
        let mut editor = Editor::builder().no_history().build()?;
        let options = ReadOptions::new(format!("Paste the {what} (it is not shown): ")).secret(true);
        pass_on_interrupt(editor.readline(options), &editor)?
    } else {
        read(io::stdin()).map_err(|error| Failure::new(format!("cannot read the {what} from stdin: {error}")))?
    };
    match text.trim_end_matches(['\r', '\n']) {
        "" => Err(Failure::usage(format!("no {what} was given, so nothing was changed"))),
        text => Ok(text.to_owned()),
    }
}

fn read_file(path: &Path) -> Result<String, Failure> {
    File::open(path).and_then(read).map_err(|error| Failure::new(format!("cannot read {}: {error}", path.display())))
}

fn read(input: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    if input.take(INPUT_BYTES + 1).read_to_end(&mut bytes)? as u64 > INPUT_BYTES {
        return Err(io::Error::other(format!("it is over the limit of {} MiB", INPUT_BYTES >> 20)));
    }
    Ok(Charset::from_env().decode_file(&bytes))
}
