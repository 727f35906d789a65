//! Where entries come from: lines of text, or a database.

use crate::Error;
use crate::found::Found;

pub(crate) trait Source: Send {
    /// Reads a little more. False at the end.
    fn advance(&mut self, found: &mut Found) -> Result<bool, Error>;

    /// From 0 to 1, when the size is known.
    fn progress(&self) -> Option<f64>;
}
