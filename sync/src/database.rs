//! This machine's history, as a round sees it.

use editd::connection::Connection;
use editd_protocol::history::{HistoryReply, HistoryRequest};
use editd_protocol::sync::{Batch, KnownSegment, SyncReply, SyncRequest, Uid};
use editd_protocol::{Event, Request};

use crate::error::{Error, Result};

/// The methods are the requests of [`SyncRequest`].
pub trait Database {
    fn ask(&mut self, request: SyncRequest) -> Result<SyncReply>;

    fn segments(&mut self) -> Result<Vec<KnownSegment>> {
        let SyncReply::Segments(segments) = self.ask(SyncRequest::Segments)? else { return Err(unexpected()) };
        Ok(segments)
    }

    /// The unsent entries, and tombstones.
    fn waiting(&mut self) -> Result<(u64, u64)> {
        let SyncReply::Waiting { entries, tombstones } = self.ask(SyncRequest::Waiting)? else {
            return Err(unexpected());
        };
        Ok((entries, tombstones))
    }

    fn unsent(&mut self) -> Result<Batch> {
        let SyncReply::Unsent(batch) = self.ask(SyncRequest::Unsent)? else { return Err(unexpected()) };
        Ok(batch)
    }

    /// The entries that were added, and removed.
    fn apply(&mut self, name: String, bytes: u64, batch: Batch) -> Result<(u64, u64)> {
        let SyncReply::Applied { added, removed } = self.ask(SyncRequest::Apply { name, bytes, batch })? else {
            return Err(unexpected());
        };
        Ok((added, removed))
    }

    fn forget(&mut self, names: Vec<String>) -> Result<()> {
        if names.is_empty() { Ok(()) } else { self.ask(SyncRequest::Forget(names)).map(drop) }
    }

    fn screen(&mut self, name: String, entries: Vec<Uid>) -> Result<Vec<Uid>> {
        let SyncReply::Deleted(uids) = self.ask(SyncRequest::Screen { name, entries })? else {
            return Err(unexpected());
        };
        Ok(uids)
    }
}

impl Database for Connection {
    fn ask(&mut self, request: SyncRequest) -> Result<SyncReply> {
        let HistoryReply::Sync(reply) = call(self, &Request::History(HistoryRequest::Sync(request)))? else {
            return Err(unexpected());
        };
        Ok(reply)
    }
}

pub fn call(connection: &mut Connection, request: &Request) -> Result<HistoryReply> {
    let reply = connection.call(request, |event| matches!(event, Event::History(_)));
    // They are for a person, who hears them at a prompt.
    connection.take_warnings();
    let Event::History(reply) = reply? else { return Err(unexpected()) };
    Ok(reply)
}

fn unexpected() -> Error {
    editd::Error::UnexpectedReply.into()
}
