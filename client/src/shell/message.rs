//! What a script tells its helper: fields of the form `name=value`, each ended by a zero byte.
//!
//! No field depends on its place, so one that Ctrl-C cuts short spoils no later one. A shell outlives an upgrade and
//! may then start a newer helper, so a field that was released keeps its meaning.

use std::time::Duration;

use editd_protocol::history::ENTRY_BYTES;
use editd_text::Charset;

use super::walk::Motion;

/// Enough that a text which is cut to this length is still refused as too long.
const FIELD_BYTES: usize = 2 * ENTRY_BYTES;

#[derive(Debug, PartialEq, Eq)]
pub enum Field {
    /// The time since the Unix epoch, by the shell's clock.
    Clock(Duration),
    /// How long the command took, by the shell's own measure.
    ElapsedMs(u64),
    Directory(String),
    /// The shell's own history file.
    File(String),
    /// Whether the user keeps commands out of that file from now on.
    Private(bool),
    /// A command, the line being edited, or what bash's `history` printed.
    Text(String),
    /// A time stamp as long as those in bash's listings.
    Stamp(String),
    /// The text is a command that is starting.
    Start,
    /// bash is starting a command, and the text lists its newest entry. That is an older one if it hid the command.
    StartListed {
        may_hide: bool,
    },
    /// bash has run the commands that the text lists, from an editor or `fc`, and perhaps knows their status.
    RanListed(Option<i32>),
    /// bash shows a prompt after this status, and the text lists its newest entry.
    PromptListed(i32),
    Finish(i32),
    /// The line is a new one, so a walk through the history is over.
    Reset,
    /// How zsh would finish the line from its own list.
    Suggestion(String),
    /// The user has read the warnings.
    Shown,
    /// The part of the line that is before the cursor.
    BeforeCursor(String),
    /// A key's numeric argument.
    Count(i64),
    /// The shell waits for a reply that starts with the number.
    Ask(Question, u64),
    /// Another `edclient` waits for a report, on this descriptor of this process.
    Report {
        process: u32,
        descriptor: u32,
    },
    Quit,
}

/// Each is about the line in the last text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// Does the shared history add anything to the shell's own list, which it has written out?
    Begin,
    /// The same, for a list as bash's `history` prints it.
    BeginListed,
    /// The same, and if so the shell wants the merged list.
    List,
    Move(Motion),
    /// Up or Down in the first release's scripts, which ask nothing else.
    Arrow {
        older: bool,
    },
    /// Is there a better way to finish the line than the shell's own entry?
    Suggest,
}

impl Question {
    fn parse(name: &str) -> Option<Self> {
        Some(match name {
            "begin" => Self::Begin,
            "begin-listed" => Self::BeginListed,
            "list" => Self::List,
            "suggest" => Self::Suggest,
            "up" | "down" => Self::Arrow { older: name == "up" },
            _ => Self::Move(Motion::named(name)?),
        })
    }
}

impl Field {
    fn parse(field: &str) -> Option<Self> {
        let (name, value) = field.split_once('=').unwrap_or((field, ""));
        Some(match name {
            // bash writes the locale's decimal mark.
            "clock" => Self::Clock(Duration::try_from_secs_f64(value.replace(',', ".").parse().ok()?).ok()?),
            "elapsed" => Self::ElapsedMs(value.parse().ok()?),
            "directory" => Self::Directory(value.into()),
            "file" => Self::File(value.into()),
            "private" => Self::Private(!value.is_empty()),
            "text" => Self::Text(value.into()),
            "stamp" => Self::Stamp(value.into()),
            "start" => Self::Start,
            "start-listed" => Self::StartListed { may_hide: !value.is_empty() },
            "ran-listed" => Self::RanListed(value.parse().ok()),
            "prompt-listed" => Self::PromptListed(value.parse().ok()?),
            "finish" => Self::Finish(value.parse().ok()?),
            "reset" => Self::Reset,
            "suggestion" => Self::Suggestion(value.into()),
            "shown" => Self::Shown,
            "before" => Self::BeforeCursor(value.into()),
            "count" => Self::Count(value.parse().ok()?),
            "report" => {
                let (process, descriptor) = value.split_once('/')?;
                Self::Report { process: process.parse().ok()?, descriptor: descriptor.parse().ok()? }
            }
            "quit" => Self::Quit,
            _ => Self::Ask(Question::parse(name)?, value.parse().ok()?),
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
            let up = Field::Ask(Question::Arrow { older: true }, 3);
            assert_eq!(fields, [clock, Field::Text("a=b\n".into()), up]);
        }
    }
}
