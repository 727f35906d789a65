//! The program's own history file, in the format of the library that it was built for. Results are 0 or an `errno`.

use std::ffi::c_int;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::ops::Range;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use editd_formats::vis;
use nix::unistd::{AccessFlags, access};

use super::entry::{Entry, history_comment_char, history_write_timestamps};
use super::list;
use crate::boundary::{count, shielded};
use crate::locale;
use crate::readline::cells::variables;
use crate::readline::library::is_gnu;
use crate::readline::memory::{Str, offset, path};
use crate::readline::tilde;

const PRIVATE: u32 = 0o600;
const BYTE_ORDER_MARKS: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];

variables! {
    history_multiline_entries: c_int = 0;
    history_lines_read_from_file: c_int = 0;
    history_lines_written_to_file: c_int = 0;
}

fn with_file(name: Str, action: impl FnOnce(&Path) -> io::Result<()>) -> c_int {
    let name = name.get().map_or_else(|| tilde::expand_word(b"~/.history"), <[u8]>::to_vec);
    let error = |error: io::Error| error.raw_os_error().unwrap_or(libc::EIO);
    // A handler that saved the history in the middle of this would leave half of it.
    let result = shielded(libc::EIO, || action(path(&name)).map_or_else(error, |()| 0));
    if result != 0 {
        nix::Error::set_raw(result);
    }
    result
}

/// The bytes as they are, unless the file was saved with a byte-order mark or as UTF-16.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(nix::Error::EINVAL.into());
    }
    let bytes = fs::read(path)?;
    let is_marked = BYTE_ORDER_MARKS.iter().any(|mark| bytes.starts_with(mark)) || bytes.get(1) == Some(&0);
    Ok(if is_marked { locale::encode(&locale::charset().decode_file(&bytes)) } else { bytes })
}

/// A file's rows, without libedit's header, and whether it had that.
fn rows(contents: &[u8]) -> (Vec<&[u8]>, bool) {
    let end = if contents.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut rows: Vec<_> = contents.split_inclusive(|&byte| byte == end).collect();
    let has_header = !is_gnu() && rows.first().is_some_and(|row| row.trim_ascii() == vis::HEADER.as_bytes());
    rows.drain(..usize::from(has_header));
    (rows, has_header)
}

/// Tells the rows that hold an entry's time. `#` marks them in a file that starts with one, if nothing else is set.
fn time_marker(rows: &[&[u8]]) -> impl Fn(&[u8]) -> bool + use<> {
    let is_marked = |row: &[u8], marker| matches!(row, [first, b'0'..=b'9', ..] if *first == marker);
    let is_guessed = history_comment_char.get() == 0 && rows.first().is_some_and(|row| is_marked(row, b'#'));
    let marker = if is_guessed { b'#' } else { history_comment_char.get() };
    move |row| is_marked(row, marker)
}

fn load(contents: &[u8], wanted: Range<usize>) {
    let (rows, is_escaped) = rows(contents);
    let is_time = time_marker(&rows);
    let is_timed = history_multiline_entries.get() != 0 || history_write_timestamps.get() != 0;
    let joins = is_timed && rows.first().is_some_and(|row| is_time(row));
    let (mut entries, mut time, mut number) = (Vec::<(Option<&[u8]>, Vec<u8>)>::new(), None, 0);
    for row in rows {
        let row = row.strip_suffix(b"\n").unwrap_or(row);
        let row = row.strip_suffix(b"\r").unwrap_or(row);
        if is_time(row) && !is_escaped {
            time = Some(row);
            continue;
        }
        match (time.take(), entries.last_mut()) {
            _ if row.is_empty() || !wanted.contains(&number) => {}
            (None, Some((_, line))) if joins => line.extend([b"\n", row].concat()),
            (time, _) => entries.push((time, is_escaped.then(|| vis::decode(row)).flatten().unwrap_or(row.into()))),
        }
        number += 1;
    }
    history_lines_read_from_file.set(count(number.min(wanted.end)));
    for (time, line) in entries {
        let entry = Entry::now(&line);
        time.inspect(|time| entry.set_time(Some(time)));
        list::push(entry);
    }
}

/// The last `newest` entries.
fn encode(newest: usize, is_new_file: bool) -> Vec<u8> {
    let mut bytes = if is_new_file && !is_gnu() { format!("{}\n", vis::HEADER).into_bytes() } else { Vec::new() };
    let range = list::length().saturating_sub(newest)..list::length();
    history_lines_written_to_file.set(count(range.len()));
    for entry in list::entries(range) {
        if let Some(time) = entry.time().filter(|time| history_write_timestamps.get() != 0 && !time.is_empty()) {
            bytes.extend([time, b"\n"].concat());
        }
        if is_gnu() {
            bytes.extend(entry.line());
        } else {
            vis::encode(entry.line(), &mut bytes);
        }
        bytes.push(b'\n');
    }
    bytes
}

/// Replaces a file whole or not at all, where its folder allows that. A link to it stays a link.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let create = |options: &mut OpenOptions, path: &Path| options.write(true).mode(PRIVATE).open(path);
    let in_place = || create(OpenOptions::new().create(true).truncate(true), &path)?.write_all(bytes);
    let Some(old) = fs::metadata(&path).ok().filter(fs::Metadata::is_file) else { return in_place() };
    access(&path, AccessFlags::W_OK)?;
    let mut name = path.clone().into_os_string();
    name.push(format!("-{}.tmp", std::process::id()));
    let temporary = PathBuf::from(name);
    let Ok(mut file) = create(OpenOptions::new().create_new(true), &temporary) else { return in_place() };
    // Under sudo, the file stays its user's.
    let _ = fchown(&file, Some(old.uid()), Some(old.gid()));
    // A file that is mounted by itself, as in a container, cannot be renamed over.
    let result = file.write_all(bytes).and_then(|()| fs::rename(&temporary, &path).or_else(|_| in_place()));
    let _ = fs::remove_file(&temporary);
    result
}

#[unsafe(no_mangle)]
extern "C" fn read_history(name: Str) -> c_int {
    read_history_range(name, 0, -1)
}

#[unsafe(no_mangle)]
extern "C" fn read_history_range(name: Str, from: c_int, to: c_int) -> c_int {
    let wanted = offset(from)..if to < from.max(0) { usize::MAX } else { offset(to) };
    with_file(name, |path| read(path).map(|contents| load(&contents, wanted)))
}

#[unsafe(no_mangle)]
extern "C" fn write_history(name: Str) -> c_int {
    with_file(name, |path| replace(path, &encode(usize::MAX, true)))
}

#[unsafe(no_mangle)]
extern "C" fn append_history(newest: c_int, name: Str) -> c_int {
    with_file(name, |path| {
        let mut file = OpenOptions::new().append(true).create(!is_gnu()).mode(PRIVATE).open(path)?;
        file.write_all(&encode(offset(newest), file.metadata()?.len() == 0))
    })
}

#[unsafe(no_mangle)]
extern "C" fn history_truncate_file(name: Str, lines: c_int) -> c_int {
    with_file(name, |path| {
        let contents = read(path)?;
        let (rows, has_header) = rows(&contents);
        let is_time = time_marker(&rows);
        let Some(last_to_go) = (0..rows.len()).rev().filter(|&row| !is_time(rows[row])).nth(offset(lines)) else {
            return Ok(());
        };
        replace(path, &[encode(0, has_header), rows[last_to_go + 1..].concat()].concat())
    })
}
