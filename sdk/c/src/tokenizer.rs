//! The `tok_*` functions. The narrow ones work on bytes, so offsets count bytes and any encoding passes through.

use std::ffi::c_int;
use std::ptr::{null, null_mut};

use editd_tokenizer::Status;
use libc::wchar_t;

use crate::boundary::{contained, count, store};
use crate::text::{self, LineInfo, Terminated, Unit};

struct Tokenizer<U> {
    scanner: editd_tokenizer::Tokenizer,
    /// What the program was last given. As in libedit, a reset leaves it readable.
    words: Vec<Terminated<U>>,
    argv: Vec<*const U>,
}

/// Where a call's results go.
struct Results<U> {
    count: *mut c_int,
    words: *mut *const *const U,
    cursor_word: *mut c_int,
    cursor_offset: *mut c_int,
}

fn characters<U: Unit>(units: &[U]) -> String {
    units.iter().map(|unit| unit.to_char()).collect()
}

impl<U: Unit> Tokenizer<U> {
    fn new(separators: Option<&[U]>) -> Self {
        let scanner = editd_tokenizer::Tokenizer::new(separators.map(characters).as_deref());
        Self { scanner, words: Vec::new(), argv: Vec::new() }
    }

    /// # Safety
    /// Each of `results` is NULL or can be written.
    unsafe fn split(&mut self, line: &[U], cursor: Option<usize>, results: Results<U>) -> c_int {
        let line = line.split(|&unit| unit == U::default()).next().unwrap_or(line);
        let tokens = self.scanner.feed(&characters(line), cursor);
        match tokens.status {
            Status::Complete => {}
            Status::OpenSingleQuote => return 1,
            Status::OpenDoubleQuote => return 2,
            Status::Continued => return 3,
        }
        self.words = tokens.argv.iter().map(|word| Terminated::new(word.chars().map(U::from_char))).collect();
        self.argv = self.words.iter().map(Terminated::as_ptr).chain([null()]).collect();
        // SAFETY: the caller's promise.
        unsafe {
            store(results.count, count(self.words.len()));
            store(results.words, self.argv.as_ptr());
            store(results.cursor_word, count(tokens.cursor_word));
            store(results.cursor_offset, count(tokens.cursor_offset));
        }
        0
    }
}

macro_rules! export {
    ($unit:ty: $init:ident $end:ident $reset:ident $line:ident $string:ident) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $init(separators: *const $unit) -> *mut Tokenizer<$unit> {
            // SAFETY: by the interface.
            Box::into_raw(Box::new(Tokenizer::new(unsafe { text::units(separators) })))
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $end(tokenizer: Option<Box<Tokenizer<$unit>>>) {
            drop(tokenizer);
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $reset(tokenizer: Option<&mut Tokenizer<$unit>>) {
            tokenizer.into_iter().for_each(|tokenizer| tokenizer.scanner.reset());
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $line(
            tokenizer: Option<&mut Tokenizer<$unit>>,
            line: Option<&LineInfo<$unit>>,
            count: *mut c_int,
            words: *mut *const *const $unit,
            cursor_word: *mut c_int,
            cursor_offset: *mut c_int,
        ) -> c_int {
            let (Some(tokenizer), Some(line)) = (tokenizer, line.filter(|line| !line.buffer.is_null())) else {
                return -1;
            };
            // SAFETY: by the interface, the line runs from `buffer` to `lastchar`.
            contained(-1, || unsafe {
                let units = std::slice::from_raw_parts(line.buffer, line.offset(line.lastchar).unwrap_or(0));
                tokenizer.split(units, line.offset(line.cursor), Results { count, words, cursor_word, cursor_offset })
            })
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $string(
            tokenizer: Option<&mut Tokenizer<$unit>>,
            text: *const $unit,
            count: *mut c_int,
            words: *mut *const *const $unit,
        ) -> c_int {
            // SAFETY: by the interface.
            unsafe {
                let line = text::units(text).map(|units| LineInfo::of(units, units.len()));
                $line(tokenizer, line.as_ref(), count, words, null_mut(), null_mut())
            }
        }
    };
}

export!(u8: tok_init tok_end tok_reset tok_line tok_str);
export!(wchar_t: tok_winit tok_wend tok_wreset tok_wline tok_wstr);
