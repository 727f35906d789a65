//! What `history delete` and `history clear` do about the other machines. Neither fails for it.

use std::time::Duration;

use editd_sync::Settings;
use editd_sync::address::Address;
use editd_sync::job::Job;
use editd_text::harmless;

use super::machine::Machine;
use crate::wording::note;

const PULL_TIMEOUT: Duration = Duration::from_secs(3);
const PUSH_TIMEOUT: Duration = Duration::from_secs(10);

fn syncing() -> Option<Machine> {
    Machine::find().ok().filter(Machine::is_on)
}

/// Takes in what the other machines have, so that it is deleted too.
pub fn pull() {
    if let Some(Err(cause)) =
        syncing().map(|machine| machine.run(&Job::Round { patient: false }, Some(PULL_TIMEOUT), drop))
    {
        note(&format!("Entries that have not arrived from your other machines will stay: {}", harmless(&cause)));
    }
}

/// Sends the deletion, cleans the store, and says how far that went.
pub fn push_deletion() {
    let Some(machine) = syncing() else { return };
    let is_folder =
        Settings::load(&machine.files).ok().flatten().is_some_and(|it| matches!(it.address, Address::Folder(_)));
    let state =
        match machine.run(&Job::Round { patient: false }, Some(PUSH_TIMEOUT), drop).map(|summary| summary.skipped) {
            Ok(None) if is_folder => "This machine's copy of the store is clean.".to_owned(),
            Ok(None) => "The store is clean.".to_owned(),
            Ok(Some(skipped)) => format!("The store may not be clean yet: {skipped}"),
            Err(cause) => format!("The store is not clean yet, and sync keeps trying: {cause}"),
        };
    note(&format!("The deletion reaches every machine that syncs. {}", harmless(&state)));
}
