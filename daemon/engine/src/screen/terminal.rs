//! What a terminal can do, from its terminfo entry.

use editd_protocol::Size;
use editd_protocol::terminal_type::is_dumb;
use termini::{NumberCapability, StringCapability, TermInfo};

use super::capabilities::{Capability, FLAGS, Flag, STRINGS};
use super::parameters::without_padding;

pub(super) const USUAL_SIZE: Size = Size { rows: 24, columns: 80 };

/// The default is a dumb terminal.
#[derive(Clone, Debug)]
pub struct Terminal {
    pub(super) name: String,
    /// Indexed by [`Capability`]; empty where the terminal lacks one.
    strings: Vec<Box<[u8]>>,
    pub(super) flags: [bool; FLAGS.len()],
    pub(super) colors: u32,
    pub(super) size: Size,
}

impl Default for Terminal {
    fn default() -> Self {
        Self { name: String::new(), strings: Vec::new(), flags: [false; FLAGS.len()], colors: 0, size: USUAL_SIZE }
    }
}

impl Terminal {
    /// A missing or damaged entry gives an ANSI terminal.
    pub fn new(name: &str, terminfo: &[u8]) -> Self {
        let mut terminal = Self { name: name.to_owned(), ..Self::default() };
        if is_dumb(name) {
            return terminal;
        }
        match standard_part(terminfo).and_then(|entry| TermInfo::parse(entry).ok()) {
            Some(entry) => terminal.read(&entry),
            None => terminal.assume_ansi(),
        }
        // Terminfo does not tell. Consoles and hardware keep their rows, and so does xterm itself, but nearly all the
        // emulators that call themselves `xterm-256color` reflow.
        let keeps_rows = terminal.is_console() || matches!(name, "xterm" | "rxvt");
        terminal.flags[Flag::Reflows as usize] = !keeps_rows;
        terminal
    }

    fn read(&mut self, entry: &TermInfo) {
        let string = |source| without_padding(entry.raw_string_cap(source).unwrap_or_default());
        self.strings = STRINGS.map(|known| string(known.source)).into();
        self.flags = FLAGS.map(|known| known.source.is_some_and(|source| entry.flag_cap(source)));
        self.flags[Flag::Tabs as usize] = entry.raw_string_cap(StringCapability::Tab).is_some();
        let number = |source| entry.number_cap(source).and_then(|value| u32::try_from(value).ok()).unwrap_or(0);
        self.colors = number(NumberCapability::MaxColors);
        let extent = |source| u16::try_from(number(source)).unwrap_or(0);
        self.set_size(Size { rows: extent(NumberCapability::Lines), columns: extent(NumberCapability::Columns) });
    }

    fn assume_ansi(&mut self) {
        self.strings = STRINGS.iter().map(|known| known.ansi.as_bytes().into()).collect();
        self.flags = FLAGS.map(|known| matches!(known.flag, Flag::Wraps | Flag::WrapsLate | Flag::Tabs));
        self.colors = if self.is_console() { 8 } else { 256 };
    }

    /// It cannot go back to an earlier row, and is sent no escape sequence.
    pub fn is_dumb(&self) -> bool {
        use Capability::{EraseBelow, EraseRight, Right, Up};
        ![Up, Right, EraseRight, EraseBelow].into_iter().all(|capability| self.has(capability))
    }

    /// Notes the window's size, where it is known.
    pub fn set_size(&mut self, size: Size) {
        self.size = known_or(size, self.size);
    }

    /// What the terminal's special keys send, under the names that `bind -k` has for them.
    pub fn key_sequences(&self) -> impl Iterator<Item = (&'static str, &[u8])> {
        let keys = [
            ("up", Capability::KeyUp),
            ("down", Capability::KeyDown),
            ("left", Capability::KeyLeft),
            ("right", Capability::KeyRight),
            ("home", Capability::KeyHome),
            ("end", Capability::KeyEnd),
            ("delete", Capability::KeyDelete),
        ];
        keys.into_iter().map(|(name, key)| (name, self.string(key))).filter(|(_, bytes)| !bytes.is_empty())
    }

    pub(super) fn string(&self, capability: Capability) -> &[u8] {
        self.strings.get(capability as usize).map_or(&[], |string| string)
    }

    pub(super) fn set_string(&mut self, capability: Capability, value: &[u8]) {
        self.strings.resize(STRINGS.len(), Box::default());
        self.strings[capability as usize] = without_padding(value);
    }

    pub(super) fn has(&self, capability: Capability) -> bool {
        !self.string(capability).is_empty()
    }

    pub(super) fn flag(&self, flag: Flag) -> bool {
        self.flags[flag as usize]
    }

    /// It takes ECMA-48 sequences, and ignores those that it does not know.
    pub(super) fn is_ansi(&self) -> bool {
        self.string(Capability::EraseRight).starts_with(b"\x1b[") && !self.is_dumb()
    }

    /// The last column can be written without the cursor leaving the row, and the next character wraps.
    pub(super) fn wraps_softly(&self) -> bool {
        self.flag(Flag::Wraps) && self.flag(Flag::WrapsLate) && !self.is_dumb()
    }

    pub(super) fn is_console(&self) -> bool {
        let is_dec = self.name.strip_prefix("vt").is_some_and(|model| model.starts_with(|c: char| c.is_ascii_digit()));
        is_dec || ["linux", "cons", "ansi"].iter().any(|family| self.name.starts_with(family))
    }

    pub(super) fn is_multiplexer(&self) -> bool {
        self.name.starts_with("tmux") || self.name.starts_with("screen")
    }
}

/// `size`, with `fallback` for the parts that are unknown.
pub(super) fn known_or(size: Size, fallback: Size) -> Size {
    let pick = |extent, fallback| if extent == 0 { fallback } else { extent };
    Size { rows: pick(size.rows, fallback.rows), columns: pick(size.columns, fallback.columns) }
}

/// A compiled entry without its user-defined capabilities: none is needed, and termini panics on damaged ones.
fn standard_part(entry: &[u8]) -> Option<&[u8]> {
    let field = |index: usize| {
        let bytes = entry.get(2 * index..)?.first_chunk()?;
        usize::try_from(i16::from_le_bytes(*bytes)).ok()
    };
    let number_bytes = if field(0)? == 0o1036 { 4 } else { 2 };
    let names_and_flags = (field(1)? + field(2)?).next_multiple_of(2);
    entry.get(..12 + names_and_flags + field(3)? * number_bytes + field(4)? * 2 + field(5)?)
}
