//! libedit's history files.

use std::ffi::{OsStr, c_int};
use std::fs::{self, File, Permissions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};

use editd_formats::vis;
use editd_text::{Charset, detect};
use libc::FILE;

use super::event::{Event, Failure, Reply};
use super::store::{Action, Move, Store};
use crate::boundary::count;
use crate::text::{Terminated, Unit};

const PRIVATE: u32 = 0o600;

/// Enters the file's entries, and counts them.
pub fn load<U: Unit>(store: &Store<U>, path: &[u8]) -> Reply<U> {
    let contents = read(OsStr::from_bytes(path)).map_err(|_| Failure::CannotRead)?;
    let mut lines = contents.strip_suffix(b"\n").unwrap_or(&contents).split(|&byte| byte == b'\n');
    if lines.next().map(<[u8]>::trim_ascii) != Some(vis::HEADER.as_bytes()) {
        return Err(Failure::CannotRead.into());
    }
    let mut loaded = 0;
    // Real white space is escaped, so any that is bare was added later. An empty line is an empty entry.
    for line in lines.map(<[u8]>::trim_ascii_end) {
        let bytes = vis::decode(line).unwrap_or_else(|| line.to_vec());
        let text = Terminated::new(U::from_bytes(bytes.split(|&byte| byte == 0).next().unwrap_or_default()));
        store.apply(Action::Enter(text.units())).map_err(|_| Failure::CannotRead)?;
        loaded += 1;
    }
    Ok((count(loaded), Event::fine()))
}

/// The bytes as they are, unless the file was saved with a byte-order mark, as UTF-16 or with CR alone.
fn read(path: &OsStr) -> io::Result<Vec<u8>> {
    let mut file = BufReader::new(File::open(path)?);
    let start = file.fill_buf()?;
    let is_plain = start.starts_with(vis::HEADER.as_bytes());
    // Whatever else it is, it may have no end.
    if !is_plain && !detect(start).0.decode(start).0.starts_with('_') {
        return Ok(Vec::new());
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(if is_plain && bytes.contains(&b'\n') {
        bytes
    } else {
        crate::locale::encode(&Charset::from_env().decode_file(&bytes))
    })
}

pub fn save<U: Unit>(store: &Store<U>, path: &[u8]) -> Reply<U> {
    let (bytes, saved) = encode(store, true, usize::MAX);
    let mut options = fs::OpenOptions::new();
    let opened = options.write(true).create(true).truncate(true).mode(PRIVATE).open(OsStr::from_bytes(path));
    let written = opened.and_then(|mut file| {
        // A file that was there keeps its mode otherwise; a device such as /dev/null must.
        if file.metadata()?.is_file() {
            let _ = file.set_permissions(Permissions::from_mode(PRIVATE));
        }
        file.write_all(&bytes)
    });
    written.map_err(|_| Failure::CannotWrite)?;
    Ok((saved, Event::fine()))
}

/// Writes the entries from the one that is `steps_back` older than the newest.
///
/// # Safety
/// `stream` is NULL or open.
pub unsafe fn save_to_stream<U: Unit>(store: &Store<U>, stream: *mut FILE, steps_back: usize) -> Reply<U> {
    // SAFETY: the caller's promise.
    let write = || unsafe {
        let (bytes, saved) = encode(store, libc::ftell(stream) == 0, steps_back);
        (libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), stream) == bytes.len()).then_some((saved, Event::fine()))
    };
    (!stream.is_null()).then(write).flatten().ok_or(Failure::CannotWrite.into())
}

/// The file's bytes, and how many entries they hold.
fn encode<U: Unit>(store: &Store<U>, has_header: bool, steps_back: usize) -> (Vec<u8>, c_int) {
    let mut bytes = if has_header { format!("{}\n", vis::HEADER).into_bytes() } else { Vec::new() };
    let reached = steps_back != usize::MAX && store.walk(Move::First, Move::Next).nth(steps_back).is_some();
    let mut saved = 0;
    for event in store.walk(if reached { Move::Current } else { Move::Last }, Move::Previous) {
        vis::encode(&U::to_bytes(event.units()), &mut bytes);
        bytes.push(b'\n');
        saved += 1;
    }
    (bytes, count(saved))
}
