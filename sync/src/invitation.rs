//! The settings as one word, for a person to carry to another machine.

use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use ring::digest::{SHA256, digest};

use crate::address::{Address, INVITATION_PREFIX as PREFIX};
use crate::error::{Error, Result};
use crate::settings::Settings;

const VERSION: u32 = 1;
const CHECKSUM_BYTES: usize = 6;

pub struct Invitation {
    pub settings: Settings,
    /// The folder as seen from the home folder, which may be elsewhere on the next machine.
    pub below_home: Option<PathBuf>,
}

impl Invitation {
    pub fn new(settings: Settings) -> Self {
        let below_home = match (&settings.address, std::env::home_dir()) {
            (Address::Folder(folder), Some(home)) => folder.strip_prefix(home).ok().map(PathBuf::from),
            _ => None,
        };
        Self { settings, below_home }
    }

    pub fn encode(&self) -> Result<String> {
        let place = serde_json::to_vec(&(&self.settings.address, &self.below_home));
        let mut bytes = [&self.settings.secret[..], &place.map_err(|error| Error::Failed(error.to_string()))?].concat();
        bytes.extend(checksum(&bytes));
        Ok(format!("{PREFIX}{VERSION}-{}", URL_SAFE_NO_PAD.encode(bytes)))
    }

    /// Passes over the spaces, line breaks and quotes that copying adds.
    pub fn decode(text: &str) -> Result<Self> {
        let refuse = |cause: &str| Error::Failed(format!("{cause}; nothing was changed"));
        let text: String = text.split_whitespace().collect();
        let rest = text.trim_matches(['"', '\'', '`']).strip_prefix(PREFIX).ok_or_else(|| {
            refuse(&format!("an invitation starts with `{PREFIX}`, and `edclient sync invite` prints one"))
        })?;
        let mistyped = || refuse("the invitation is mistyped or cut short: copy it again");
        let (version, body) = rest.split_once('-').ok_or_else(mistyped)?;
        match version.parse() {
            Ok(VERSION) => Self::from_body(body).ok_or_else(mistyped),
            Ok(2..) => Err(refuse("the invitation is from a newer release: upgrade editd")),
            _ => Err(mistyped()),
        }
    }

    fn from_body(body: &str) -> Option<Self> {
        let bytes = URL_SAFE_NO_PAD.decode(body).ok()?;
        let (contents, _) = bytes.split_last_chunk().filter(|(contents, sum)| checksum(contents) == **sum)?;
        let (&secret, place) = contents.split_first_chunk()?;
        let (address, below_home) = serde_json::from_slice(place).ok()?;
        Some(Self { settings: Settings { address, secret }, below_home })
    }
}

fn checksum(bytes: &[u8]) -> [u8; CHECKSUM_BYTES] {
    let hash = digest(&SHA256, bytes);
    std::array::from_fn(|index| hash.as_ref()[index])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Invitation {
        let settings = Settings { address: Address::Folder("/home/me/Sync".into()), secret: [7; 32] };
        Invitation { settings, below_home: Some("Sync".into()) }
    }

    #[test]
    fn copying_does_no_harm() {
        let text = sample().encode().unwrap();
        let copied = Invitation::decode(&format!(" \"{}\r\n  {}\"\n", &text[..40], &text[40..])).unwrap();
        assert!(copied.settings == sample().settings && copied.below_home == sample().below_home);
    }

    #[test]
    fn every_slip_is_refused() {
        let text = sample().encode().unwrap();
        for at in 0..text.len() {
            let other = if &text[at..=at] == "B" { "C" } else { "B" };
            let (before, after) = (&text[..at], &text[at + 1..]);
            for slip in [format!("{before}{other}{after}"), format!("{before}{after}"), before.to_owned()] {
                assert!(Invitation::decode(&slip).is_err(), "{slip}");
            }
        }
    }
}
