//! What sync has done, or is doing, in words.

use editd_sync::status::{Progress, Step, Summary};

use crate::wording::entries;

/// `3 entries and 1 deletion`; None for nothing.
pub fn changes(added: u64, deletions: u64) -> Option<String> {
    let deletions = (deletions > 0).then(|| format!("{deletions} deletion{}", if deletions == 1 { "" } else { "s" }));
    (added > 0).then(|| entries(added)).into_iter().chain(deletions).reduce(|first, next| format!("{first} and {next}"))
}

pub fn outcome(summary: &Summary) -> String {
    let sent = changes(summary.sent_entries, summary.sent_tombstones).map(|sent| format!("; sent {sent}"));
    let received = changes(summary.added, summary.removed).map(|received| format!("; received {received}"));
    let but = if summary.skipped.is_some() { ", but for what is skipped" } else { "" };
    format!("This machine and the store agree{but}{}{}.", sent.unwrap_or_default(), received.unwrap_or_default())
}

/// The verb, and how far it has come.
pub fn step(Progress { step, done, total }: Progress) -> (&'static str, String) {
    let (verb, unit) = match step {
        Step::Fetching => ("Fetching", "segments"),
        Step::Cleaning => ("Cleaning", "segments"),
        Step::Receiving => ("Receiving", "entries"),
        Step::Sending => ("Sending", "entries"),
    };
    (verb, format!("{done} of {total} {unit}"))
}
