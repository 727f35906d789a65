//! `history watch`.

use std::io;
use std::os::fd::AsFd;
use std::time::Duration;

use editd::HistoryName;
use editd::history::HistoryChange;
use editd_formats::JsonEntry;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use serde::Serialize;

use super::output::{Appearance, Layout, Listing, Paint};
use super::selection::Scope;
use crate::failure::Failure;
use crate::wording::{entries, note, place};

#[derive(clap::Args)]
pub struct Watch {
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    appearance: Appearance,
    /// Do not say when the watch has begun
    #[arg(short, long)]
    quiet: bool,
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "lowercase")]
enum JsonChange<'a> {
    Added(JsonEntry<'a>),
    Finished(JsonEntry<'a>),
    Deleted { history: &'a HistoryName, ids: &'a [u64] },
    Imported { history: &'a HistoryName, count: u64 },
}

impl Watch {
    pub fn run(self) -> Result<(), Failure> {
        let (history, layout, stdout) = (self.scope.to_read(), self.appearance.layout(), io::stdout());
        let mut feed = history.watch()?;
        let mut listing = Listing::new(layout, history.name().is_none());
        if !self.quiet {
            note(&format!("Watching {}. Ctrl-C stops.", place(history.name())));
        }
        loop {
            while let Some(change) = feed.next_within(Duration::ZERO)? {
                print(&change, layout, &mut listing)?;
            }
            listing.output.flush()?;
            // With no events asked for, stdout wakes us only when its reader has gone, as after `| head -1`.
            let mut both =
                [PollFd::new(feed.as_fd(), PollFlags::POLLIN), PollFd::new(stdout.as_fd(), PollFlags::empty())];
            if poll(&mut both, PollTimeout::NONE).is_ok() && both[1].any() == Some(true) {
                return Ok(());
            }
        }
    }
}

fn print(change: &HistoryChange, layout: Layout, listing: &mut Listing) -> io::Result<()> {
    let remark = match (layout, change) {
        (Layout::Json, _) => return listing.output.json(&JsonChange::from(change)),
        (_, HistoryChange::Added(entry)) | (Layout::Long, HistoryChange::Finished(entry)) => {
            return listing.print(entry, &[], None);
        }
        (Layout::Nul, _) | (_, HistoryChange::Finished(_)) => return Ok(()),
        (_, HistoryChange::Deleted { history, ids }) if ids.len() == 1 => {
            format!("# deleted entry {} from {history}", ids[0])
        }
        (_, HistoryChange::Deleted { history, ids }) => {
            format!("# deleted {} from {history}", entries(ids.len() as u64))
        }
        (_, HistoryChange::Imported { history, count }) => format!("# imported {} into {history}", entries(*count)),
    };
    listing.output.line(&listing.output.paint(Paint::FAINT, &remark))
}

impl<'a> From<&'a HistoryChange> for JsonChange<'a> {
    fn from(change: &'a HistoryChange) -> Self {
        match change {
            HistoryChange::Added(entry) => Self::Added(entry.into()),
            HistoryChange::Finished(entry) => Self::Finished(entry.into()),
            HistoryChange::Deleted { history, ids } => Self::Deleted { history, ids },
            HistoryChange::Imported { history, count } => Self::Imported { history, count: *count },
        }
    }
}
