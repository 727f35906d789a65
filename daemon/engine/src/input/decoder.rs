//! Turns the terminal's bytes into characters and whole pastes.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use editd_text::Charset;
use zeroize::Zeroize;

use super::escape::ESCAPE;
use crate::limits::{LINE_BYTES, PASTE_WAIT};

pub const PASTE_START: &str = "\x1b[200~";
/// Three bytes follow it, which need not be text in any encoding.
const MOUSE_START: [char; 3] = [ESCAPE, '[', 'M'];
const PASTE_END: &[u8] = b"\x1b[201~";
/// How many tokens are decoded ahead of the editor. The rest wait as bytes, which are smaller.
const LOOKAHEAD: usize = 4096;
/// A paste up to this long is read like keys, so that what is typed after its line stays in the terminal.
const SHORT_PASTE_BYTES: usize = 1024;
/// An interrupt character that comes alone after such a pause was typed, not pasted.
const TYPING_PAUSE: Duration = Duration::from_millis(250);

pub enum Token {
    Char(char),
    /// Follows the characters of the start marker.
    Paste(Box<Paste>),
}

impl Token {
    pub fn as_char(&self) -> Option<char> {
        match self {
            Self::Char(character) => Some(*character),
            Self::Paste(_) => None,
        }
    }
}

#[derive(Default)]
pub struct Paste {
    bytes: Vec<u8>,
    /// More than `bytes` holds when the paste is longer than any line.
    length: usize,
    /// Its start went to a daemon that died, so the rest is dropped.
    is_headless: bool,
}

impl Paste {
    fn extend(&mut self, bytes: &[u8]) {
        self.length += bytes.len();
        if self.length <= LINE_BYTES && !self.is_headless {
            self.bytes.extend_from_slice(bytes);
        }
    }
}

#[derive(Default)]
pub struct Decoder {
    pub tokens: VecDeque<Token>,
    backlog: VecDeque<u8>,
    /// The first bytes of a character.
    partial: Vec<u8>,
    /// How much of the next paste marker has been seen.
    marker: usize,
    paste: Option<Box<Paste>>,
    /// The last byte was a mouse coordinate, or the first of its two bytes in UTF-8.
    coordinate_may_go_on: bool,
    last_fed: Option<Instant>,
    /// `None` for UTF-8.
    legacy: Option<Charset>,
    pub newlines_swapped: bool,
    pub secret: bool,
}

impl Decoder {
    pub fn set_charset(&mut self, charset: Charset) {
        self.legacy = Some(charset).filter(|&charset| charset != Charset::UTF_8);
    }

    pub fn feed(&mut self, bytes: &[u8], interrupt: u8, now: Instant) {
        if self.last_fed.replace(now).is_some_and(|last| now >= last + TYPING_PAUSE) && bytes == [interrupt] {
            self.end_paste();
        }
        let used = if self.backlog.is_empty() { self.decode(bytes) } else { 0 };
        self.backlog.extend(&bytes[used..]);
    }

    /// Decodes more of the backlog, and gives up on a paste that has gone silent.
    pub fn advance(&mut self, now: Instant) {
        self.last_fed.get_or_insert(now);
        if !self.backlog.is_empty() {
            let mut backlog = std::mem::take(&mut self.backlog);
            let used = self.decode(backlog.make_contiguous());
            backlog.drain(..used);
            self.backlog = backlog;
        }
        if self.paste_deadline().is_some_and(|deadline| now >= deadline) {
            self.end_paste();
        }
    }

    /// Drops what comes until the end of a paste.
    pub fn skip_paste(&mut self) {
        (self.paste, self.last_fed) = (Some(Box::new(Paste { is_headless: true, ..Paste::default() })), None);
    }

    pub fn is_pasting(&self) -> bool {
        self.paste.is_some()
    }

    pub fn in_long_paste(&self) -> bool {
        self.paste.as_ref().is_some_and(|paste| paste.length > SHORT_PASTE_BYTES)
    }

    pub fn has_backlog(&self) -> bool {
        !self.backlog.is_empty()
    }

    pub fn paste_deadline(&self) -> Option<Instant> {
        self.last_fed.filter(|_| self.paste.is_some()).map(|last| last + PASTE_WAIT)
    }

    /// Returns how many bytes it took.
    fn decode(&mut self, bytes: &[u8]) -> usize {
        let mut used = 0;
        while used < bytes.len() && self.tokens.len() < LOOKAHEAD {
            used += self.decode_pasted(&bytes[used..]).unwrap_or_else(|| {
                self.decode_typed(bytes[used]);
                1
            });
        }
        used
    }

    fn decode_pasted(&mut self, bytes: &[u8]) -> Option<usize> {
        let paste = self.paste.as_mut()?;
        if bytes[0] == PASTE_END[self.marker] {
            self.marker += 1;
            if self.marker == PASTE_END.len() {
                self.end_paste();
            }
            return Some(1);
        }
        paste.extend(&PASTE_END[..std::mem::take(&mut self.marker)]);
        let plain = memchr::memchr(PASTE_END[0], bytes).unwrap_or(bytes.len());
        paste.extend(&bytes[..plain]);
        Some(plain)
    }

    fn end_paste(&mut self) {
        if let Some(paste) = self.paste.take() {
            self.marker = 0;
            self.tokens.extend((!paste.is_headless).then_some(Token::Paste(paste)));
        }
    }

    fn decode_typed(&mut self, byte: u8) {
        let start = PASTE_START.as_bytes();
        self.marker = if byte == start[self.marker] { self.marker + 1 } else { usize::from(byte == start[0]) };
        // Some legacy encodings use letters and digits as later bytes of a character.
        let may_continue = self.legacy.is_some() && !self.partial.is_empty() && (b'0'..0x7f).contains(&byte);
        if !(1..0x80).contains(&byte) && self.is_in_mouse_report() {
            self.decode_coordinate(byte);
        } else if byte.is_ascii() && !may_continue {
            self.partial.clear();
            self.coordinate_may_go_on = false;
            self.tokens.push_back(Token::Char(self.swap(byte).into()));
        } else {
            self.decode_wide(byte);
        }
        if self.marker == start.len() {
            self.marker = 0;
            // Room enough that a pasted password is not moved, and so copied, as it arrives.
            self.paste = Some(Box::new(Paste { bytes: Vec::with_capacity(4096), ..Paste::default() }));
        }
    }

    fn is_in_mouse_report(&self) -> bool {
        let starts_at = |start| self.tokens.range(start..start + 3).map(Token::as_char).eq(MOUSE_START.map(Some));
        (3..6).filter_map(|length| self.tokens.len().checked_sub(length)).any(starts_at)
    }

    /// Only their number matters, since the report is dropped.
    fn decode_coordinate(&mut self, byte: u8) {
        let may_go_on = std::mem::replace(&mut self.coordinate_may_go_on, (0xc2..0xe0).contains(&byte));
        if !(may_go_on && (0x80..0xc0).contains(&byte)) {
            self.tokens.push_back(Token::Char('?'));
        }
    }

    /// Bytes that make no character are dropped.
    fn decode_wide(&mut self, byte: u8) {
        if self.legacy.is_none() && byte >= 0xc0 {
            self.partial.clear();
        }
        self.partial.push(byte);
        let decoded = match self.legacy {
            None => std::str::from_utf8(&self.partial).ok().and_then(|text| text.chars().next()),
            Some(charset) => charset.decode(&self.partial).chars().last().filter(|&last| last != '\u{fffd}'),
        };
        match decoded {
            // SS3, DCS, CSI, ST and OSC, from a terminal that was left sending each as one character.
            Some(control @ ('\u{8f}' | '\u{90}' | '\u{9b}'..='\u{9d}')) => {
                self.tokens.extend([ESCAPE, char::from(control as u8 - 0x40)].map(Token::Char));
            }
            _ => self.tokens.extend(decoded.map(Token::Char)),
        }
        if decoded.is_some() || self.partial.len() == 4 {
            self.partial.clear();
        }
    }

    fn swap(&self, byte: u8) -> u8 {
        match byte {
            b'\r' if self.newlines_swapped => b'\n',
            b'\n' if self.newlines_swapped => b'\r',
            other => other,
        }
    }

    /// The text of a paste, with `\n` for every kind of line end; or its length, if no line could hold it.
    pub fn text_of(&self, Paste { mut bytes, length, .. }: Paste) -> Result<String, usize> {
        if length > bytes.len() {
            return Err(length);
        }
        let mut cleaned = Vec::with_capacity(bytes.len());
        let (carriage_return, line_feed) = (self.swap(b'\r'), self.swap(b'\n'));
        let mut copied = 0;
        for offset in memchr::memchr3_iter(b'\r', b'\n', 0, &bytes) {
            cleaned.extend_from_slice(&bytes[copied..offset]);
            if bytes[offset] != 0 && !bytes[..=offset].ends_with(&[carriage_return, line_feed]) {
                cleaned.push(b'\n');
            }
            copied = offset + 1;
        }
        cleaned.extend_from_slice(&bytes[copied..]);
        let text = match self.legacy {
            Some(charset) => charset.decode(&cleaned).replace('\u{fffd}', ""),
            None => std::str::from_utf8(&cleaned)
                .map_or_else(|_| cleaned.utf8_chunks().map(|chunk| chunk.valid()).collect(), str::to_owned),
        };
        if self.secret {
            bytes.zeroize();
            cleaned.zeroize();
        }
        Ok(text)
    }

    /// Everything that has not been used, as the terminal sent it.
    pub fn take_unread(&mut self) -> Vec<u8> {
        let mut unread = Vec::new();
        while let Some(token) = self.tokens.pop_front() {
            match (token, self.legacy) {
                (Token::Char(ascii), _) if ascii.is_ascii() => unread.push(self.swap(ascii as u8)),
                (Token::Char(wide), None) => unread.extend(wide.encode_utf8(&mut [0; 4]).bytes()),
                (Token::Char(wide), Some(charset)) => unread.extend(&*charset.encode(wide.encode_utf8(&mut [0; 4]))),
                (Token::Paste(paste), _) => unread.extend(paste.bytes.iter().chain(PASTE_END)),
            }
        }
        let marker = std::mem::take(&mut self.marker);
        if let Some(paste) = self.paste.take() {
            unread.extend(paste.bytes.iter().chain(&PASTE_END[..marker]));
        }
        unread.append(&mut self.partial);
        unread.extend(self.backlog.drain(..));
        self.tidy();
        unread
    }

    /// Overwrites what a secret left in the queues' spare room, and gives back room that a burst took.
    pub fn tidy(&mut self) {
        if self.secret {
            wipe_spare(&mut self.tokens, || Token::Char('\0'));
            wipe_spare(&mut self.backlog, || 0);
            self.partial.spare_capacity_mut().zeroize();
        }
        self.tokens.shrink_to(16);
        self.backlog.shrink_to_fit();
    }
}

fn wipe_spare<T>(queue: &mut VecDeque<T>, filler: impl FnMut() -> T) {
    let length = queue.len();
    queue.resize_with(queue.capacity(), filler);
    std::hint::black_box(&mut *queue).truncate(length);
}
