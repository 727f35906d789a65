//! Takes a long paste at the kernel's full speed.
//!
//! The editing modes swap carriage return and newline and obey Ctrl-S, for which the kernel handles input a byte at a
//! time, at a third of the speed. So those are off from the middle of a long paste to its end, and the swap is done here.

use std::io;
use std::ops::Range;
use std::os::fd::{AsFd, BorrowedFd};

use editd_protocol::Modes;
use editd_sys::ModesExt;
use editd_sys::modes::RawMode;
use editd_sys::terminal::bytes_waiting;

/// The most that a terminal holds for its reader.
pub const FULL_BYTES: usize = 4095;

#[derive(Default)]
pub struct FastPaste {
    /// The modes to go back to.
    usual: Option<Modes>,
    /// Which of the next bytes the kernel has not swapped.
    unswapped: Range<usize>,
}

impl FastPaste {
    /// It begins only while the terminal is full: no byte comes in then, so it is certain which ones were swapped.
    pub fn begin(&mut self, raw: &mut RawMode<impl AsFd>, terminal: BorrowedFd<'_>) -> io::Result<()> {
        let may_begin = self.usual.is_none() && self.unswapped.is_empty() && raw.editing().newlines_swapped();
        if may_begin && bytes_waiting(terminal)? == FULL_BYTES {
            let usual = raw.editing().clone();
            raw.change(usual.without_input_processing())?;
            (self.usual, self.unswapped) = (Some(usual), FULL_BYTES..usize::MAX);
        }
        Ok(())
    }

    pub fn end(&mut self, raw: &mut RawMode<impl AsFd>, terminal: BorrowedFd<'_>) -> io::Result<()> {
        if let Some(usual) = self.usual.take() {
            self.unswapped.end = bytes_waiting(terminal)?;
            if raw.is_intact()? {
                raw.change(usual)?;
            }
        }
        Ok(())
    }

    /// Call it on all bytes that are read.
    pub fn swap_newlines(&mut self, bytes: &mut [u8]) {
        let (Range { start, end }, count) = (self.unswapped.clone(), bytes.len());
        for byte in bytes.get_mut(start.min(count)..end.min(count)).unwrap_or_default() {
            *byte = match *byte {
                b'\r' => b'\n',
                b'\n' => b'\r',
                other => other,
            };
        }
        self.unswapped = start.saturating_sub(count)..end.saturating_sub(count);
    }
}
