//! What makes a new daemon's editor like the last one's.

use std::collections::VecDeque;

use editd_protocol::history::HistoryRequest;
use editd_protocol::{Event, Request, Setting};

use super::first_version;
use crate::connection::Connection;
use crate::{Error, Result};

#[derive(Debug, Default)]
pub(super) struct Setup {
    pub requests: Vec<Request>,
    pub local_history: VecDeque<String>,
}

impl Setup {
    /// For a request that has the same effect when repeated, so that only the last copy counts.
    pub fn remember(&mut self, request: Request) {
        // A function must stay ahead of the bindings that name it.
        if !matches!(&request, Request::Configure(settings) if matches!(settings[..], [Setting::Function { .. }])) {
            self.requests.retain(|earlier| *earlier != request);
        }
        if !self.requests.contains(&request) {
            self.requests.push(request);
        }
    }

    pub fn has_watch(&self) -> bool {
        self.requests.iter().any(is_watch)
    }

    pub fn trim_local_history(&mut self, oldest: usize, newest: usize) {
        self.local_history.drain(..oldest.min(self.local_history.len()));
        self.local_history.truncate(self.local_history.len().saturating_sub(newest));
    }

    pub fn whole_local_history(&self) -> Request {
        Request::LocalHistory { append: false, entries: self.local_history.iter().cloned().collect() }
    }

    pub fn connect(&self) -> Result<Connection> {
        let mut connection = Connection::open()?;
        for request in &self.requests {
            first_version::queue(&mut connection, request)?;
            if is_watch(request)
                || matches!(request, Request::Command(_) | Request::Source { .. } | Request::Inputrc(_))
            {
                // Its mistakes were reported the first time.
                match connection.reply_to_last(|event| matches!(event, Event::Report { .. } | Event::History(_))) {
                    Ok(_) | Err(Error::Refused { .. }) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        if !self.local_history.is_empty() {
            connection.queue(&self.whole_local_history())?;
        }
        Ok(connection)
    }
}

pub(super) fn is_watch(request: &Request) -> bool {
    matches!(request, Request::History(HistoryRequest::Watch(_)))
}
