//! The `el_*` functions that have a fixed list of arguments. Each does nothing, or fails, for a NULL editor.

use std::ffi::{OsStr, c_int};
use std::os::unix::ffi::OsStrExt;
use std::ptr::null;
use std::sync::Arc;

use editd_protocol::Outcome;
use libc::{FILE, wchar_t};

use super::EditLine;
use super::call::{Finish, Goal};
use super::line::Line;
use crate::boundary::{count, shielded, store};
use crate::locale;
use crate::streams::{Stream, Streams};
use crate::text::{self, LineInfo, Unit};

type Handle<'a> = Option<&'a EditLine>;

#[unsafe(no_mangle)]
unsafe extern "C" fn el_init(
    program: *const u8,
    input: *mut FILE,
    output: *mut FILE,
    errors: *mut FILE,
) -> *const EditLine {
    // SAFETY: by the interface.
    unsafe {
        let [input_fd, output_fd, errors_fd] = [input, output, errors].map(|file| Stream::of(file).descriptor);
        el_init_fd(program, input, output, errors, input_fd, output_fd, errors_fd)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_init_fd(
    program: *const u8,
    input: *mut FILE,
    output: *mut FILE,
    errors: *mut FILE,
    input_fd: c_int,
    output_fd: c_int,
    errors_fd: c_int,
) -> *const EditLine {
    let streams = Streams {
        input: Stream { file: input, descriptor: input_fd },
        output: Stream { file: output, descriptor: output_fd },
        errors: Stream { file: errors, descriptor: errors_fd },
    };
    shielded(null(), || {
        // SAFETY: by the interface.
        unsafe { text::string(program) }.map_or(null(), |name| Arc::into_raw(EditLine::new(&name, streams)))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_end(editor: *const EditLine) {
    if !editor.is_null() {
        // SAFETY: by the interface, it came from `el_init` and is not used again.
        shielded((), || drop(unsafe { Arc::from_raw(editor) }));
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_reset(editor: Handle<'_>) {
    let Some(editor) = editor else { return };
    editor.with((), |editor| {
        editor.close_read();
        editor.raw_mode = None;
        editor.line.clear();
    });
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_resize(editor: Handle<'_>) {
    let Some(editor) = editor else { return };
    editor.with((), |editor| {
        editor.size_is_stale = true;
        editor.follow_size();
    });
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_beep(editor: Handle<'_>) {
    editor.into_iter().for_each(|editor| editor.with((), |editor| editor.beep()));
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_source(editor: Handle<'_>, path: *const u8) -> c_int {
    // SAFETY: by the interface.
    editor.map_or(-1, |editor| editor.source(unsafe { text::units(path) }.map(|path| OsStr::from_bytes(path).into())))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_wgetc(editor: Handle<'_>, character: *mut wchar_t) -> c_int {
    let (result, got) = match editor.map(|editor| editor.drive(Goal::Character)) {
        Some(Finish::Character(got)) => (1, wchar_t::from_char(got)),
        Some(Finish::Done) => (0, 0),
        Some(Finish::Failed(_)) | None => (-1, 0),
    };
    // SAFETY: by the interface.
    unsafe { store(character, got) };
    result
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_getc(editor: Handle<'_>, character: *mut u8) -> c_int {
    let mut wide = 0;
    // SAFETY: by the interface.
    unsafe {
        let result = el_wgetc(editor, &raw mut wide);
        let byte = if let [byte] = locale::encode(&wide.to_char().to_string())[..] { Some(byte) } else { None };
        store(character, byte.unwrap_or(0));
        if byte.is_none() {
            nix::Error::ERANGE.set();
        }
        byte.map_or(-1, |_| result)
    }
}

fn with_line<T: Copy>(editor: Handle<'_>, failure: T, action: impl FnOnce(&mut Line) -> T) -> T {
    editor.map_or(failure, |editor| editor.with_line(failure, action))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_cursor(editor: Handle<'_>, distance: c_int) -> c_int {
    with_line(editor, 0, |line| {
        line.set_cursor(line.cursor().saturating_add_signed(distance as isize));
        count(line.cursor())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_deletestr(editor: Handle<'_>, characters: c_int) {
    with_line(editor, (), |line| {
        if let Some(characters) = usize::try_from(characters).ok().filter(|&characters| characters <= line.cursor()) {
            line.replace_before_cursor(characters, "");
        }
    });
}

#[unsafe(no_mangle)]
unsafe extern "C" fn el_deletestr1(editor: Handle<'_>, start: c_int, end: c_int) -> c_int {
    with_line(editor, 0, |line| match (usize::try_from(start), usize::try_from(end)) {
        (Ok(start), Ok(end)) if start < end && end < line.len() => {
            replace_under_cursor(line, start..end, "");
            count(end - start)
        }
        _ => 0,
    })
}

/// The cursor keeps its position, as far as the line allows.
fn replace_under_cursor(line: &mut Line, range: std::ops::Range<usize>, text: &str) {
    let cursor = line.cursor();
    line.replace(range, text);
    line.set_cursor(cursor);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn _el_fn_complete(editor: Handle<'_>, _key: c_int) -> u8 {
    editor.map_or(Outcome::Error, |editor| editor.with(Outcome::Error, |editor| editor.complete_file_name())) as u8
}

/// It is the same: both quote what a shell would act on.
#[unsafe(no_mangle)]
unsafe extern "C" fn _el_fn_sh_complete(editor: Handle<'_>, key: c_int) -> u8 {
    // SAFETY: by the interface.
    unsafe { _el_fn_complete(editor, key) }
}

fn read_line<U: Unit>(editor: &EditLine) -> (*const U, c_int) {
    if let Finish::Failed(cause) = editor.drive(Goal::Line) {
        // libedit counts -1 only for a line that was being edited.
        let is_plain = cause != 0 && editor.with(false, |editor| editor.streams.terminal().is_none());
        return (null(), if is_plain { 0 } else { -1 });
    }
    editor.with_line((null(), -1), |line| {
        // SAFETY: the view is part of the line, which is borrowed.
        let view = unsafe { &*line.view::<U>() };
        view.offset(view.lastchar)
            .filter(|&length| length > 0)
            .map_or((null(), 0), |length| (view.buffer, count(length)))
    })
}

/// # Safety
/// `text` is NULL or terminated.
unsafe fn change_line<U: Unit>(editor: Handle<'_>, text: *const U, change: fn(&mut Line, &str)) -> c_int {
    with_line(editor, -1, |line| {
        // SAFETY: the caller's promise.
        let Some(text) = unsafe { text::string(text) }.filter(|text| !text.is_empty()) else { return -1 };
        change(line, &text);
        0
    })
}

macro_rules! export {
    ($unit:ty: $gets:ident $push:ident $parse:ident $line:ident $insert:ident $replace:ident) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $gets(editor: Handle<'_>, length: *mut c_int) -> *const $unit {
            let (line, units) = editor.map_or((null(), -1), read_line);
            // SAFETY: by the interface.
            unsafe { store(length, units) };
            line
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $push(editor: Handle<'_>, text: *const $unit) {
            let Some(editor) = editor else { return };
            // SAFETY: by the interface.
            editor.with((), |editor| match unsafe { text::string(text) } {
                Some(text) => editor.pushed.extend(text.chars()),
                None => editor.beep(),
            });
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $parse(editor: Handle<'_>, count: c_int, words: *const *const $unit) -> c_int {
            let Some(editor) = editor.filter(|_| count > 0 && !words.is_null()) else { return -1 };
            // SAFETY: by the interface, there are `count` strings.
            editor.parse((0..count as usize).map_while(|index| unsafe { text::string(*words.add(index)) }).collect())
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $line(editor: Handle<'_>) -> *const LineInfo<$unit> {
            with_line(editor, null(), Line::view)
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $insert(editor: Handle<'_>, text: *const $unit) -> c_int {
            // SAFETY: by the interface.
            unsafe { change_line(editor, text, |line, text| line.replace_before_cursor(0, text)) }
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $replace(editor: Handle<'_>, text: *const $unit) -> c_int {
            // SAFETY: by the interface.
            unsafe { change_line(editor, text, |line, text| replace_under_cursor(line, 0..line.len(), text)) }
        }
    };
}

export!(u8: el_gets el_push el_parse el_line el_insertstr el_replacestr);
export!(wchar_t: el_wgets el_wpush el_wparse el_wline el_winsertstr el_wreplacestr);
