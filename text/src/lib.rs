//! Turns bytes as people really save them into clean text, and text into the locale's encoding, and measures it.
//!
//! This crate is internal to editd: its interface can change in any release.

pub mod fuzzy;
mod width;

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
pub use width::{char_width, width};

/// The encoding that a file's first bytes show, and the file without its byte-order mark.
pub fn detect(bytes: &[u8]) -> (&'static Encoding, &[u8]) {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return (encoding, &bytes[mark..]);
    }
    // Text has no zero bytes, except as the high halves of UTF-16.
    let sample = &bytes[..bytes.len().min(512)];
    let zeros = |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, units) = (zeros(0), zeros(1), sample.len() / 2);
    if odd * 2 > units && even * 8 < odd {
        (UTF_16LE, bytes)
    } else if even * 2 > units && odd * 8 < even {
        (UTF_16BE, bytes)
    } else {
        (UTF_8, bytes)
    }
}

/// Reads UTF-8, or Windows-1252 when the bytes are not that. One stray byte does not turn a line of UTF-8 into Latin-1,
/// nor a chance pair of Latin-1 letters the other way.
pub fn decode_line(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let characters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if characters.filter(|character| !character.is_ascii()).count() < strays {
        return legacy(bytes);
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect::<String>().into()
}

/// The last character boundary at or before an offset that cannot be trusted.
#[inline]
pub fn floor_boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0)
}

/// The text with its control characters spelled out, as `^[` or `<U+009B>`, so that a terminal only shows it.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let acts = |character: char| {
        character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(acts) {
        return text.into();
    }
    let spell = |character: char| match u8::try_from(character) {
        _ if !acts(character) => character.to_string(),
        Ok(byte @ ..0x80) => format!("^{}", char::from(byte ^ 0x40)),
        _ => format!("<U+{:04X}>", u32::from(character)),
    };
    text.chars().map(spell).collect::<String>().into()
}

/// The text as whole lines for a terminal. Colours and tabs are kept, and other controls are made [`harmless`].
pub fn printable_lines(text: &str) -> String {
    let mut shown = String::with_capacity(text.len() + 1);
    let mut rest = text.strip_suffix('\n').unwrap_or(text);
    while let Some(at) = rest.find(['\x1b', '\t', '\n']) {
        shown += &harmless(if rest[at..].starts_with('\n') { rest[..at].trim_end_matches('\r') } else { &rest[..at] });
        let after_color = rest[at..].strip_prefix("\x1b[").and_then(|parameters| {
            parameters
                .trim_start_matches(|character: char| character.is_ascii_digit() || ";:".contains(character))
                .strip_prefix('m')
        });
        let end = after_color.map_or(at + 1, |after| rest.len() - after.len());
        shown += if &rest[at..end] == "\x1b" { "^[" } else { &rest[at..end] };
        rest = &rest[end..];
    }
    shown + &harmless(rest) + "\n"
}

/// The name of the `LC_CTYPE` locale that the environment asks for.
pub fn locale_from_env() -> String {
    let value = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(value).unwrap_or_default()
}

/// The encoding with this name on the web, in a locale, or on Windows.
pub fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
    let label = match bare.as_str() {
        "eucjp" | "ujis" => "euc-jp",
        "euckr" | "cp949" => "euc-kr",
        "euccn" | "cp936" => "gbk",
        "shiftjis" | "cp932" => "shift_jis",
        "koi8r" => "koi8-r",
        "koi8u" => "koi8-u",
        "big5hkscs" | "cp950" => "big5",
        "tis620" | "cp874" => "windows-874",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "macroman" => "macintosh",
        _ => name,
    };
    [label, &bare].into_iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}

/// The encoding of a locale, for arguments and results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset(&'static Encoding);

impl Charset {
    pub const UTF_8: Self = Self(&encoding_rs::UTF_8_INIT);

    /// UTF-8 unless the name, such as `de_DE.ISO-8859-1`, gives another encoding.
    pub fn of_locale(locale: &str) -> Self {
        let codeset = locale.split('@').next().and_then(|name| name.split_once('.')).map_or("", |(_, codeset)| codeset);
        Self(encoding_named(codeset).map_or(UTF_8, Encoding::output_encoding))
    }

    pub fn from_env() -> Self {
        Self::of_locale(&locale_from_env())
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        if self.0 == UTF_8 { decode_line(bytes) } else { self.0.decode_without_bom_handling(bytes).0 }
    }

    /// Decodes a line that was saved in UTF-8, or else in this encoding. Under UTF-8 the other is Windows-1252.
    pub fn decode_saved(self, bytes: &[u8]) -> Cow<'_, str> {
        std::str::from_utf8(bytes).map_or_else(|_| self.decode(bytes), Cow::Borrowed)
    }

    /// Decodes a text file: UTF-16, or lines for [`Self::decode_saved`], with or without a byte-order mark. Every line
    /// end becomes `\n`.
    pub fn decode_file(self, bytes: &[u8]) -> String {
        let (encoding, body) = detect(bytes);
        let text = if encoding == UTF_8 {
            body.split_inclusive(|&byte| byte == b'\n').map(|line| self.decode_saved(line)).collect::<String>().into()
        } else {
            encoding.decode_without_bom_handling(body).0
        };
        if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") }
    }

    /// `None` if the encoding lacks one of the characters.
    pub fn encode_exactly(self, text: &str) -> Option<Cow<'_, [u8]>> {
        Some(self.0.encode(text)).filter(|(_, _, lossy)| !lossy).map(|(bytes, ..)| bytes)
    }

    /// A character that the encoding lacks becomes `?`.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        self.encode_exactly(text).unwrap_or_else(|| {
            let characters = text.split_inclusive(|_| true);
            characters
                .flat_map(|character| self.encode_exactly(character).map_or(vec![b'?'], Cow::into_owned))
                .collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn saved_files_read_like_clean_ones() {
        let clean = "bind é\nedit on\n";
        let crlf = clean.replace('\n', "\r\n");
        let little: Vec<u8> = crlf.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = crlf.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let variants: [&[u8]; 7] = [
            &[b"\xef\xbb\xbf", crlf.as_bytes()].concat(),
            &[b"\xff\xfe", &little[..]].concat(),
            &[b"\xfe\xff", &big[..]].concat(),
            &little,
            &big,
            b"bind \xe9\nedit on\n",
            "bind é\redit on\r".as_bytes(),
        ];
        for bytes in variants {
            assert_eq!(Charset::of_locale("C").decode_file(bytes), clean, "{bytes:?}");
        }
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_of_its_line_alone() {
        assert_eq!(decode_line(&["日本 caf".as_bytes(), b"\xe9"].concat()), "日本 café");
    }

    #[test]
    fn controls_are_shown_and_colours_kept() {
        assert_eq!(harmless("a\x1b[2J\n\u{9b}\u{202e}\x7fé"), "a^[[2J^J<U+009B><U+202E>^?é");
        assert_eq!(printable_lines("\x1b[1;31ma\tb\r\n\x1b]0;t\x07"), "\x1b[1;31ma\tb\n^[]0;t^G\n");
    }

    #[test]
    fn a_locale_names_its_encoding() {
        assert_eq!(&*Charset::of_locale("de_DE.ISO-8859-1").encode("é日"), b"\xe9?");
        assert_eq!(Charset::of_locale("ja_JP.eucJP").decode(b"\xc6\xfc"), "日");
        for locale in ["", "C", "POSIX", "xx_XX.UTF-8", "xx.nonsense"] {
            assert_eq!(&*Charset::of_locale(locale).encode("é日"), "é日".as_bytes());
        }
    }
}
