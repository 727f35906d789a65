//! The program's `LC_CTYPE`, as it stands at each call. The C locale is read as UTF-8.

use std::ffi::CStr;

use editd_text::Charset;

/// A byte that is not UTF-8 is kept as this private-use character plus its value, so that it comes back unchanged.
const STRAY_BYTES: u32 = 0x10_ff00;
const LONGEST_CHARACTER: usize = 4;

/// A locale name that has the program's encoding.
pub fn name() -> String {
    // SAFETY: nl_langinfo returns a string, which is copied at once.
    let codeset = unsafe { CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) }.to_string_lossy();
    if matches!(&*codeset, "ANSI_X3.4-1968" | "ASCII") { "C.UTF-8".into() } else { format!("C.{codeset}") }
}

pub fn charset() -> Charset {
    Charset::of_locale(&name())
}

/// `None` for UTF-8.
fn legacy() -> Option<Charset> {
    Some(charset()).filter(|&charset| charset != Charset::UTF_8)
}

pub fn decode(bytes: &[u8]) -> String {
    if let Some(charset) = if bytes.is_ascii() { None } else { legacy() } {
        return charset.decode(bytes).into_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().filter_map(|&byte| char::from_u32(STRAY_BYTES + u32::from(byte))));
    }
    text
}

pub fn encode(text: &str) -> Vec<u8> {
    if let Some(charset) = if text.is_ascii() { None } else { legacy() } {
        return charset.encode(text).into_owned();
    }
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match stray_byte(character) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(character.encode_utf8(&mut [0; LONGEST_CHARACTER]).bytes()),
        }
    }
    bytes
}

/// The byte that [`decode`] could not read, if the character stands for one.
pub fn stray_byte(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(STRAY_BYTES)?).ok().filter(|byte| !byte.is_ascii())
}

/// Whether these bytes are only the start of a character.
pub fn is_partial(bytes: &[u8]) -> bool {
    bytes.len() < LONGEST_CHARACTER
        && match legacy() {
            Some(charset) => charset.decode(bytes) == "\u{fffd}",
            None => std::str::from_utf8(bytes).is_err_and(|error| error.error_len().is_none()),
        }
}

/// In columns. A character that the locale does not know takes one.
pub fn width(text: &str) -> usize {
    unsafe extern "C" {
        safe fn wcwidth(character: libc::wchar_t) -> std::ffi::c_int;
    }
    text.chars().map(|character| usize::try_from(wcwidth(character as libc::wchar_t)).unwrap_or(1)).sum()
}
