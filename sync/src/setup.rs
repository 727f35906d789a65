//! Makes a store, or finds the one that an invitation is for. Neither changes anything on this machine.

use crate::address::Address;
use crate::error::{Error, Result, retry};
use crate::invitation::Invitation;
use crate::key::random;
use crate::round::require_marker;
use crate::segment::{self, MARKER, Segment, Unreadable};
use crate::settings::Settings;

/// Makes a store under a new key; or, for a machine that has one, mends that store and takes its new login.
pub fn create(present: Option<&Settings>, address: Option<Address>, new_key: bool) -> Result<Settings> {
    let address = address.or(present.map(|present| present.address.clone()));
    let address =
        address.ok_or_else(|| Error::Failed("say where the store goes: a folder, or nats://HOST:PORT".into()))?;
    let kept = present.filter(|_| !new_key);
    let mut settings = Settings { address, secret: kept.map_or_else(random, |kept| kept.secret) };
    let (key, mut store, place) = (settings.key(), settings.store(), settings.address.to_string());
    let stores = retry(|| store.neighbours())?;
    if !stores.iter().any(|name| name == key.store()) {
        if let Some(kept) = kept.filter(|kept| kept.address.to_string() != place) {
            return Err(Error::Failed(format!(
                "this machine syncs through {}; to move to {place}, add --new-key, and join the other machines again",
                kept.address
            )));
        }
        // Two stores side by side would look like working sync, and carry nothing.
        if !new_key && !stores.is_empty() {
            return Err(Error::Failed(format!(
                "{place} already has a store with another key. To share its history, run `edclient sync invite` on one \
                 of its machines and `edclient sync join` here; for a separate store, add --new-key"
            )));
        }
    }
    settings.address = retry(|| store.create())?;
    match retry(|| store.get(MARKER))?.map(|sealed| Segment::open(&key, MARKER.into(), sealed)) {
        Some(Ok(_) | Err(Unreadable::Newer(_))) => {}
        _ => retry(|| store.put(MARKER, &segment::marker(&key)))?,
    }
    Ok(settings)
}

/// Gives the settings only once the key has opened the store's marker.
pub fn find(invitation: &str, address: Option<Address>) -> Result<Settings> {
    let Invitation { mut settings, below_home } = Invitation::decode(invitation)?;
    let in_home = below_home.zip(std::env::home_dir()).map(|(below, home)| home.join(below));
    let in_home = in_home.filter(|folder| folder.join(settings.key().store()).is_dir()).map(Address::Folder);
    settings.address = match (address.or(in_home), settings.address) {
        (Some(Address::Nats(mut given)), Address::Nats(invited)) => {
            given.tls |= invited.tls;
            (given.login, given.ca) = (given.login.or(invited.login), invited.ca);
            Address::Nats(given)
        }
        (given, invited) => given.unwrap_or(invited),
    };
    let (key, mut store, place) = (settings.key(), settings.store(), settings.address.to_string());
    match retry(|| require_marker(&key, &mut *store, &place)) {
        Err(Error::NoMarker(_)) => Err(Error::Failed(format!(
            "{place} has no store for this invitation's key, and nothing was changed. {}",
            match settings.address {
                Address::Folder(_) => "Wait until the folder has arrived, or name it: `edclient sync join FOLDER`",
                Address::Nats(_) => "If the key was replaced, `edclient sync invite` prints the new invitation",
            }
        ))),
        found => found.map(|()| settings),
    }
}
