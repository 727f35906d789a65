//! C strings, narrow and wide.

use std::fmt::Debug;

use libc::wchar_t;

use crate::locale;

/// `char` or `wchar_t`.
pub trait Unit: Copy + Debug + Default + Eq + From<u8> + 'static {
    const IS_WIDE: bool;

    fn decode(units: &[Self]) -> String;
    fn encode(text: &str) -> Vec<Self>;
    /// In the locale's encoding.
    fn to_bytes(units: &[Self]) -> Vec<u8>;
    fn from_bytes(bytes: &[u8]) -> Vec<Self>;
    /// One character for one unit, whatever the encoding.
    fn to_char(self) -> char;
    fn from_char(character: char) -> Self;
}

impl Unit for u8 {
    const IS_WIDE: bool = false;

    fn decode(units: &[Self]) -> String {
        locale::decode(units)
    }

    fn encode(text: &str) -> Vec<Self> {
        locale::encode(text)
    }

    fn to_bytes(units: &[Self]) -> Vec<u8> {
        units.to_vec()
    }

    fn from_bytes(bytes: &[u8]) -> Vec<Self> {
        bytes.to_vec()
    }

    fn to_char(self) -> char {
        self.into()
    }

    fn from_char(character: char) -> Self {
        character as u8
    }
}

impl Unit for wchar_t {
    const IS_WIDE: bool = true;

    fn decode(units: &[Self]) -> String {
        units.iter().map(|unit| unit.to_char()).collect()
    }

    fn encode(text: &str) -> Vec<Self> {
        text.chars().map(Self::from_char).collect()
    }

    fn to_bytes(units: &[Self]) -> Vec<u8> {
        locale::encode(&Self::decode(units))
    }

    fn from_bytes(bytes: &[u8]) -> Vec<Self> {
        Self::encode(&locale::charset().decode(bytes))
    }

    fn to_char(self) -> char {
        char::from_u32(u32::from_ne_bytes(self.to_ne_bytes())).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    fn from_char(character: char) -> Self {
        character as Self
    }
}

/// `LineInfo` or `LineInfoW`.
#[repr(C)]
pub struct LineInfo<U> {
    pub buffer: *const U,
    pub cursor: *const U,
    pub lastchar: *const U,
}

impl<U> LineInfo<U> {
    pub fn of(line: &[U], cursor: usize) -> Self {
        let buffer = line.as_ptr();
        Self { buffer, cursor: buffer.wrapping_add(cursor), lastchar: buffer.wrapping_add(line.len()) }
    }

    /// How many units `place` is past the start; `None` if it is before it.
    pub fn offset(&self, place: *const U) -> Option<usize> {
        Some(place.addr().checked_sub(self.buffer.addr())? / size_of::<U>())
    }
}

/// A string with its terminator, which stays in place when the value moves.
#[derive(Debug)]
pub struct Terminated<U>(Vec<U>);

impl<U: Unit> Terminated<U> {
    pub fn new(units: impl IntoIterator<Item = U>) -> Self {
        Self(units.into_iter().chain([U::default()]).collect())
    }

    pub fn units(&self) -> &[U] {
        &self.0[..self.0.len() - 1]
    }

    pub fn as_ptr(&self) -> *const U {
        self.0.as_ptr()
    }

    /// A copy for the program to `free`; NULL when there is no memory.
    pub fn duplicate(&self) -> *const U {
        // SAFETY: the new block has room for every unit that is copied.
        unsafe {
            let copy = libc::malloc(size_of_val(&self.0[..])).cast::<U>();
            if !copy.is_null() {
                copy.copy_from_nonoverlapping(self.0.as_ptr(), self.0.len());
            }
            copy
        }
    }
}

/// An ASCII literal as a C string of `U` that lives for ever.
#[macro_export]
macro_rules! literal {
    ($unit:ty, $text:literal) => {{
        const NARROW: &[u8] = concat!($text, "\0").as_bytes();
        static WIDE: [libc::wchar_t; NARROW.len()] = $crate::text::widen(NARROW);
        if <$unit>::IS_WIDE { WIDE.as_ptr().cast::<$unit>() } else { NARROW.as_ptr().cast::<$unit>() }
    }};
}
pub use literal;

pub const fn widen<const N: usize>(ascii: &[u8]) -> [wchar_t; N] {
    let (mut wide, mut index) = ([0; N], 0);
    while index < N {
        wide[index] = ascii[index] as wchar_t;
        index += 1;
    }
    wide
}

/// The units before the terminator; `None` for NULL.
///
/// # Safety
/// `string` is NULL, or a terminated string that outlives the result.
pub unsafe fn units<'a, U: Unit>(string: *const U) -> Option<&'a [U]> {
    // SAFETY: the caller's promise; nothing past the terminator is read.
    (!string.is_null()).then(|| unsafe {
        let length = (0..).take_while(|&index| *string.add(index) != U::default()).count();
        std::slice::from_raw_parts(string, length)
    })
}

/// # Safety
/// `string` is NULL or terminated.
pub unsafe fn string<U: Unit>(string: *const U) -> Option<String> {
    // SAFETY: the caller's promise.
    unsafe { units(string) }.map(U::decode)
}
