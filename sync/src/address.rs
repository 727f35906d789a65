//! Where a store is, and how to get in.

use std::ffi::OsStr;
use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// The history's token rules know it, so that an invitation is never recorded.
pub(crate) const INVITATION_PREFIX: &str = "editd-sync-";

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Address {
    Folder(PathBuf),
    Nats(Nats),
}

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Nats {
    /// Each is `HOST` or `HOST:PORT`.
    pub servers: Vec<String>,
    /// The rest of the cluster, as it was at setup.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub peers: Vec<String>,
    pub tls: bool,
    /// The certificates to trust in place of the system's, as PEM.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ca: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub login: Option<Login>,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Login {
    Password { user: String, password: String },
    Token(String),
}

impl Address {
    /// Reads a folder's path, or `nats://` or `tls://` addresses with commas between them. An error never quotes the
    /// text, which may hold a password.
    pub fn parse(text: &OsStr) -> Result<Self, String> {
        let text = text.to_str().ok_or("the folder's name is not UTF-8")?;
        if text.contains(INVITATION_PREFIX) && text.len() > 60 && !text.contains('/') {
            return Err(
                "other users can see arguments: run `edclient sync join` alone, and paste the invitation".into()
            );
        }
        if text.contains("://") {
            return Nats::parse(text).map(Self::Nats);
        }
        let looks_like_server = |(_, port): (&str, &str)| !text.contains('/') && port.parse::<u16>().is_ok();
        if text.rsplit_once(':').is_some_and(looks_like_server) {
            return Err("write a server as nats://HOST:PORT, or a folder of such a name as ./NAME".into());
        }
        let path = match (text.strip_prefix("~/"), std::env::home_dir()) {
            (Some(below), Some(home)) => home.join(below),
            _ => text.into(),
        };
        let path = std::path::absolute(path).map_err(|error| format!("the folder cannot be used: {error}"))?;
        Ok(Self::Folder(path.components().collect()))
    }
}

impl Nats {
    fn parse(text: &str) -> Result<Self, String> {
        let mut nats = Self::default();
        for url in text.split(',').map(str::trim) {
            let (scheme, rest) = url.split_once("://").unwrap_or(("nats", url));
            match scheme.to_ascii_lowercase().as_str() {
                "nats" => {}
                "tls" => nats.tls = true,
                _ => return Err("a store is a folder, nats://HOST:PORT or tls://HOST:PORT".into()),
            }
            let (login, server) = rest.rsplit_once('@').map_or((None, rest), |(login, server)| (Some(login), server));
            let server = server.trim_end_matches('/');
            let port = server.rsplit_once(':').map(|(_, port)| port).filter(|_| !server.ends_with(']'));
            let is_plain = |character: char| character.is_alphanumeric() || "-_.:[]".contains(character);
            if server.starts_with(':')
                || server.is_empty()
                || !server.chars().all(is_plain)
                || port.is_some_and(|port| port.parse::<u16>().is_err())
            {
                return Err("write the server as nats://HOST:PORT; in a password, write a comma as %2C".into());
            }
            nats.servers.push(server.to_owned());
            nats.login = nats.login.or(login.map(Login::parse));
        }
        Ok(nats)
    }
}

impl Login {
    fn parse(text: &str) -> Self {
        match text.split_once(':') {
            Some((user, password)) => Self::Password { user: unescape(user), password: unescape(password) },
            None => Self::Token(unescape(text)),
        }
    }
}

/// Undoes `%XX`.
fn unescape(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([&[byte], &part.as_bytes()[2..]].concat()),
            None => bytes.extend([b"%", part.as_bytes()].concat()),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Without the login.
impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folder(path) => path.display().fmt(formatter),
            Self::Nats(nats) => nats.fmt(formatter),
        }
    }
}

impl fmt::Display for Nats {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}://{}", if self.tls { "tls" } else { "nats" }, self.servers.join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_login_is_taken_out_of_the_address() {
        let nats = Nats::parse("tls://me:p%40ss:w%@a:1/, nats://[::1],b").unwrap();
        assert_eq!(nats.to_string(), "tls://a:1,[::1],b");
        assert!(nats.login == Some(Login::Password { user: "me".into(), password: "p@ss:w%".into() }));
        assert!(Nats::parse("nats://s3cret@a").unwrap().login == Some(Login::Token("s3cret".into())));
    }

    #[test]
    fn what_is_no_store_is_refused_without_being_quoted() {
        for text in ["", "s3://hunter2", "nats://", "nats://me:hunter2", "nats://a:99999", "hunter2:4222", "nats://a/b"]
        {
            let error = Address::parse(text.as_ref()).err().expect(text);
            assert!(!error.contains("hunter2"), "{error}");
        }
    }
}
