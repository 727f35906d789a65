//! What a filter asks of an entry, other than its text.

use std::path::Path;

use crate::index::{Block, Line};

pub enum Condition<'a> {
    Terminal(&'a str),
    Host(&'a str),
    Directories(&'a [String]),
    Below(&'a [String]),
    Since(i64),
    Before(i64),
    Exit(i32),
    Failed(bool),
    /// In order.
    Ids(Vec<u64>),
    Never,
}

impl Condition<'_> {
    /// False if no entry of the block can meet it.
    pub fn may_admit(&self, block: &Block) -> bool {
        match self {
            Self::Terminal(terminal) => block.has_label(terminal),
            Self::Directories(paths) => paths.iter().any(|path| block.has_label(path)),
            Self::Below(paths) => block.labels().any(|label| is_below(label, paths)),
            Self::Never => false,
            _ => true,
        }
    }

    pub fn admits(&self, line: Line<'_>) -> bool {
        match self {
            Self::Terminal(terminal) => line.record().terminal == Some(terminal),
            Self::Host(host) => line.record().is_from(host),
            Self::Directories(paths) => line.record().cwd.is_some_and(|cwd| paths.iter().any(|path| path == cwd)),
            Self::Below(paths) => line.record().cwd.is_some_and(|cwd| is_below(cwd, paths)),
            Self::Since(time) => line.record().time_ms >= *time,
            Self::Before(time) => line.record().time_ms < *time,
            Self::Exit(status) => line.record().exit == Some(*status),
            Self::Failed(failed) => line.record().failed() == *failed,
            Self::Ids(ids) => ids.binary_search(&line.place().id).is_ok(),
            Self::Never => false,
        }
    }
}

fn is_below(directory: &str, tops: &[String]) -> bool {
    tops.iter().any(|top| directory.starts_with(top.as_str()) && Path::new(directory).starts_with(top))
}
