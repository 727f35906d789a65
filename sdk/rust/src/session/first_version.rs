//! Getting by with a daemon of the first release, which refuses what was added later. A plainer prompt is better than none.

use editd_protocol::{Answer, ReadOption, Request, Setting, frame};

use crate::Result;
use crate::connection::Connection;

const LAST_OPTION: u32 = 20;
const LAST_SETTING: u32 = 7;

pub(super) fn is_spoken(connection: &Connection) -> bool {
    connection.version() == Some(1)
}

/// Whether a read still makes sense without this option, which such a daemon does not know.
pub(super) fn can_drop(option: &ReadOption) -> bool {
    let mut bytes = Vec::new();
    frame::encode(option, &mut bytes).is_ok()
        && tag(&bytes) > LAST_OPTION
        && !matches!(option, ReadOption::Choose { .. })
}

/// Whether the editor can do without this request, which such a daemon does not know.
pub(super) fn is_optional(request: &Request) -> bool {
    let is_later = |setting: &Setting| {
        let mut bytes = Vec::new();
        frame::encode(setting, &mut bytes).is_ok() && tag(&bytes) > LAST_SETTING
    };
    match request {
        Request::Configure(settings) => settings.iter().all(is_later),
        request => matches!(request, Request::SetToolbar(_)),
    }
}

/// Queues a request. An optional one may be refused unnoticed.
pub(super) fn queue(connection: &mut Connection, request: &Request) -> Result<()> {
    if is_optional(request) { connection.queue_optional(request) } else { connection.queue(request) }
}

/// What comes nearest to [`Answer::Invalid`] for this line: the message above the prompt, and the added row taken back.
pub(super) fn in_place_of_invalid(id: u64, line: &str, message: &str, cursor: Option<u32>) -> [Request; 3] {
    let (text, cursor) = (line.to_owned(), cursor.unwrap_or(line.len() as u32));
    [
        Request::Answer { id, answer: Answer::IsComplete(false) },
        Request::Print(message.into()),
        Request::SetLine { text, cursor },
    ]
}

/// Enums only grow at the end, so a variant's tag tells its age. It follows the frame's length.
fn tag(frame: &[u8]) -> u32 {
    frame.get(4..8).and_then(|bytes| bytes.try_into().ok()).map_or(0, u32::from_le_bytes)
}
