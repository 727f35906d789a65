//! What a script tells its helper: fields of the form `name=value`, each ended by a zero byte.
//!
//! No field depends on its place, so one that Ctrl-C cuts short spoils no later one.

use std::time::Duration;

use editd_protocol::history::ENTRY_BYTES;
use editd_text::Charset;

/// Enough that a text which is cut to this length is still refused as too long.
const FIELD_BYTES: usize = 2 * ENTRY_BYTES;

#[derive(Debug, PartialEq, Eq)]
pub enum Field {
    /// The time since the Unix epoch, by the shell's clock.
    Clock(Duration),
    /// How long the command took, by the shell's own measure.
    ElapsedMs(u64),
    Directory(String),
    /// A command, the line being edited, or what bash's `history 1` printed.
    Text(String),
    /// A time stamp as long as the one in bash's listing.
    Stamp(String),
    /// The text is a command that is starting.
    Start,
    /// bash is starting a command, and the text lists its newest entry. That is an older one if it hid the command.
    StartListed {
        may_hide: bool,
    },
    /// bash shows a prompt after this status, and the text lists its newest entry.
    PromptListed(i32),
    Finish(i32),
    /// The line is a new one, so a walk through the history is over.
    Reset,
    /// Up or Down was pressed on the text. The reply starts with the number.
    Step {
        older: bool,
        number: u64,
    },
    Quit,
}

impl Field {
    fn parse(field: &str) -> Option<Self> {
        let (name, value) = field.split_once('=').unwrap_or((field, ""));
        Some(match name {
            // bash writes the locale's decimal mark.
            "clock" => Self::Clock(Duration::try_from_secs_f64(value.replace(',', ".").parse().ok()?).ok()?),
            "elapsed" => Self::ElapsedMs(value.parse().ok()?),
            "directory" => Self::Directory(value.into()),
            "text" => Self::Text(value.into()),
            "stamp" => Self::Stamp(value.into()),
            "start" => Self::Start,
            "start-listed" => Self::StartListed { may_hide: !value.is_empty() },
            "prompt-listed" => Self::PromptListed(value.parse().ok()?),
            "finish" => Self::Finish(value.parse().ok()?),
            "reset" => Self::Reset,
            "up" | "down" => Self::Step { older: name == "up", number: value.parse().ok()? },
            "quit" => Self::Quit,
            _ => return None,
        })
    }
}

/// Cuts a stream into fields.
pub struct Decoder {
    charset: Charset,
    unfinished: Vec<u8>,
}

impl Decoder {
    pub fn new(charset: Charset) -> Self {
        Self { charset, unfinished: Vec::new() }
    }

    pub fn feed(&mut self, bytes: &[u8], fields: &mut Vec<Field>) {
        for piece in bytes.split_inclusive(|&byte| byte == 0) {
            let ended = piece.strip_suffix(b"\0");
            self.unfinished.extend(ended.unwrap_or(piece));
            self.unfinished.truncate(FIELD_BYTES);
            if ended.is_some() {
                fields.extend(Field::parse(&self.charset.decode(&std::mem::take(&mut self.unfinished))));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_survive_any_split_and_any_junk() {
        let stream = b"sta\0clock=12,5\0finish=x\0text=a=b\n\0later=1\0\0up=3\0finish=1";
        for split in 0..stream.len() {
            let (mut decoder, mut fields) = (Decoder::new(Charset::UTF_8), Vec::new());
            decoder.feed(&stream[..split], &mut fields);
            decoder.feed(&stream[split..], &mut fields);
            let clock = Field::Clock(Duration::from_millis(12_500));
            assert_eq!(fields, [clock, Field::Text("a=b\n".into()), Field::Step { older: true, number: 3 }]);
        }
    }
}
