//! How a terminal is described in messages.

use serde::{Deserialize, Serialize};

/// A window's size; 0 where it is unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Size {
    pub rows: u16,
    pub columns: u16,
}

/// Tells terminals apart: `st_dev` and `st_rdev` of the device file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Device {
    pub filesystem: u64,
    pub number: u64,
}

/// The terminal's own editing and signal characters; 0 where one is disabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ControlChars {
    pub erase: u8,
    pub kill: u8,
    pub eof: u8,
    pub word_erase: u8,
    pub literal_next: u8,
    pub reprint: u8,
    pub interrupt: u8,
    pub quit: u8,
    pub suspend: u8,
}

/// The fields of a `termios` on the machine that the daemon runs on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Modes {
    pub input: u32,
    pub output: u32,
    pub control: u32,
    pub local: u32,
    #[serde(with = "serde_bytes")]
    pub chars: Vec<u8>,
}

/// One change that editrc's `setty` makes, under the name that `stty` has for it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TtySetting {
    Flag { name: String, on: bool },
    Char { name: String, value: Option<u8> },
}

/// A terminal that the client holds, and whose bytes it carries.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Relay {
    pub size: Size,
    /// Lets the daemon refuse a second reader, and keep type-ahead for the terminal's next line.
    pub device: Option<Device>,
    /// The usual ones when `None`.
    pub chars: Option<ControlChars>,
    /// The client leaves `ICRNL` and `INLCR` on, so carriage return and newline arrive as each other.
    pub newlines_swapped: bool,
}
