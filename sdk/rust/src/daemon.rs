//! Starting the daemon and asking how it is.

pub use editd_protocol::DaemonStatus;
use editd_protocol::{Event, Request};

use crate::connection::Connection;
pub use crate::launch::{locate_executable_with, own_executable, start};
use crate::{Error, Result};

/// Asks the running daemon about itself; [`Error::NotRunning`] if there is none.
pub fn status() -> Result<DaemonStatus> {
    match Connection::find()?.call(&Request::Status, |event| matches!(event, Event::Status(_)))? {
        Event::Status(status) => Ok(status),
        _ => Err(Error::UnexpectedReply),
    }
}
