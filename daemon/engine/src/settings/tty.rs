//! The terminal's modes and characters that editrc's `setty` has fixed.

use editd_protocol::{ControlChars, TtySetting};

const USUAL_CHARS: ControlChars = ControlChars {
    erase: 0x7f,
    kill: 0x15,
    eof: 0x04,
    word_erase: 0x17,
    literal_next: 0x16,
    reprint: 0x12,
    interrupt: 0x03,
    quit: 0x1c,
    suspend: 0x1a,
};

#[derive(Debug, Default)]
pub struct TtySets {
    pub edit: Vec<TtySetting>,
    pub execute: Vec<TtySetting>,
    /// Only listed: a quoted key is read in the editing modes.
    pub quote: Vec<TtySetting>,
}

impl TtySets {
    /// The characters that hold while editing: the terminal's own, unless `setty -d` has set others.
    pub fn editing_chars(&self, own: Option<ControlChars>) -> ControlChars {
        let mut chars = own.unwrap_or(USUAL_CHARS);
        for setting in &self.edit {
            let TtySetting::Char { name, value } = setting else { continue };
            let slot = match name.as_str() {
                "erase" => &mut chars.erase,
                "kill" => &mut chars.kill,
                "eof" => &mut chars.eof,
                "werase" => &mut chars.word_erase,
                "lnext" => &mut chars.literal_next,
                "intr" => &mut chars.interrupt,
                "quit" => &mut chars.quit,
                "susp" => &mut chars.suspend,
                _ => continue,
            };
            *slot = value.unwrap_or(0);
        }
        chars
    }

    /// The key that usually has the job which the terminal gives to `character`.
    pub fn usual_key(chars: &ControlChars, character: char) -> Option<char> {
        let jobs = |chars: &ControlChars| [chars.erase, chars.kill, chars.eof, chars.word_erase, chars.literal_next];
        let mut pairs = jobs(chars).into_iter().zip(jobs(&USUAL_CHARS));
        pairs.find(|&(own, usual)| own != usual && own != 0 && char::from(own) == character).map(|pair| pair.1.into())
    }
}
