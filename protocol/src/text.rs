//! Turns bytes as people really save them into clean text, and text into the locale's encoding.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a text file: UTF-8 or UTF-16, with or without a byte-order mark. A line that is not valid UTF-8 is read as
/// Windows-1252, which covers Latin-1. Every line end becomes `\n`.
pub fn decode_file(bytes: &[u8]) -> String {
    let (encoding, body) = detect(bytes);
    let text = if encoding == UTF_8 {
        match std::str::from_utf8(body) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => Cow::Owned(body.split_inclusive(|&byte| byte == b'\n').map(decode_line).collect()),
        }
    } else {
        encoding.decode_without_bom_handling(body).0
    };
    if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") }
}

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

/// Reads UTF-8, or Windows-1252 when the bytes are not that.
pub fn decode_line(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The name of the `LC_CTYPE` locale that the environment asks for.
pub fn locale_from_env() -> String {
    let value = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(value).unwrap_or_default()
}

/// The encoding of a locale, for arguments and results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset(&'static Encoding);

impl Charset {
    /// UTF-8 unless the name, such as `de_DE.ISO-8859-1`, gives another encoding.
    pub fn of_locale(locale: &str) -> Self {
        let codeset = locale.split('@').next().and_then(|name| name.split_once('.')).map_or("", |(_, codeset)| codeset);
        let label = match codeset.to_ascii_lowercase().replace(['-', '_'], "").as_str() {
            "eucjp" | "ujis" => "euc-jp",
            "euckr" => "euc-kr",
            "koi8r" => "koi8-r",
            "koi8u" => "koi8-u",
            "big5hkscs" => "big5",
            _ => codeset,
        };
        Self(Encoding::for_label_no_replacement(label.as_bytes()).map_or(UTF_8, Encoding::output_encoding))
    }

    pub fn from_env() -> Self {
        Self::of_locale(&locale_from_env())
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        if self.0 == UTF_8 { decode_line(bytes) } else { self.0.decode_without_bom_handling(bytes).0 }
    }

    /// A character that the encoding lacks becomes `?`.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        let exact = |text| Some(self.0.encode(text)).filter(|(_, _, lossy)| !lossy).map(|(bytes, ..)| bytes);
        exact(text).unwrap_or_else(|| {
            let characters = text.split_inclusive(|_| true);
            characters.flat_map(|character| exact(character).map_or(vec![b'?'], Cow::into_owned)).collect()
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
            assert_eq!(decode_file(bytes), clean, "{bytes:?}");
        }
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
